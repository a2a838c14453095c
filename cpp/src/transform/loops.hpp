// The SIMD loops of the engine.
#pragma once

#include <cstddef>

#include "base/legendre.hpp"
#include "transform/block.hpp"

namespace trigquad::detail {

// For one panel of half width h, ∫P_k·exp(iωx) dx = 2h·i^k·bessels[k]·middle.
struct BlockMoments {
  alignas(64) double bessels[panel_terms][block_size];  // the spherical j_k(ωh)
  BlockPhasors middle;                                  // exp(iωx) in the middle of the panel
};

struct EngineLoops {
  void (*fill_block)(const double* values, std::size_t count, double to_radians,
                     FrequencyBlock& block);

  // On entry moments.middle is the phase at the panel's lower end. `half_turn` is exp(iωh), and is
  // read only where ωh ≥ upward_from, which is at least `terms` and at most panel_terms.
  void (*moments)(const FrequencyBlock& block, double half_width, std::size_t terms,
                  double upward_from, const BlockPhasors& half_turn, BlockMoments& moments);
};

}  // namespace trigquad::detail
