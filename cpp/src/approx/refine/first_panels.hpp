// The panels that a mesh begins with. They widen with the distance from a breakpoint, the faster
// the less of ∫|f| they hold, so that most functions need one more call of f or none.
#pragma once

#include <span>
#include <vector>

#include "approx/ends/end.hpp"
#include "approx/scan/scan.hpp"

namespace trigquad::detail::approx {

struct FirstPanels {
  std::vector<Range> panels;
  std::optional<double> unaffordable = {};  // from this x on, they take too many values of f
};

// Ascending. They have the given edges too, as far as those lie between the ends.
FirstPanels first_panels(const Problem& problem, const Scan& scan, std::span<const End> ends,
                         const PerComponent& error_budget, std::span<const double> edges);

}  // namespace trigquad::detail::approx
