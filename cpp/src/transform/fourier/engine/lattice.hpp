// Tables whose x are evenly spaced.
#pragma once

#include <span>

namespace trigquad::detail {

// residuals[j] = x[j] − (start + j·step), without the rounding of the product or the sum. Returns
// the largest magnitude, or gives up and returns infinity at one over `limit`.
double lattice_residuals(std::span<const double> x, double start, double step, double limit,
                         std::span<double> residuals);

// Whether each x[j] is within `limit` of j·step, rounded.
bool is_multiples_of(double step, std::span<const double> x, double limit);

// The trapezoid rule for samples at x = j·step, at the frequencies v[k] = k/(2·step·cells), which
// it writes too. There are cells + 1 of them, and no fewer than samples. An empty span is left out.
// False if a result overflows.
bool natural_grid(std::span<const double> y, double step, std::span<double> v,
                  std::span<double> cosines, std::span<double> sines, int workers);

}  // namespace trigquad::detail
