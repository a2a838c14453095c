// The least and the greatest value of a series. Only a cell whose polynomial can beat the best
// value so far is searched for critical points.

#include "base/checks.hpp"
#include "kernels/chebyshev/cells.hpp"

namespace trigquad::chebyshev {

using namespace detail;
using namespace detail::taylor_cells;

namespace {

// The position and the value of the greatest of sign·p. Among equals, it has the least x.
Extremum greatest(const Cells& cells, double sign) {
  const auto end = double(cells.last());
  Extremum best{0, -INFINITY};
  const auto consider = [&](double position, double value) {
    if (value > best.value || (value == best.value && position > best.x)) best = {position, value};
  };
  consider(0, sign * cells.middle_value(0));
  consider(end, sign * cells.middle_value(cells.last()));
  // A cell's middle is only a level to beat: where p is flat, it would tie with the true top.
  std::size_t highest = 0;
  for (std::size_t j = 0; j <= cells.last(); ++j) {
    if (sign * cells.middle_value(j) > sign * cells.middle_value(highest)) highest = j;
  }
  const double level = sign * cells.middle_value(highest);
  for (std::size_t j = 0; j <= cells.last(); ++j) {
    if (j % 1024 == 1023) poll_interrupt();
    const Polynomial q = cells.polynomial(j);
    if (sign * q.c[0] + q.variation() < std::max(level, best.value)) continue;
    double critical[taylor_terms];
    const int count = sign_changes(q.derivative(), critical);
    for (const double s : std::span(critical, std::size_t(count))) {
      const double position = double(j) + s / 2;
      if (position > end_zone && position < end - end_zone) consider(position, sign * q(s).value);
    }
  }
  return {best.x, sign * best.value};
}

}  // namespace

Extremes extremes(std::span<const double> coefficients, Interval interval, int workers) {
  const IntervalMap map(interval);
  check_finite("coefficients", coefficients);
  check_workers(workers);
  if (coefficients.empty()) reject("there must be at least one coefficient");
  double largest = 0;
  for (const double c : coefficients.subspan(1)) largest = std::max(largest, std::abs(c));
  if (largest == 0) return {{map.lower, coefficients[0]}, {map.lower, coefficients[0]}};
  // Without the constant, whose rounding would blur the comparisons.
  std::vector<double> varying(coefficients.begin(), coefficients.end());
  varying[0] = 0;
  const int exponent = std::ilogb(largest);
  const Cells cells(varying, exponent, workers);
  const auto find = [&](double sign) {
    const auto [position, value] = greatest(cells, sign);
    return Extremum{cells.place(position, map), coefficients[0] + std::ldexp(value, exponent)};
  };
  return {find(-1), find(1)};
}

}  // namespace trigquad::chebyshev
