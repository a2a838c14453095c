#pragma once

#include <span>

namespace trigquad::detail {

// residuals[j] = x[j] − (start + j·step), without the rounding of the product or the sum. Returns
// the largest magnitude, or gives up and returns infinity at one over `limit`.
double lattice_residuals(std::span<const double> x, double start, double step, double limit,
                         std::span<double> residuals);

}  // namespace trigquad::detail
