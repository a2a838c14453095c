// Legendre series on [−1, 1], and the Gauss rules that fit and integrate them.
#pragma once

#include <array>
#include <cstddef>

namespace trigquad::detail {

// The terms of the series on every panel, and so the samples that fit it.
inline constexpr std::size_t panel_terms = 24;

inline constexpr std::size_t max_gauss_nodes = 64;

struct GaussRule {
  std::size_t size;
  std::array<double, max_gauss_nodes> nodes, weights;  // ascending
};

// The smallest rule that integrates a panel's series times exp(izt) to rounding, for z ≤ 48. The
// one for z = 0 has panel_terms nodes.
const GaussRule& gauss_rule(double z);

// For series of a few terms.
inline constexpr std::size_t max_short_gauss_nodes = 13;
const GaussRule& short_gauss_rule(std::size_t size);

// out[j] = Σ_k rows[k][j]·in[k].
struct PanelMatrix {
  double rows[panel_terms][panel_terms];

  void apply(const double* in, double* out) const;
};

struct LegendreTables {
  PanelMatrix to_series;       // values at the Gauss nodes to coefficients
  PanelMatrix to_slopes;       // coefficients to p′ at the Gauss nodes
  PanelMatrix to_masses;       // coefficients to p at the Gauss nodes, times the weights
  PanelMatrix to_derivatives;  // coefficients to p, p′, p″, ... at 1
};

const LegendreTables& legendre_tables();

}  // namespace trigquad::detail
