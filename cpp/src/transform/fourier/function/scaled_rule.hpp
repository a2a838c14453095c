// The paper's rule in place of the panels, where it converges geometrically: if f falls fast, and
// its even extension is smooth, or for the sine its odd one. All frequencies then take one NDCT.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "approx/driver.hpp"
#include "base/view.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// The rule for f(scale·x) up to its Nyquist frequency, and zero beyond.
struct ScaledRule {
  Parity parity;
  std::size_t P, L;
  double scale;                 // a power of two
  double eps;                   // of the NDCT
  std::vector<double> samples;  // of shape (components, LP/2 + 1, parts)

  // `values` is a whole array of shape (components, frequencies, parts).
  void evaluate(Frequencies frequencies, View<double> values, int workers) const;
};

// The rule on the values of the outcome's panels, if it stays within the tolerance. Its own error
// is then added to theirs.
std::optional<ScaledRule> rule_for(Parity parity, const approx::Problem& problem,
                                   approx::Outcome& outcome);

}  // namespace trigquad::detail
