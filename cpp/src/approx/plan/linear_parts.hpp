// The model that fixed nodes make is a sum of parts, each linear in the values at a few of them. So
// the transforms of each part's basis functions give any kernel's matrix.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "approx/plan/fixed_nodes.hpp"

namespace trigquad::detail::approx {

struct LinearPart {
  model::Model basis;  // with a component for each basis function
  // From a number for each of those to one for each node, by the transpose of the fit.
  std::function<std::vector<double>(std::span<const double>)> weights_for;
  std::vector<std::size_t> nodes;
};

std::vector<model::OpenEnd> open_ends_of(const Layout& layout);

// Appends a panel whose signal j is the fit of a 1 at node j.
void append_cardinal_series(const Nodes& nodes, Piecewise& pieces);

LinearPart plain_part(const FixedNodes& nodes, const Placement& placement);
// The expansions, and the panels with waves. They refer to the nodes.
std::vector<LinearPart> fitted_parts(const FixedNodes& nodes);

}  // namespace trigquad::detail::approx
