// An end of a piece at which h is not smooth.
#pragma once

#include <span>
#include <vector>

#include "approx/chebyshev/request.hpp"

namespace trigquad::detail::series {

struct SingularEnd {
  double breakpoint, other;  // the ends of the piece
  double negligible;
};

// What keeps the values of h from serving all the way to the breakpoint.
enum class Trouble { none, unbounded, round_off };

// The scouts have a store of their own, as invalid values must not become check points.
Trouble trouble_at(Store& scouts, const SingularEnd& end, bool is_derived);

// For each, the distance from the breakpoint within which h is straight enough for an ordinary
// piece.
std::vector<double> straight_reaches(Store& store, std::span<const SingularEnd> ends,
                                     bool is_derived);

// A piece of fewer doubles than this has no grid.
bool is_too_narrow(double lower, double upper);

}  // namespace trigquad::detail::series
