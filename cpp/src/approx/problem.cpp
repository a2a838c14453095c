#include "approx/problem.hpp"

#include <cmath>

#include "base/checks.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr double default_rtol = 1e-10;
// Of a finite end or a breakpoint other than 0. Grids and phases need the rest of the range.
constexpr double smallest_breakpoint = 1e-200, largest_breakpoint = 1e200;
constexpr double finest_resolution = 1e-6, coarsest_resolution = 1;

void check_tolerance(const char* name, double value) {
  if (!std::isfinite(value)) reject(name, " must be finite, not ", value);
  if (value < 0) reject(name, " must be positive, not ", value);
}

void check_range(const char* name, Range range) {
  if (range.lower < range.upper) return;
  reject(name, " must be (a, b) with a < b, not (", range.lower, ", ", range.upper, ")");
}

std::vector<double> breakpoints_of(Range interval, std::vector<double> breakpoints) {
  const auto [lower, upper] = interval;
  breakpoints.insert(breakpoints.end(), {lower, upper});
  if (lower < 0 && 0 < upper) breakpoints.push_back(0);
  for (const double breakpoint : breakpoints) {
    if (!(lower <= breakpoint && breakpoint <= upper)) {
      reject("breakpoints has ", breakpoint, ", outside the interval (", lower, ", ", upper,
             "); drop it");
    }
    const double size = std::abs(breakpoint);
    if ((0 < size && size < smallest_breakpoint) ||
        (largest_breakpoint < size && size < infinity)) {
      reject("interval and breakpoints must be 0, infinite or between ", smallest_breakpoint,
             " and ", largest_breakpoint, " in size, not ", breakpoint, "; rescale x");
    }
  }
  std::ranges::sort(breakpoints);
  breakpoints.erase(std::unique(breakpoints.begin(), breakpoints.end()), breakpoints.end());
  return breakpoints;
}

// Only the two ends of the interval can be extrapolated.
void check_trusted(Range trusted, const std::vector<double>& breakpoints) {
  check_range("trusted", trusted);
  if (trusted.upper <= breakpoints.front() || breakpoints.back() <= trusted.lower) {
    reject("trusted (", trusted.lower, ", ", trusted.upper, ") lies outside the interval (",
           breakpoints.front(), ", ", breakpoints.back(), ")");
  }
  for (std::size_t i = 1; i + 1 < breakpoints.size(); ++i) {
    if (trusted.lower < breakpoints[i] && breakpoints[i] < trusted.upper) continue;
    reject("trusted (", trusted.lower, ", ", trusted.upper,
           ") must reach past x = ", breakpoints[i],
           " on both sides, as past every breakpoint and past 0 inside the interval");
  }
}

}  // namespace

Problem make_problem(Weight weight, const TransformOptions& options) {
  check_tolerance("tol", options.tol);
  check_tolerance("rtol", options.rtol);
  const Range interval = options.interval.value();
  check_range("interval", interval);
  const double resolution = options.resolution.value_or(coarsest_resolution);
  if (!(finest_resolution <= resolution && resolution <= coarsest_resolution)) {
    reject("resolution must be from ", finest_resolution, " to ", coarsest_resolution, ", not ",
           resolution);
  }
  if (options.max_evaluations == 0) reject("max_evaluations must be at least 1, not 0");
  Problem problem{std::move(weight),
                  options.tol,
                  options.tol == 0 && options.rtol == 0 ? default_rtol : options.rtol,
                  breakpoints_of(interval, options.breakpoints),
                  options.resolution,
                  options.trusted.value_or(Range{-infinity, infinity}),
                  options.regularize,
                  options.max_evaluations,
                  options.pointwise};
  check_trusted(problem.trusted, problem.breakpoints);
  return problem;
}

}  // namespace trigquad::detail::approx
