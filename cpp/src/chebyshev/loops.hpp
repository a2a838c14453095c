// The SIMD loops that evaluate a Chebyshev series.
#pragma once

#include <cstddef>

#include "chebyshev/interval.hpp"

namespace trigquad::detail {

struct ChebyshevLoops {
  using Recurrence = void (*)(const double* coefficients, std::size_t terms, const IntervalMap& map,
                              const double* x, std::size_t count, double* values);

  // False if a point is outside [lower, upper], or NaN.
  bool (*within)(const double* x, std::size_t count, double lower, double upper);

  // Both need at least one term. They take `block` points in the time of one.
  Recurrence clenshaw;
  Recurrence reinsch;
  std::size_t block;

  // arccos t. A point outside the interval gets the angle of the nearer end.
  void (*angles)(const IntervalMap& map, const double* x, std::size_t count, double* angles);
};

}  // namespace trigquad::detail
