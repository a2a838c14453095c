// How well samples on a Chebyshev grid resolve their function, and where their series may end.
// Every measure is the largest over the batch.
#pragma once

#include <cstddef>
#include <span>

#include "trigquad/types.hpp"

namespace trigquad::detail {

// "The top" is the last quarter of the coefficients.
struct Resolution {
  double scale = 0;        // max |h|
  double sensitivity = 0;  // max |x·dh/dx|, by which the rounding of a point is amplified
  double steepness = 0;    // max |dh/dθ|, by which that of an angle is
  double plateau = 0;      // the largest coefficient of the top
  double roughness = 0;    // the largest value that the top contributes on the grid
};

// From the values at the points x: the interpolant's coefficients, and the size of the top's
// contribution at each point. If anything overflows, the roughness is infinite.
Resolution survey(std::span<const double> x, std::span<const double> values, Batch batch,
                  std::span<double> coefficients, std::span<double> roughness, int workers);

struct Chop {
  std::size_t terms;  // that are kept
  double kept;        // the sum of their sizes
  double dropped;     // the largest value of the rest, on a grid twice as fine
};

// Drops terms from the end, as long as their excesses over `plateau` sum to at most `budget`.
Chop chop(std::span<const double> coefficients, Batch batch, double plateau, double budget,
          int workers);

}  // namespace trigquad::detail
