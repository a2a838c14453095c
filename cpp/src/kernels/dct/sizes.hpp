// Lengths and their factors.
#pragma once

#include <cstddef>

namespace trigquad::detail {

// Whether no prime factor of n exceeds `limit`.
bool is_smooth(std::size_t n, std::size_t limit);

// The least number ≥ n with no prime factor above 5.
std::size_t next_smooth(std::size_t n);

}  // namespace trigquad::detail
