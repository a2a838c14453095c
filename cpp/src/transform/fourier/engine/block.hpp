// A few frequencies, whose work stays in the first-level cache.
#pragma once

#include <cstddef>

#include "trigquad/types.hpp"

namespace trigquad::detail {

inline constexpr std::size_t block_size = 64;

// One complex number for each frequency of a block.
struct BlockPhasors {
  alignas(64) double cosines[block_size];
  alignas(64) double sines[block_size];
};

// The magnitudes of up to block_size frequencies. The last is repeated to fill a SIMD vector, so
// that no loop has a remainder.
struct FrequencyBlock {
  explicit FrequencyBlock(Frequencies frequencies);

  // exp(iωx)
  void phases(double x, BlockPhasors& result) const;
  // target *= exp(iωx)
  void shift(double x, BlockPhasors& target) const;

  alignas(64) double values[block_size];    // in the caller's unit, for phases
  alignas(64) double omegas[block_size];    // rounded, for everything else
  alignas(64) double inverses[block_size];  // 1/ω
  std::size_t count;                        // with the repeats
  double largest_omega;
  bool angular;
};

}  // namespace trigquad::detail
