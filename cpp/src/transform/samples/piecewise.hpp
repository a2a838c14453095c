// Exact Fourier integrals of continuous piecewise linear and piecewise cubic functions.
#pragma once

#include "transform/samples/sums.hpp"

namespace trigquad::detail::samples {

// Each panel holds the cubic with these values and second derivatives at its edges. Without
// `curvatures.data` it holds the straight line.
struct Piecewise {
  std::span<const double> edges;  // ascending
  Rows<const double> values;
  Rows<const double> curvatures;

  bool is_cubic() const { return curvatures.data != nullptr; }
  std::size_t panels() const { return edges.size() - 1; }
  double width(std::size_t panel) const { return edges[panel + 1] - edges[panel]; }
};

// Adds ∫ function[r](x)·wave(frequencies[k]·x) dx to integrals[r][k], by type-3 transforms.
void add_integrals(Wave wave, const Piecewise& function, std::span<const double> frequencies,
                   Rows<double> integrals, int workers);

// The same, panel by panel.
void add_integrals_directly(Wave wave, const Piecewise& function,
                            std::span<const double> frequencies, Rows<double> integrals,
                            int workers);

// Adds, to [j][k], the derivatives of the integral at frequencies[k] by the value and by the second
// derivative at edges[j].
void add_edge_weights(Wave wave, std::span<const double> edges, std::span<const double> frequencies,
                      Rows<double> by_value, Rows<double> by_curvature, int workers);

}  // namespace trigquad::detail::samples
