// The SIMD loops of the DCT and DST of one signal, and the tables that they read.
#pragma once

#include <cstddef>

#include "base/signal.hpp"
#include "kernels/dct/form.hpp"
#include "kernels/fft/loops.hpp"

namespace trigquad::detail {

// A signal laid out as a matrix, which one pass transforms by columns and another by rows. A pass
// works on blocks of neighbouring columns or rows, which lie across the lanes.
template <class Real>
struct MatrixView {
  Form form;
  bool uncached;         // too large for the second-level cache
  bool streamed;         // too large to count on the last-level cache
  FftView<Real> down;    // transforms a column
  FftView<Real> across;  // transforms a row
  std::size_t used_rows, used_columns;
  std::size_t column_blocks;
  std::size_t row_blocks;
  // The twiddle between the passes is the product of two complex tables. A band is 2^band_bits
  // neighbouring column blocks.
  const Real* coarse;  // [band][row], for the band's first column
  const Real* fine;    // [block of a band][row], vectors over the columns of the block
  std::size_t band_bits;
  std::size_t coarse_pitch, fine_pitch;

  [[gnu::always_inline]] const Real* coarse_of(std::size_t block) const {
    return coarse + (block >> band_bits) * coarse_pitch;
  }
  [[gnu::always_inline]] const Real* fine_of(std::size_t block) const {
    return fine + (block - (block >> band_bits << band_bits)) * fine_pitch;
  }
};

inline constexpr std::size_t max_blocks_at_once = 16;

// Four cache lines of each row: fewer waste the lines at the ends, and more overflow the cache. The
// processors with the widest vectors have a larger one, and gain by four blocks.
constexpr std::size_t blocks_at_once(std::size_t block_bytes) {
  const std::size_t count = block_bytes < 64 ? 256 / block_bytes : 4;
  return count < max_blocks_at_once ? count : max_blocks_at_once;
}

// Some blocks, and a buffer of the lane FFT for each.
template <class Real>
struct Blocks {
  std::size_t first;
  std::size_t count;
  Real* buffers;
};

// The complex factors on each row at entry, and on each column at exit, may be null for ones.
template <class Real>
struct BlockedLoops {
  void (*columns)(const MatrixView<Real>& matrix, Blocks<Real> blocks, Signal<Real> input,
                  const Real* on_entry, Real* tiles);
  void (*rows)(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles,
               const Real* on_exit, Real scale, Real* output);
};

// A quadratic phase on the first `rows` rows, as the product of three complex tables. A band is
// `band_columns` neighbouring columns.
template <class Real>
struct ChirpView {
  static constexpr std::size_t band_columns = 32;

  const Real* coarse;     // [band][row], for the band's first column
  const Real* fine;       // [block of a band][row], vectors over the columns of the block
  const Real* by_column;  // [block], such vectors too
  std::size_t rows;
};

template <class Real>
struct ChirpLoops {
  // Transforms the columns of input·chirp.
  void (*columns)(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Signal<Real>& input,
                  ChirpView<Real> chirp, Real* tiles);
  // Transforms the rows. Given a spectrum, it multiplies by it and transforms back. A spectrum is
  // the same from both ends, so it has only the first half of each row.
  void (*rows)(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* spectrum,
               Real* tiles);
  void (*columns_back)(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles,
                       ChirpView<Real> chirp, Real scale, Real* output);
};

// result = scale·left·right, where left is rows × depth and right is depth × columns. A pitch is
// the distance between two rows. The rows of `right` can be read for at least a vector.
template <class Real>
struct Product {
  std::size_t rows, depth, columns;
  Real scale;
  std::size_t left_pitch, right_pitch, result_pitch;
  // So many right factors follow one another, and so many results.
  std::size_t repeats = 1;
  // If given, about as many numbers as the results have are prefetched from here.
  const Real* upcoming = nullptr;
};

template <class Real>
struct DenseLoops {
  // The result overlaps neither factor.
  void (*multiply)(const Product<Real>& product, const Real* left, const Real* right, Real* result);
};

}  // namespace trigquad::detail
