// A transform as a list of steps on a buffer of vectors, each of whose lanes belongs to one signal.
// A slot is one vector of the buffer; an element is two slots, a real and an imaginary part.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/fft/loops.hpp"

namespace trigquad::detail {

// Two slots become their sum and their difference.
struct Fold {
  std::uint32_t sum, difference;
};

// An element is multiplied by a real 2 × 2 matrix.
template <class Real>
struct Turn {
  std::uint32_t element;
  Real matrix[2][2];
};

// What lies between the DFT of a real signal and the FFT of that signal taken in pairs, in twelve
// operations. With z' for z with its parts swapped, a shear takes the elements a and b to
// b + slope·a' and a − slope·b'. After an FFT, the shear comes first and then a complex factor on
// each element. Before an FFT, the factors come first.
template <class Real>
struct Mix {
  std::uint32_t a, b;
  Real slope;
  Real factors[2][2];
};

// A mix after an FFT, whose four slots are then folded with these: each of them gets the sum, and
// the slot of the mix the difference.
template <class Real>
struct FoldedMix : Mix<Real> {
  std::uint32_t partners[4];
};

template <class Real>
struct PlacedFft {
  FftView<Real> fft;
  std::uint32_t element;
};

// As std::span, whose functions a SIMD file may not call.
template <class T>
struct Steps {
  const T *first, *stop;

  [[gnu::always_inline]] const T* begin() const { return first; }
  [[gnu::always_inline]] const T* end() const { return stop; }
  [[gnu::always_inline]] std::size_t size() const { return std::size_t(stop - first); }
};

template <class Real>
struct Twiddling {
  Steps<Turn<Real>> turns;
  Steps<Mix<Real>> mixes;
};

// The steps, in their order.
template <class Real>
struct ProgramView {
  std::size_t slots;  // of a buffer
  Steps<std::uint32_t> zeros;
  Twiddling<Real> before;
  Steps<PlacedFft<Real>> ffts;
  Twiddling<Real> after;
  Steps<Fold> folds;
  Steps<FoldedMix<Real>> folded_mixes;
};

// The inputs, or the outputs, of signals that lie side by side. The first or the last steps are
// done on the way in or out, while the processor would otherwise wait for the memory.
template <class Real>
struct Passage {
  Steps<std::uint32_t> butterflies;  // of four points: the first of their neighbouring elements
  Steps<Turn<Real>> turns;
  Steps<Mix<Real>> mixes;
  Steps<FoldedMix<Real>> folded_mixes;
  // The row of each slot that those steps use, in their order; then the rows that are only moved.
  Steps<std::uint32_t> rows;
};

template <class Real>
struct LaneJob {
  ProgramView<Real> program;
  Passage<Real> entry, exit;  // for columns only
  std::size_t length;         // of the four tables below
  bool uncached;              // the numbers are worth prefetching
  // Where in the buffers each input goes and each output is found, and the factors on them.
  const std::uint32_t *input_offsets, *output_offsets;
  const Real *input_factors, *output_factors;
};

// These work on a group of buffers at once. The output may be the input.
template <class Real>
struct LaneKernels {
  // Each lane of the group takes a row of job.length numbers, which are at least a vector. The
  // offsets spread its interleaved signals over groups that are `buffers_apart`.
  void (*rows)(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t signals,
               std::size_t buffers_apart, Real* buffers, Lookahead& ahead);
  // A lane takes each of `count` columns, of rows `pitch` apart. They fill at least one group, and
  // need buffers for whole groups.
  void (*columns)(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t count,
                  std::size_t pitch, Real* buffers, Lookahead& ahead);
};

inline constexpr std::size_t wide_buffers = 4;

template <class Real>
struct LaneLoops {
  LaneKernels<Real> narrow, wide;  // for groups of one buffer, and of wide_buffers
};

}  // namespace trigquad::detail
