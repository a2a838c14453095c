// The SIMD loops that move panels to a grid.
#pragma once

#include <cstddef>

#include "base/view.hpp"

namespace trigquad::detail {

// Lagrange interpolation over this many grid points reproduces exp(iθn) to 4e-16 for |θ| ≤ ½.
inline constexpr std::size_t stencil = 24;

struct PanelGridLoops {
  // values[j] = Σ_k coefficients[k]·P_k(t[j]), over panel_terms terms.
  void (*series)(const double* coefficients, const double* t, std::size_t count, double* values);

  // Adds point masses to a grid. A place is at least 0, and counts from grid[stencil/2 − 1].
  void (*spread)(const double* places, View<const double> masses, View<double> grid);
};

}  // namespace trigquad::detail
