// The panels near 0, where ω|x| is small, as one power series in ω. However many they are, they
// cost a frequency one short polynomial, and its odd part is right in proportion to ω.
#pragma once

#include <vector>

#include "base/piecewise.hpp"

namespace trigquad::detail {

// panel_terms terms of exp(iωx) leave out less than 3e-17 while ω|x| is at most this.
inline constexpr double max_taylor_angle = 2;

// The integral is Σ_m terms[m]·(iω·scale)^m.
struct TaylorSeries {
  double scale = 0;
  std::vector<double> terms;  // of shape (signals, panel_terms); empty if there is no panel
};

// Takes in the panels in the order of their distance from 0.
class PanelsNearZero {
 public:
  explicit PanelsNearZero(const Piecewise& function);

  // Takes in all that a series can hold up to this frequency, which never rises from call to call.
  void grow_for(double omega);

  PanelRange range() const { return range_; }
  TaylorSeries series() const;

 private:
  double reach(std::size_t panel) const;
  void add(std::size_t panel);

  const Piecewise& function_;
  PanelRange range_;
  double scale_ = 0;             // a power of two, so that a change of it rounds nothing
  std::vector<double> moments_;  // ∫p·(x/scale)^m dx, and then as many compensations
};

}  // namespace trigquad::detail
