// The SIMD loops of the DCT-I and DST-I, and the tables that they read.
#pragma once

#include <cstddef>

#include "base/signal.hpp"
#include "kernels/fft/loops.hpp"

namespace trigquad::detail {

// A signal laid out as a matrix, which one pass transforms by columns and another by rows. A pass
// works on blocks of neighbouring columns or rows, which lie across the lanes.
template <class Real>
struct MatrixView {
  bool sine;
  bool uncached;  // too large for the second-level cache
  std::size_t N;
  FftView<Real> down;    // transforms a column
  FftView<Real> across;  // transforms a row
  std::size_t column_blocks;
  std::size_t row_blocks;
  // The twiddle between the passes is the product of these two complex tables.
  const Real* coarse;  // [column block][row], for the block's first column
  const Real* fine;    // [row], vectors over the columns of a block
};

// Some blocks, and a buffer of the lane FFT for each.
template <class Real>
struct Blocks {
  std::size_t first;
  std::size_t count;
  Real* buffers;
};

template <class Real>
struct BlockedLoops {
  void (*columns)(const MatrixView<Real>& matrix, Blocks<Real> blocks, Signal<Real> input,
                  Real* tiles);
  void (*rows)(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles, Real scale,
               Real* output);
};

// Complex vectors, [column block][row], for the first `rows` rows.
template <class Real>
struct ChirpView {
  const Real* values;
  std::size_t rows;
};

template <class Real>
struct ChirpLoops {
  // Transforms the columns of input·chirp, or of the chirp alone if there is no input.
  void (*columns)(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Signal<Real>* input,
                  ChirpView<Real> chirp, Real* tiles);
  // Transforms the rows. Given a spectrum, it multiplies by it and transforms back. Needs two
  // buffers, however many the blocks.
  void (*rows)(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* spectrum,
               Real* tiles);
  void (*columns_back)(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles,
                       ChirpView<Real> chirp, Real scale, Real* output);
};

template <class Real>
struct DenseLoops {
  // output = scale·matrix·input. The first half of the matrix is given, by columns that are `pitch`
  // apart and padded to whole vectors.
  void (*multiply)(const Real* matrix, std::size_t size, std::size_t pitch, Signal<Real> input,
                   Real scale, Real* output);
};

// The largest size that `multiply` takes.
inline constexpr std::size_t max_dense_size = 129;

template <class Real>
struct LaneBatchView {
  bool sine;
  FftView<Real> fft;     // of N points
  const Real* twiddles;  // exp(−iπk/N) for k ≤ N
  Real scale, first, last;
};

// Each transforms `count` signals, and needs a buffer of the FFT for each vector of them. The
// output may be the input.
template <class Real>
struct LaneBatchLoops {
  // One vector of contiguous signals, which lie one after the other. If `more`, another follows.
  void (*rows)(const LaneBatchView<Real>& batch, const Real* input, Real* output, std::size_t count,
               bool more, Real* buffer);
  // Signals side by side, whose elements are `pitch` apart.
  void (*columns)(const LaneBatchView<Real>& batch, const Real* input, Real* output,
                  std::size_t count, std::size_t pitch, Real* buffers);
};

}  // namespace trigquad::detail
