// The numbers that models are made of.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <cstdint>
#include <vector>

#include "trigquad/adaptive_types.hpp"

namespace trigquad::detail::model {

using Complex = std::complex<double>;
using PerComponent = std::vector<double>;

inline constexpr double eps = 0x1p-52;
// It stands for zero where a tolerance must be positive.
inline constexpr double tiny = 0x1p-1000;
// Fitting and integrating a piece err by this part of ∫|f|. The engine's tests hold it to 16·eps.
inline constexpr double rounding = 24 * eps;

// The spacing of the doubles at x.
inline double ulp(double x) { return std::nextafter(std::abs(x), infinity) - std::abs(x); }

// The greatest power of two that is at most x > 0, and the least that is at least x.
inline double power_of_two_below(double x) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(std::max(x, tiny)) >> 52 << 52);
}
inline double power_of_two_above(double x) {
  return power_of_two_below(x) == x ? x : 2 * power_of_two_below(x);
}

// As std::abs, which is slow for a real number too.
inline double modulus(Complex z) { return z.imag() == 0 ? std::abs(z.real()) : std::abs(z); }

// It falls from 1 to 0, smoothly to within rounding, as `part` goes from 0 to 1.
inline double step_down(double part) {
  return part <= 0 ? 1 : part >= 1 ? 0 : std::erfc(12 * (part - 0.5)) / 2;
}

}  // namespace trigquad::detail::model
