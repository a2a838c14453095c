// What a new layout takes over from an earlier one, so that a plan on it serves both functions.
#pragma once

#include <span>
#include <vector>

#include "approx/plan/layout.hpp"

namespace trigquad::detail::approx {

// Ascending.
std::vector<double> edges_of(const Layout& layout);

// Moves each end's edge so that the mesh covers all that the earlier one did.
void reach_as_far(std::vector<End>& ends, std::span<const End> earlier);

// Adds the earlier expansions and faded tails to the ends of a finished layout.
void keep_expansions(std::vector<End>& ends, std::span<const End> earlier);

}  // namespace trigquad::detail::approx
