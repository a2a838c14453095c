// Fourier integrals of a Piecewise in long double, by methods of their own.
#pragma once

#include <complex>
#include <utility>

#include "base/piecewise.hpp"
#include "check.hpp"

using Exact = std::complex<long double>;

// The product of two doubles is held in two parts.
inline Exact exact_phase(double omega, double x) {
  const double high = omega * x, low = std::fma(omega, x, -high);
  return std::polar(1.0L, static_cast<long double>(high)) *
         std::polar(1.0L, static_cast<long double>(low));
}

// Σ c[k]·P_k(t)
inline long double legendre_sum(const double* c, std::size_t terms, long double t) {
  long double previous = 0, value = 1, sum = 0;
  for (std::size_t k = 0; k < terms; ++k) {
    sum += c[k] * value;
    previous = std::exchange(value, ((2 * k + 1) * t * value - k * previous) / (k + 1));
  }
  return sum;
}

// Fejér's first rule on [−1, 1].
struct FejerRule {
  static constexpr int size = 160;
  long double nodes[size], weights[size];

  FejerRule() {
    for (int j = 0; j < size; ++j) {
      const long double angle = pi * (j + 0.5L) / size;
      long double sum = 1;
      for (int m = 1; m <= size / 2; ++m) sum -= 2 * std::cos(2 * m * angle) / (4 * m * m - 1);
      nodes[j] = std::cos(angle);
      weights[j] = 2 * sum / size;
    }
  }
};
inline const FejerRule fejer;

inline Exact exact_panel(const double* c, std::size_t terms, double lower, double upper,
                         double omega) {
  const long double half = (static_cast<long double>(upper) - lower) / 2, z = omega * half;
  Exact sum = 0;
  if (std::abs(z) < (terms <= 4 ? 1 : 64)) {
    for (int j = 0; j < fejer.size; ++j) {
      const long double t = fejer.nodes[j];
      sum += fejer.weights[j] * legendre_sum(c, terms, t) * std::polar(1.0L, z * (1 + t));
    }
    return half * sum * exact_phase(omega, lower);
  }
  const Exact left = exact_phase(omega, lower), right = exact_phase(omega, upper);
  for (std::size_t k = 0; k < terms; ++k) {
    Exact term(0, -c[k] / z);
    for (std::size_t m = 0; m <= k; ++m) {
      sum += term * ((k + m) % 2 ? right + left : right - left);
      term *= Exact(0, (k - m) * (k + m + 1) / (2 * (m + 1) * z));
    }
  }
  return half * sum;
}

inline Exact exact_integral(const trigquad::detail::Piecewise& p, std::size_t signal,
                            double omega) {
  Exact sum = 0;
  for (std::size_t i = 0; i < p.size(); ++i) {
    sum += exact_panel(p.series(i, signal), p.terms, p.lower[i], p.upper[i], omega);
  }
  return sum * exact_phase(omega, p.origin);
}
