// Lengths and their factors.
#pragma once

#include <cstddef>

namespace trigquad::detail {

// Whether no prime factor of n exceeds `limit`.
bool is_smooth(std::size_t n, std::size_t limit);

// Whether each output of a DCT-I or DST-I of this half period, planned automatically, is within the
// worst case that docs/kernels.md derives. Certificates rest on it, so it is no speed setting: the
// count holds for Cooley–Tukey steps up to this radix, and for no convolution.
inline constexpr std::size_t max_bounded_radix = 13;
inline bool has_bounded_rounding(std::size_t N) { return is_smooth(N, max_bounded_radix); }

// The least number ≥ n with no prime factor above 5.
std::size_t next_smooth(std::size_t n);

}  // namespace trigquad::detail
