// The panels that a mesh begins with. They widen with the distance from a knot, the faster the less
// of ∫|f| they hold, so that most functions need one more call of f or none.
#pragma once

#include <span>
#include <vector>

#include "approx/end.hpp"
#include "approx/survey.hpp"

namespace trigquad::detail::approx {

// Ascending. They have the given edges too, as far as those lie between the ends.
std::vector<Range> first_panels(const Problem& problem, const Survey& survey,
                                std::span<const End> ends, const PerComponent& aim,
                                std::span<const double> edges);

}  // namespace trigquad::detail::approx
