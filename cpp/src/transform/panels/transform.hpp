// The cosine or sine integral of a piecewise polynomial, at any frequencies.
#pragma once

#include <cstddef>
#include <span>

#include "base/legendre.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// Panel i is origin + [lower[i], upper[i]]; they ascend and may leave gaps. The origin lets panels
// be narrower than the spacing of the doubles where they lie.
struct PanelSet {
  double origin;
  std::span<const double> lower, upper;
  std::span<const double> coefficients;  // Legendre's, of shape (panels, signals, panel_terms)
  std::span<const double> allowances;    // the error that evaluation may add to each signal

  std::size_t size() const { return lower.size(); }
  std::size_t signals() const { return allowances.size(); }
  double half_width(std::size_t panel) const { return (upper[panel] - lower[panel]) / 2; }
  const double* series(std::size_t panel, std::size_t signal) const {
    return &coefficients[(panel * signals() + signal) * panel_terms];
  }
};

// `values` has the shape (batch.outer, frequencies, batch.inner). Frequencies are ω if `angular`,
// and otherwise v = ω/2π.
void transform_panels(Parity parity, const PanelSet& function, std::span<const double> frequencies,
                      bool angular, std::span<double> values, Batch batch, int workers);

}  // namespace trigquad::detail
