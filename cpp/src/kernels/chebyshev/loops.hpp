// The SIMD loops that evaluate a Chebyshev series. Each returns false if a point is NaN or outside
// the interval; only the recurrences give a useful result there.
#pragma once

#include <cstddef>

#include "kernels/chebyshev/interval.hpp"

namespace trigquad::detail {

inline constexpr std::size_t piece_terms = 12;

// Each half of the interval in `count` pieces. With G = count²·gap, piece m is where m ≤ √G < m +
// 1, and its row holds a polynomial in G − (m² + m + ½). The rows of the upper half come first.
struct Pieces {
  const double* rows;
  std::size_t count;
};

struct ChebyshevLoops {
  using Recurrence = bool (*)(const double* coefficients, std::size_t terms, const IntervalMap& map,
                              const double* x, std::size_t count, double* values);

  // Both need at least one term. They take `block` points in the time of one.
  Recurrence clenshaw;
  Recurrence reinsch;
  std::size_t block;

  // The same at one point of the interval.
  using AtPoint = double (*)(const double* coefficients, std::size_t terms, const IntervalMap& map,
                             double x);
  AtPoint clenshaw_at;
  AtPoint reinsch_at;

  // arccos t.
  bool (*angles)(const IntervalMap& map, const double* x, std::size_t count, double* angles);

  bool (*pieces)(Pieces pieces, const IntervalMap& map, const double* x, std::size_t count,
                 double* values);
};

}  // namespace trigquad::detail
