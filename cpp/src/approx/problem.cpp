#include "approx/problem.hpp"

#include <cmath>

#include "base/checks.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr double default_rtol = 1e-10;
// Of a finite end or a breakpoint other than 0. Grids and phases need the rest of the range.
constexpr double smallest_knot = 1e-200, largest_knot = 1e200;
constexpr double finest_resolution = 1e-6, coarsest_resolution = 1;

void check_tolerance(const char* name, double value) {
  if (!std::isfinite(value)) reject(name, " must be finite, not ", value);
  if (value < 0) reject(name, " must be positive, not ", value);
}

void check_range(const char* name, Range range) {
  if (range.lower < range.upper) return;
  reject(name, " must be (a, b) with a < b, not (", range.lower, ", ", range.upper, ")");
}

std::vector<double> knots_of(Range interval, const std::vector<double>& breakpoints) {
  const auto [lower, upper] = interval;
  std::vector<double> knots = breakpoints;
  knots.insert(knots.end(), {lower, upper});
  if (lower < 0 && 0 < upper) knots.push_back(0);
  for (const double knot : knots) {
    if (!(lower <= knot && knot <= upper)) {
      reject("breakpoints has ", knot, ", outside the interval (", lower, ", ", upper,
             "); drop it");
    }
    const double size = std::abs(knot);
    if ((0 < size && size < smallest_knot) || (largest_knot < size && size < infinity)) {
      reject("interval and breakpoints must be 0, infinite or between ", smallest_knot, " and ",
             largest_knot, " in size, not ", knot, "; rescale x");
    }
  }
  std::ranges::sort(knots);
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
  return knots;
}

// Only the two ends of the interval can be extrapolated.
void check_trusted(Range trusted, const std::vector<double>& knots) {
  check_range("trusted", trusted);
  if (trusted.upper <= knots.front() || knots.back() <= trusted.lower) {
    reject("trusted (", trusted.lower, ", ", trusted.upper, ") lies outside the interval (",
           knots.front(), ", ", knots.back(), ")");
  }
  for (std::size_t i = 1; i + 1 < knots.size(); ++i) {
    if (trusted.lower < knots[i] && knots[i] < trusted.upper) continue;
    reject("trusted (", trusted.lower, ", ", trusted.upper, ") must reach past x = ", knots[i],
           " on both sides, as past every breakpoint and past 0 inside the interval");
  }
}

}  // namespace

Problem make_problem(Kind kind, const TransformOptions& options) {
  check_tolerance("tol", options.tol);
  check_tolerance("rtol", options.rtol);
  const Range interval =
      options.interval.value_or(Range{kind == Kind::fourier ? -infinity : 0, infinity});
  check_range("interval", interval);
  const double resolution = options.resolution.value_or(coarsest_resolution);
  if (!(finest_resolution <= resolution && resolution <= coarsest_resolution)) {
    reject("resolution must be from ", finest_resolution, " to ", coarsest_resolution, ", not ",
           resolution);
  }
  if (options.max_evaluations == 0) reject("max_evaluations must be at least 1, not 0");
  Problem problem{kind,
                  options.tol,
                  options.tol == 0 && options.rtol == 0 ? default_rtol : options.rtol,
                  knots_of(interval, options.breakpoints),
                  options.resolution,
                  options.trusted.value_or(Range{-infinity, infinity}),
                  options.regularize,
                  options.max_evaluations};
  check_trusted(problem.trusted, problem.knots);
  return problem;
}

}  // namespace trigquad::detail::approx
