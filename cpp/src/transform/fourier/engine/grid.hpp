// Moves a run of panels to a uniform grid: weights w[n] such that, for |ω|·step ≤ ½,
//
//   ∫ p(x)·exp(iωx) dx = Σ_n w[n]·exp(iω·(centre + n·step)).
//
// Gauss's rule turns each panel into point masses, and Lagrange interpolation of exp(iωx) shares
// each mass among its neighbours on the grid. A NUFFT's window would need a coarser grid, but also
// a division by its transform, which costs digits and a pass over the frequencies.
#pragma once

#include "base/matrix.hpp"
#include "base/piecewise.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// ndct_error_bound(terms, eps) is at most this many times eps.
inline constexpr double ndct_worst_case_factor = 96;

// The sum is exp(iω·centre)·Σ_n (cosines[n]·cos nθ + i·sines[n]·sin nθ), with θ = ω·step.
struct GridSeries {
  Matrix cosines, sines;
};

struct Grid {
  Grid(const Piecewise& function, PanelRange panels, double spacing);

  // A half that is not wanted stays empty.
  GridSeries series(const Piecewise& function, std::size_t first_signal, std::size_t signals,
                    bool wants_cosines, bool wants_sines) const;

  // Of one half of a GridSeries.
  Matrix sums(Parity parity, View<const double> series, const double* allowances,
              Frequencies frequencies, int workers) const;

  PanelRange run;
  double step;        // a power of two
  double centre;      // 0 if the run lies near 0, so that its sum needs no phase
  std::size_t terms;  // n runs from 1 − terms to terms − 1
};

}  // namespace trigquad::detail
