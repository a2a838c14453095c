// Lengths and their factors.
#pragma once

#include <cstddef>

#include "trigquad/types.hpp"

namespace trigquad::detail {

// N: the transform is a DFT of the even or odd extension, whose period is 2N.
constexpr std::size_t half_period(Parity parity, std::size_t size) {
  return parity == Parity::cosine ? size - 1 : size + 1;
}

constexpr std::size_t transform_size(Parity parity, std::size_t N) {
  return parity == Parity::cosine ? N + 1 : N - 1;
}

// Whether no prime factor of n exceeds `limit`.
bool is_smooth(std::size_t n, std::size_t limit);

// The least number ≥ n with no prime factor above 5.
std::size_t next_smooth(std::size_t n);

}  // namespace trigquad::detail
