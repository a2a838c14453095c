// One signal at x = j·step, on its natural frequencies. That is nothing but a scaled DCT-I or
// DST-I: the commonest use of a table, and so short that any set-up would show.
#pragma once

#include <span>

namespace trigquad::detail::table {

// Whether each x[j] is within `limit` of j·step, rounded.
bool is_multiples_of(double step, std::span<const double> x, double limit);

// The trapezoid rule for samples at x = j·step, at the frequencies v[k] = k/(2·step·cells), which
// it writes too. There are cells + 1 of them, and no fewer than samples. An empty span is left out.
// False if a result overflows.
bool natural_grid(std::span<const double> y, double step, std::span<double> v,
                  std::span<double> cosines, std::span<double> sines, int workers);

}  // namespace trigquad::detail::table
