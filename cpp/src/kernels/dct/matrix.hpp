// What the algorithms that see a signal as a matrix share: the tables, and the loop over blocks.
#pragma once

#include <algorithm>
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
    coarse_ = Buffer<Real>(2 * column_blocks * rows);
    fine_ = Buffer<Real>(2 * width * rows);
    const UnitRoots root(4 * shape.rows * shape.columns);
    const auto turn = [&](std::size_t row, std::size_t doubled_column) {
      return root((2 * row + twiddle.row_halves) * doubled_column);
    };
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t i = 0; i < width; ++i) {
        // Rows of padding are multiplied by zero.
        const auto value =
            row < extent.used_rows ? twiddle.factor * turn(row, 2 * i + twiddle.column_halves) : 0;
        put_complex(&fine_[2 * (row * width + i / lanes * lanes) + i % lanes], value, lanes);
      }
    }
    for (std::size_t block = 0; block < column_blocks; ++block) {
      for (std::size_t row = 0; row < rows; ++row) {
        put_complex(&coarse_[2 * (block * rows + row)], turn(row, 2 * block * width));
      }
      poll_interrupt();
    }
    view_ = {form,
             form.N * sizeof(Real) > max_cached_bytes,
             form.N * sizeof(Real) >= min_streamed_bytes,
             down_.view(),
             across_.view(),
             extent.used_rows,
             extent.used_columns,
             column_blocks,
             rows / width,
             coarse_.data(),
             fine_.data()};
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
  // Shorter tasks cost more to hand to a thread than they take (benchmarks/test_dct.py).
  static constexpr std::size_t numbers_per_task = 1 << 14;

  template <class Pass>
  void for_blocks(int workers, std::size_t blocks, const LaneFft<Real>& fft,
                  const Pass& pass) const {
    const std::size_t buffer_size = fft.buffer_size();
    const auto run = [&](std::size_t begin, std::size_t end) {
      Scratch<Real> buffers(std::min(blocks_at_once_, blocks) * buffer_size);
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
