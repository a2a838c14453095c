// Checks what a plan is made from, as model/check.hpp does a model.
#pragma once

#include <optional>

#include "approx/plan/layout.hpp"
#include "approx/problem.hpp"

namespace trigquad::detail::approx {

// A layout with panels needs a problem.
void check_nodes(const std::optional<Problem>& problem, const Layout& layout);

}  // namespace trigquad::detail::approx
