// Chebyshev approximation of a function, with an estimate of the largest error.
//
//   const auto p = trigquad::chebyshev::piecewise([](double x) { return std::abs(x - 0.3); });
//   p(0.5), p.error(), p.integral(), p.roots()
#pragma once

#include <cstddef>
#include <stdexcept>
#include <vector>

#include "trigquad/adaptive_types.hpp"
#include "trigquad/integrand.hpp"
#include "trigquad/series.hpp"

namespace trigquad::chebyshev {

struct ApproximateOptions {
  // The error is at most the larger of tol and rtol·max|h|. If both are 0, the aim is rounding.
  double tol = 0;
  double rtol = 0;
  // The first and the finest grid. A feature that leaves no trace on any sample is missed.
  std::size_t min_samples = 33;
  std::size_t max_samples = (1 << 18) + 1;
  int workers = 1;
};

struct PiecewiseOptions {
  double tol = 0;
  double rtol = 0;
  // Where h is known to be rough. Others are found.
  std::vector<double> breakpoints = {};
  // rtol is relative to |h(x)| at each x, except close to a zero of h.
  bool pointwise = false;
  // The probes that are spread over the interval, and about the most values of h in all.
  std::size_t min_samples = 400;
  std::size_t max_samples = 1 << 19;
};

// Both throw std::invalid_argument where h is not finite, but a lone NaN such as 0/0 does no harm.

// One series, for a smooth h.
Series approximate(const Integrand& h, Interval interval = {},
                   const ApproximateOptions& options = {});

// As many as it takes. h may have integrable singularities. An end may be infinite, if h has a
// limit or follows a power there. Where h is unbounded, the tolerance grows with that power.
Series piecewise(const Integrand& h, Interval interval = {}, const PiecewiseOptions& options = {});

// A tolerance was missed.
class ConvergenceError : public std::runtime_error {
 public:
  ConvergenceError(Status status, Series result);

  Status status() const { return status_; }
  // The best there is, with its honest error.
  const Series& result() const { return result_; }

 private:
  Status status_;
  Series result_;
};

}  // namespace trigquad::chebyshev
