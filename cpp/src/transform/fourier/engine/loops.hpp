// The SIMD loops of the engine.
#pragma once

#include <cstddef>

#include "base/legendre.hpp"
#include "base/view.hpp"
#include "transform/fourier/engine/block.hpp"

namespace trigquad::detail {

// For one panel of half width h, ∫P_k·exp(iωx) dx = 2h·i^k·bessels[k]·middle.
struct BlockMoments {
  alignas(64) double bessels[panel_terms][block_size];  // the spherical j_k(ωh)
  BlockPhasors middle;                                  // exp(iωx) in the middle of the panel
};

struct EngineLoops {
  // Whether the values ascend from 0 or more.
  bool (*ascend)(const double* values, std::size_t count);

  void (*fill_block)(const double* values, std::size_t count, double to_radians,
                     FrequencyBlock& block);

  void (*clear)(BlockPhasors* sums, std::size_t signals, std::size_t count);

  // target += source
  void (*add)(double* target, const double* source, std::size_t count);

  // target *= factors
  void (*rotate)(BlockPhasors& target, const BlockPhasors& factors, std::size_t count);

  // On entry moments.middle is the phase at the panel's lower end. `half_turn` is exp(iωh), and is
  // read only where ωh ≥ upward_from, which is at least `terms` and at most panel_terms.
  void (*moments)(const FrequencyBlock& block, double half_width, std::size_t terms,
                  double upward_from, const BlockPhasors& half_turn, BlockMoments& moments);

  // The derivatives of a cubic's integral by its values at the lower and the upper end, and then by
  // its curvatures there. It reads four moments.
  void (*edge_weights)(const FrequencyBlock& block, const BlockMoments& moments, double half_width,
                       BlockPhasors* weights);

  // Each of the next three adds a term to sums[s] for each signal s of its coefficients.

  // width·middle·Σ_k i^k·c[k]·bessels[k]
  void (*add_panel)(const BlockMoments& moments, std::size_t count, double width,
                    View<const double> c, BlockPhasors* sums);

  // phases·Σ_m a[m]·(i/ωh)^m/(iω). The number of terms is even. Null phases are 1.
  void (*add_joint)(const FrequencyBlock& block, const BlockPhasors* phases, double half_width,
                    View<const double> a, BlockPhasors* sums);

  // Σ_m a[m]·(iω·scale)^m. The number of terms is even.
  void (*add_taylor)(const FrequencyBlock& block, double scale, View<const double> a,
                     BlockPhasors* sums);
};

}  // namespace trigquad::detail
