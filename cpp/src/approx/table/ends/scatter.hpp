// The noise of the samples that a law is fitted to.
#pragma once

#include <span>
#include <vector>

namespace trigquad::detail::table {

// σ, or if that is empty the scatter of the samples around a smooth curve. A σ that is far too low
// is scaled up. No sample counts as better than its rounding.
// The curve is in x and y, or else in log|y| and the law's own variable u.
std::vector<double> noise_of(std::span<const double> x, std::span<const double> u,
                             std::span<const double> y, std::span<const double> sigma);

}  // namespace trigquad::detail::table
