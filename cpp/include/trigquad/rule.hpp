// The quadrature rule of Plonka, Potts and Tasche for ∫₀^∞ f(x) cos(2πvx) dx and its sine twin.
// From the samples f(n/P), n = 0..N, with N = LP/2:
//
//   c(v) = f(0)/(2P) + (1/P) Σ_{n=1..N} f(n/P) cos(2πnv/P)
//   s(v) =             (1/P) Σ_{n=1..N} f(n/P) sin(2πnv/P)
#pragma once

#include <cstddef>
#include <span>

#include "trigquad/types.hpp"

namespace trigquad {

// Immutable; any number of threads may run one rule at once. Samples and values do not overlap.
class Rule {
 public:
  // P, the samples per unit length, and L, twice the sampled length, are even and positive.
  Rule(Parity parity, std::size_t P, std::size_t L);

  // N + 1: the number of samples, and of frequencies on a grid.
  std::size_t size() const { return P_ * L_ / 2 + 1; }

  // The values at v = j/L + shift, j = 0..N.
  void grid(std::span<const double> samples, std::span<double> values, double shift = 0,
            Batch batch = {}, int workers = 1) const;

  // The values at any frequencies, within eps·Σ|f(n/P)|/P.
  void evaluate(std::span<const double> samples, std::span<const double> frequencies,
                std::span<double> values, double eps = 1e-14, Batch batch = {},
                int workers = 1) const;

  // The same at angular frequencies, ω = 2πv.
  void evaluate_angular(std::span<const double> samples, std::span<const double> frequencies,
                        std::span<double> values, double eps = 1e-14, Batch batch = {},
                        int workers = 1) const;

 private:
  Parity parity_;
  std::size_t P_;
  std::size_t L_;
};

}  // namespace trigquad
