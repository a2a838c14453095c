// What the algorithms that see a signal as a matrix share: the tables, and the loop over blocks.
#pragma once

#include <algorithm>
#include <bit>
#include <complex>

#include "base/angles/roots.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/scratch.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/loops.hpp"
#include "kernels/fft/lane_fft.hpp"

namespace trigquad::detail {

template <class Real>
class Matrix {
 public:
  // The passes cover the first `used_rows` and `used_columns`, in blocks of `vectors` vectors.
  struct Extent {
    std::size_t used_rows, used_columns, vectors;
  };

  // The twiddle is factor·exp(−2πi·(row + row_halves/2)·(column + column_halves/2)/(rows·columns)).
  struct Twiddle {
    std::size_t row_halves = 0, column_halves = 0;
    std::complex<double> factor = 1;
  };

  Matrix(const Form& form, MatrixShape shape, Extent extent, Twiddle twiddle)
      : down_(shape.rows), across_(shape.columns), blocks_at_once_(shape.blocks_at_once) {
    const std::size_t lanes = lane_count<Real>(), width = extent.vectors * lanes;
    const std::size_t rows = round_up(extent.used_rows, width);
    const std::size_t column_blocks = ceil_div(extent.used_columns, width);
    const std::size_t bytes = form.N * sizeof(Real);
    const std::size_t band = bytes < min_banded_bytes ? 1 : ceil_div(band_columns, width);
    const std::size_t bands = ceil_div(column_blocks, band);
    coarse_ = Buffer<Real>(2 * bands * rows);
    fine_ = Buffer<Real>(2 * band * width * rows);
    const UnitRoots root(4 * shape.rows * shape.columns);
    const auto turn = [&](std::size_t row, std::size_t doubled_column) {
      return root((2 * row + twiddle.row_halves) * doubled_column);
    };
    for (std::size_t block = 0; block < band; ++block) {
      for (std::size_t row = 0; row < rows; ++row) {
        Real* vectors = &fine_[2 * (block * rows + row) * width];
        for (std::size_t i = 0; i < width; ++i) {
          const std::size_t doubled_column = 2 * (block * width + i) + twiddle.column_halves;
          // Rows of padding are multiplied by zero.
          const auto value =
              row < extent.used_rows ? twiddle.factor * turn(row, doubled_column) : 0;
          put_complex(vectors + i / lanes * 2 * lanes + i % lanes, value, lanes);
        }
      }
    }
    for (std::size_t i = 0; i < bands; ++i) {
      for (std::size_t row = 0; row < rows; ++row) {
        put_complex(&coarse_[2 * (i * rows + row)], turn(row, 2 * i * band * width));
      }
      poll_interrupt();
    }
    view_ = {form,
             bytes > max_cached_bytes,
             bytes >= min_streamed_bytes,
             down_.view(),
             across_.view(),
             extent.used_rows,
             extent.used_columns,
             column_blocks,
             rows / width,
             coarse_.data(),
             fine_.data(),
             std::size_t(std::countr_zero(band)),
             2 * rows,
             2 * rows * width};
    tiles_size_ = 2 * rows * column_blocks * width;
  }

  const MatrixView<Real>& view() const { return view_; }

  // The numbers that lie between the passes.
  std::size_t tiles_size() const { return tiles_size_; }

  std::size_t bytes() const {
    return down_.bytes() + across_.bytes() + coarse_.bytes() + fine_.bytes();
  }

  template <class Pass>
  void for_column_blocks(int workers, const Pass& pass) const {
    for_blocks(workers, view_.column_blocks, down_, pass);
  }

  template <class Pass>
  void for_row_blocks(int workers, const Pass& pass) const {
    for_blocks(workers, view_.row_blocks, across_, pass);
  }

 private:
  static constexpr std::size_t max_cached_bytes = 256 << 10;
  static constexpr std::size_t min_streamed_bytes = 7 << 20;
  // Bands shrink the coarse table to 1/32 of a blocked signal (test_peak_memory), and widen the
  // fine one, which a short signal needs in its first-level cache.
  static constexpr std::size_t min_banded_bytes = 3 << 20, band_columns = 32;
  // Shorter tasks cost more to hand to a thread than they take (benchmarks/test_dct.py).
  static constexpr std::size_t numbers_per_task = 1 << 14;

  template <class Pass>
  void for_blocks(int workers, std::size_t blocks, const LaneFft<Real>& fft,
                  const Pass& pass) const {
    const std::size_t buffer_size = fft.buffer_size();
    // If both passes ask for the same size, the second reuses the memory of the first.
    const std::size_t room =
        view_.uncached ? std::max(down_.buffer_size(), across_.buffer_size()) : buffer_size;
    const auto run = [&](std::size_t begin, std::size_t end) {
      Scratch<Real> buffers(std::min(blocks_at_once_, blocks) * room);
      for (std::size_t first = begin; first < end; first += blocks_at_once_) {
        pass(Blocks<Real>{first, std::min(blocks_at_once_, end - first), buffers.data()});
      }
    };
    if (blocks * buffer_size <= numbers_per_task) return run(0, blocks);
    parallel_for(workers, blocks,
                 round_up(ceil_div(numbers_per_task, buffer_size), blocks_at_once_), run);
  }

  LaneFft<Real> down_, across_;
  std::size_t blocks_at_once_;
  Buffer<Real> coarse_, fine_;
  MatrixView<Real> view_;
  std::size_t tiles_size_;
};

}  // namespace trigquad::detail
