// The laws that continue a table: y = (value + tilt·u)·exp(slope·u), where u is 0 at its edge.
//
// For an exponential and a line, u = x − edge. For a power u = log(x/edge), and a constant is a
// power whose slope is 0. Only a line has a tilt.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/double_double.hpp"
#include "model/numbers.hpp"
#include "trigquad/sample_types.hpp"

namespace trigquad::detail::table {

// A power this near to 1/x counts as diverging there.
inline constexpr double nearly_divergent = 0.01;

// On (0, edge) for a head, and on (edge, ∞) for a tail.
struct Law {
  EndLaw kind;
  std::optional<double> given_slope;  // unless it is fitted
  bool is_tail;
  DoubleDouble position;  // of the edge, without rounding
  double extent;          // of the data, from the edge
  double steepest;        // the exponent at which a head diverges under the kernel

  double edge() const { return position.high; }
  double outward() const { return is_tail ? 1 : -1; }
  bool is_in_logs() const { return kind == EndLaw::power || kind == EndLaw::constant; }
  // The fitted numbers: the value, and perhaps the slope or the tilt.
  int parameters() const { return given_slope && kind != EndLaw::linear ? 1 : 2; }

  // At x = edge + offset. The offset keeps its digits near the edge, and x far from it.
  double u(double x, double offset) const {
    if (!is_in_logs()) return offset;
    return std::abs(offset) < edge() / 2 ? std::log1p(offset / edge())
                                         : std::log(x) - std::log(edge());
  }

  // The inverse of the range of u that matters to the integral, and its least value.
  double fall(double slope) const {
    return std::max(is_tail ? -slope : slope + is_in_logs(), least_fall());
  }
  double least_fall() const {
    if (is_in_logs()) return 1;
    return kind == EndLaw::linear ? 1 / extent : is_tail ? model::tiny : 1 / edge();
  }
};

}  // namespace trigquad::detail::table
