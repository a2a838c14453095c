// The map between an interval and [−1, 1].
#pragma once

#include "trigquad/chebyshev.hpp"

namespace trigquad::detail {

// Near an end, a rounding of t would be amplified by the degree squared. So points are described by
// their gap, 1 − |t|, which comes from the nearer end with a small relative error.
struct IntervalMap {
  // Throws unless the interval is valid.
  explicit IntervalMap(chebyshev::Interval interval);

  // The point with t = side·cos θ, for side = ±1 and θ within [0, π/2].
  double point(double side, double cosine, double sine) const {
    if (middle == 0 || cosine < 0.5) return middle + (middle_rest + side * half_width * cosine);
    const double distance = half_width * (sine * sine / (1 + cosine));
    return side > 0 ? upper - distance : lower + distance;
  }

  double lower, upper;
  double middle, middle_rest;  // their sum is exact
  double half_width;
  double scale;  // 1/half_width
};

}  // namespace trigquad::detail
