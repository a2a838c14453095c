// Finds where f stops being smooth: a jump, a kink, a cusp, or a jump in a higher derivative.
//
// A search samples its range evenly, and zooms in on the largest sixth difference. On a smooth
// stretch that falls like the step to the sixth power, and at a break more slowly. A jump or a cusp
// is followed down to single doubles. At a jump in derivative j, the differences of order j + 1 are
// samples of a B-spline, whose centroid is the break: that places it long before noise ends the
// zoom. A step that dwarfs its neighbours needs no high differences, and is followed on far fewer
// points.
#pragma once

#include <span>
#include <vector>

#include "approx/store.hpp"

namespace trigquad::detail::approx {

// Where to search. The ends of the range that are also those of its piece may be singular.
struct Site {
  Range range;
  bool lower_is_end, upper_is_end;
  double noise;  // of f, if that is more than its rounding
  // The search begins at the largest step between the known values, and ends unless that stays.
  bool is_for_jump = false;
};

struct Break {
  enum class Type {
    none,
    inside,        // at x; it may also be a smooth feature far narrower than the range
    near_end,      // f is smooth, but only on the scale of x's distance from an end
    at_lower_end,  // or too near it for the search to tell
    at_upper_end,
  };

  Type type = Type::none;
  double x = 0;
};

// The searches share the calls of f. There is a unit for each component that counts.
std::vector<Break> find_breaks(Store& store, std::span<const Site> sites,
                               const PerComponent& units);

}  // namespace trigquad::detail::approx
