// The C++ interface: arguments, results and messages.

#include "trigquad/approximate.hpp"

#include <algorithm>
#include <sstream>

#include "approx/chebyshev/request.hpp"
#include "approx/integrand.hpp"
#include "base/checks.hpp"
#include "kernels/chebyshev/interval.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad::chebyshev {

using namespace detail;
using namespace detail::series;

namespace {

constexpr std::size_t least_grid = 33;

void check_options(double tol, double rtol, std::size_t min_samples, std::size_t max_samples) {
  if (!(tol >= 0 && tol < infinity && rtol >= 0 && rtol < infinity)) {
    reject("tol and rtol must be finite and not negative, not ", tol, " and ", rtol);
  }
  const std::size_t least = std::max(min_samples, least_grid);
  if (max_samples < least || max_samples > max_ndct_terms) {
    reject("max_samples must be from ", least, " to ", max_ndct_terms, ", not ", max_samples);
  }
}

Series checked(Result result) {
  const auto [cause, place, detail] = result.status;
  if (cause == Cause::not_finite) reject("h is not finite at x = ", place);
  if (cause == Cause::diverges_at_point)
    reject("h is unbounded near x = ", place, ", and no integrable power fits it there");
  if (cause == Cause::norm_overflows)
    reject("the values of h are so large that their sums overflow");
  if (result.pieces.empty())
    reject("h has no limit at infinity and follows no power, as its values up to x = ", place,
           " show");
  Series series(std::move(result.pieces), result.batch);
  if (cause != Cause::none) throw ConvergenceError(result.status, std::move(series));
  return series;
}

std::string message(Status status, double error) {
  std::ostringstream text;
  text << "the error " << error << " misses the tolerance: ";
  if (status.cause == Cause::budget_spent) {
    text << "h is not resolved within max_samples";
  } else if (status.cause == Cause::noise) {
    text << "h is noisy near x = " << status.place;
  } else if (status.cause == Cause::slow_tail) {
    text << "h nears its limit too slowly";
  } else if (status.cause == Cause::round_off) {
    text << "h loses its digits before x = " << status.place
         << ", and no expansion fits it closely enough";
  } else {
    text << "rounding allows no better";
  }
  return text.str();
}

}  // namespace

ConvergenceError::ConvergenceError(Status status, Series result)
    : std::runtime_error(message(status, result.error())),
      status_(status),
      result_(std::move(result)) {}

Series approximate(const Integrand& h, Interval interval, const ApproximateOptions& options) {
  const IntervalMap map(interval);
  check_options(options.tol, options.rtol, options.min_samples, options.max_samples);
  check_workers(options.workers);
  return checked(expand_whole(function_of(h), {.shapes = {{map.lower, map.upper}},
                                               .tol = options.tol,
                                               .rtol = options.rtol,
                                               .min_samples = options.min_samples,
                                               .max_samples = options.max_samples,
                                               .workers = options.workers}));
}

Series piecewise(const Integrand& h, Interval interval, const PiecewiseOptions& options) {
  if (!(interval.lower < interval.upper)) reject("the interval must have lower < upper");
  check_options(options.tol, options.rtol, options.min_samples, options.max_samples);
  std::vector<double> edges{interval.lower, interval.upper};
  for (const double x : options.breakpoints) {
    if (!(interval.lower <= x && x <= interval.upper))
      reject("the breakpoint ", x, " is outside the interval");
    edges.push_back(x);
  }
  std::ranges::sort(edges);
  Request request{
      {}, options.tol, options.rtol, options.pointwise, options.min_samples, options.max_samples};
  for (std::size_t i = 1; i < edges.size(); ++i) {
    if (edges[i - 1] < edges[i]) request.shapes.push_back({edges[i - 1], edges[i]});
  }
  return checked(expand_in_pieces(function_of(h), request));
}

}  // namespace trigquad::chebyshev
