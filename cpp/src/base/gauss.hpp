// Legendre polynomials and Gauss's rule on [−1, 1], in long double, for making tables.
#pragma once

#include <cmath>
#include <cstddef>
#include <numbers>

namespace trigquad::detail {

struct Legendre {
  long double value, slope;
};

// P_degree, strictly inside (−1, 1).
inline Legendre legendre(std::size_t degree, long double t) {
  long double previous = 0, value = 1;
  for (std::size_t k = 0; k < degree; ++k) {
    const long double next = ((2 * k + 1) * t * value - k * previous) / (k + 1);
    previous = value;
    value = next;
  }
  return {value, degree * (previous - t * value) / (1 - t * t)};
}

struct GaussNode {
  long double place, weight;
};

// In ascending order.
inline GaussNode gauss_node(std::size_t size, std::size_t index) {
  long double t = -std::cos(std::numbers::pi * (double(index) + 0.75) / (double(size) + 0.5));
  for (int step = 0; step < 5; ++step) {
    const auto [value, slope] = legendre(size, t);
    t -= value / slope;
  }
  const long double slope = legendre(size, t).slope;
  return {t, 2 / ((1 - t * t) * slope * slope)};
}

}  // namespace trigquad::detail
