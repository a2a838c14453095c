// One complex FFT in each SIMD lane. No operation crosses lanes, so any vector width and any small
// radix run at full speed. The callers put a row, a column or a signal in each lane.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/lookahead.hpp"

namespace trigquad::detail {

// The largest prime with a plain butterfly, which costs about twice that many operations a point.
inline constexpr std::size_t max_plain_radix = 127;
// The largest that goes by Rader's convolution, whose buffers are on the stack.
inline constexpr std::size_t max_rader_radix = 257;

template <class Real>
struct FftView;

// With a generator g of the prime p, output g^m is input 0 plus the cyclic convolution of the
// inputs g^q with the roots of unity, which two FFTs of p − 1 points compute.
template <class Real>
struct RaderView {
  const FftView<Real>* fft;     // null for a plain butterfly
  const std::uint32_t* powers;  // g^q mod p
  const Real* spectrum;         // complex: the FFT of the roots g^−q, over p − 1
};

// Combines `radix` transforms of length `span`.
template <class Real>
struct FftPass {
  std::size_t radix;
  std::size_t span;
  const Real* twiddles;  // complex, [span][radix − 1]
  const Real* roots;     // complex, [radix]
  RaderView<Real> rader;
};

template <class Real>
struct FftView {
  std::size_t size;
  std::size_t pass_count;
  const FftPass<Real>* passes;
  // Input j goes to data[position[j]], j ≤ size, where `size` stands for 0. The output is in order.
  const std::uint32_t* position;

  // Of a buffer, in elements: with one to spare, and odd, so that buffers share no cache sets.
  [[gnu::always_inline]] std::size_t pitch() const { return (size + 1) | 1; }
};

template <class Real>
struct FftLoops {
  std::size_t lanes;
  // In place, on `count` buffers that are `pitch` elements apart. An element of `data` is a vector
  // of real parts, then one of imaginary parts. Each pass advances the lookahead, if there is one.
  void (*forward)(const FftView<Real>& fft, void* data, std::size_t count, std::size_t pitch,
                  Lookahead* ahead);
};

}  // namespace trigquad::detail
