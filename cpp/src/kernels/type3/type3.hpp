// The type-3 transform: sums of waves over scattered points, at scattered frequencies. See Lee and
// Greengard, "The type 3 nonuniform FFT and its applications" (2005).
#pragma once

#include <cstddef>
#include <span>

#include "base/view.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// The task to add Σ_j weights(s, j)·cos(ω_k·points[j]) to cosines(s, k), and the same for the sine.
// An empty view of sums is left out. No view is interleaved.
struct ScatteredSum {
  std::span<const double> points;  // in ascending order
  View<const double> weights;
  Frequencies frequencies;
  View<double> cosines, sines;
  int workers;

  View<double> sums(Parity parity) const { return parity == Parity::sine ? sines : cosines; }
};

// Within 1e-13 of Σ|weights|, as measured; that is not proved.
void add_scattered(const ScatteredSum& sum);

// cosines(j, k) = cos(ω_k·points[j]), and the same for the sine. An empty view is left out.
void tabulate(std::span<const double> points, Frequencies frequencies, View<double> cosines,
              View<double> sines, int workers);

}  // namespace trigquad::detail
