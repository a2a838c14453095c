// The SIMD loops of the panels.
#pragma once

#include <cstddef>

namespace trigquad::detail {

// Lagrange interpolation over this many grid points reproduces exp(iθn) to 4e-16 for |θ| ≤ ½.
inline constexpr std::size_t stencil = 24;

// Several real signals: the one numbered s begins at data + s·stride.
template <class T>
struct Strided {
  T* data;
  std::size_t stride;
};

struct PanelLoops {
  // values[j] = Σ_k coefficients[k]·P_k(t[j]).
  void (*series)(const double* coefficients, const double* t, std::size_t count, double* values);

  // Adds point masses to a grid. A place is at least 0, and counts from grid[stencil/2 − 1].
  void (*spread)(const double* places, std::size_t count, Strided<const double> masses,
                 std::size_t signals, Strided<double> grid);

  // sums[j] += r·(u[j]·Σ_m a[2m]·r^2m + v[j]·Σ_m a[2m+1]·r^(2m+1)) with r = ratios[j], m < pairs.
  void (*add_edge)(const double* a, std::size_t pairs, const double* ratios, const double* u,
                   const double* v, std::size_t count, double* sums);
};

}  // namespace trigquad::detail
