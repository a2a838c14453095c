// The SIMD loops that propagate noise. They run across a group of frequencies.
#pragma once

#include <cstddef>

#include "base/angles/scale.hpp"

namespace trigquad::detail {

inline constexpr std::size_t noise_group = 8;  // frequencies

// For each sample, `noise_group` numbers for the cosine if it is wanted, and then for the sine.
struct Sensitivities {
  double* by_value;
  double* by_curvature;
  bool cosine, sine;
};

struct NoiseEdge {
  SplitFactor quarter_turns;  // takes a frequency to its angle at this edge
  double width;               // of the panel that begins here; 0 at the last edge
};

struct NoiseLoops {
  // The derivatives of the integrals by the value and by the curvature at each edge.
  void (*edge_weights)(const NoiseEdge* edges, std::size_t count, const double* frequencies,
                       double to_radians, Sensitivities result);

  // Σ_j weights[j]·a[j·stride + k]·b[j·stride + k] for each k of the group.
  void (*weighted_products)(const double* weights, std::size_t count, const double* a,
                            const double* b, std::size_t stride, double* sums);
};

}  // namespace trigquad::detail
