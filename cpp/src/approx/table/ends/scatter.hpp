// The noise of the samples that a law is fitted to.
#pragma once

#include <span>
#include <vector>

namespace trigquad::detail::table {

// σ, or if that is empty the scatter of the samples around a smooth curve. A σ that is far too low
// is scaled up. No sample counts as better than its rounding.
std::vector<double> noise_of(std::span<const double> x, std::span<const double> y,
                             std::span<const double> sigma);

// A steep law on a coarse grid looks like scatter. This lowers the noise to what log|y| shows over
// the law's own variable u, in which the law is straight.
void lower_to_scatter_of_logs(std::span<const double> u, std::span<const double> y,
                              std::span<double> noise);

}  // namespace trigquad::detail::table
