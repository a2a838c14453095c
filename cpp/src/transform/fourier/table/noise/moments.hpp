// The variances of an interpolant's integrals, from independent errors of its samples.
//
// For each frequency it finds the derivative of the integral by every sample, in O(N), and sums
// their squares. Nothing cancels in that sum, and no table of N × M derivatives is ever held.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "base/view.hpp"
#include "transform/fourier/table/spline.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// Past this ω·x, in radians, the quick reduction of angles is not enough.
inline constexpr double max_noise_angle = 0x1p44;

// An end of the interval lies in, or beyond, the panel that begins at `sample`. `map` takes that
// panel's two values and two curvatures to the value, in its first row, and the curvature there.
struct IntervalEnd {
  std::size_t sample;
  std::array<std::array<double, 4>, 2> map;
};

struct NoisyInterpolant {
  std::span<const double> edges;  // the ends of the interval, and the samples between them
  IntervalEnd lower, upper;
  const Curvatures* spline;      // null for the broken line
  View<const double> variances;  // of the samples; not interleaved
};

// An empty view is left out. `mixed`, the covariance of the two, needs both others.
struct NoiseMoments {
  View<double> cosine, sine, mixed;
};

// The frequencies are not negative. They are quickest in ascending order.
void noise_moments(const NoisyInterpolant& table, Frequencies frequencies, NoiseMoments result,
                   int workers);

}  // namespace trigquad::detail
