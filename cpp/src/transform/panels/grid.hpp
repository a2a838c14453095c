// Moves a run of panels to a uniform grid: weights w[n] such that, for |ω|·step ≤ ½,
//
//   ∫ p(x)·exp(iωx) dx = Σ_n w[n]·exp(iω·(centre + n·step)).
//
// Gauss's rule turns each panel into point masses, and Lagrange interpolation of exp(iωx) shares
// each mass among its neighbours on the grid. A NUFFT's window would need a coarser grid, but also
// a division by its transform, which costs digits and a pass over the frequencies.
#pragma once

#include "base/memory.hpp"
#include "transform/panels/octave.hpp"

namespace trigquad::detail {

class RunGrid {
 public:
  RunGrid(const PanelSet& function, Run run, double step);

  // 0 if the run lies near 0, so that its sum needs no phase.
  double centre() const { return centre_; }
  // n runs from 1 − terms() to terms() − 1.
  std::size_t terms() const { return terms_; }

  void fill(std::size_t first_signal, std::size_t signals);

  // w[n] ± w[−n] for each signal that was filled: the coefficients of cos(nθ), or of sin(nθ).
  Buffer<double> folded(Parity parity) const;

 private:
  void add_panel(std::size_t panel, std::size_t first_signal, double* masses);
  void add_piece(std::size_t first, std::size_t reach);
  std::size_t length() const { return 2 * terms_ - 1; }

  const PanelSet& function_;
  Run run_;
  double step_, centre_;
  std::size_t terms_, signals_ = 0;
  Buffer<double> weights_, excess_;
  std::vector<double> piece_;
};

}  // namespace trigquad::detail
