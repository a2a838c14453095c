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

// The elements a and b become f₀·a + f₁·conj(b) and f₂·b + f₃·conj(a). They may be the same.
template <class Real>
struct Mix {
  std::uint32_t a, b;
  Real factors[4][2];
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
};

template <class Real>
struct Twiddling {
  Steps<Turn<Real>> turns;
  Steps<Mix<Real>> mixes;
};

// The inputs, or the outputs, of signals that lie side by side. Where mixes are the first or the
// last steps, they are done on the way in or out, which saves a pass.
template <class Real>
struct Passage {
  Steps<std::uint32_t> plain_rows;
  Steps<Mix<Real>> mixes;
  const std::uint32_t* mixed_rows;  // for each mix, those of the two parts of a and of b
};

// The steps, in their order.
template <class Real>
struct ProgramView {
  std::size_t slots;  // of a buffer
  Steps<std::uint32_t> zeros;
  Steps<Fold> folds;
  Twiddling<Real> before;
  Steps<PlacedFft<Real>> ffts;
  Twiddling<Real> after;
};

template <class Real>
struct LaneJob {
  ProgramView<Real> program;  // for columns, without the mixes of the passages
  Passage<Real> entry, exit;  // for columns only
  std::size_t length;         // of the four tables below
  bool uncached;              // a slab is too large for the second-level cache
  // Where each input goes and each output is found, and the factors on them.
  const std::uint32_t *input_slots, *output_slots;
  const Real *input_factors, *output_factors;
};

// These work on a group of buffers at once. The output may be the input.
template <class Real>
struct LaneKernels {
  // Each lane of the group takes a row of job.length numbers, which are at least a vector. The
  // slots spread its interleaved signals over groups that are `buffers_apart`. If `more`, as many
  // rows follow.
  void (*rows)(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t signals,
               std::size_t buffers_apart, bool more, Real* buffers);
  // A lane takes each of `count` columns, of rows `pitch` apart. They fill at least one group, and
  // need buffers for whole groups.
  void (*columns)(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t count,
                  std::size_t pitch, Real* buffers);
};

inline constexpr std::size_t wide_buffers = 4;

template <class Real>
struct LaneLoops {
  LaneKernels<Real> narrow, wide;  // for groups of one buffer, and of wide_buffers
};

}  // namespace trigquad::detail
