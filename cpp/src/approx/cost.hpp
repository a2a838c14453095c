// What the errors of panels and of waves count for under the weight.
#pragma once

#include <span>

#include "approx/ends/end.hpp"

namespace trigquad::detail::approx {

struct PanelCost {
  // The error includes rounding. Under waves, it is that of each amplitude.
  PieceError error;
  double cost;
  double reducible;  // the part of the cost that splitting the panel may remove
  double norm;       // what the panel adds to ∫|f|
};

// `is_polished` says that f is resolved to rounding wherever it can be. The panel's edges count
// from the `origin`.
PanelCost cost_of(const Panel& panel, std::size_t component, std::span<const End> ends,
                  const Weight& weight, bool is_polished = false, double origin = 0);

// The part that counts of a smooth error in one amplitude, on a panel of this width in a tail.
double part_of_amplitude_error(double wavenumber, double width, const End& tail,
                               std::size_t component, const Weight& weight);

double cost_of_ended_waves(const End& tail, std::size_t component, const Weight& weight);

}  // namespace trigquad::detail::approx
