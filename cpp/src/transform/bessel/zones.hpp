// How the integral is split for the octave K ≤ k < 2K, where K is a power of two.
//
// With s = k/K and ξ = Kx, the kernel is K(sξ). A smooth window divides ξ into two zones:
//
// - In the near zone, the integral is a smooth function of s. See near_zone.hpp.
// - In the far zone, the kernel is a wave with a smooth amplitude, which makes the integral a sum
//   of a few Fourier integrals. If g is smooth there, it vanishes. See far_zone.hpp.
#pragma once

#include <cmath>
#include <span>

#include "model/model.hpp"
#include "transform/bessel/function.hpp"

namespace trigquad::detail::bessel {

using model::step_down;

// A wave loses none of its integral to a step that takes so many radians to fall.
inline constexpr double window_radians = 160;
// The least and the greatest k other than 0.
inline constexpr double least_k = 1e-100, greatest_k = 1e100;

struct Window {
  double start;  // in ξ

  // All orders of a transform share one.
  explicit Window(std::span<const Kernel> kernels) : start(0) {
    for (const Kernel& kernel : kernels)
      start = std::max(start, 16 * std::ceil(kernel.onset() / 16));
  }

  double end() const { return start + window_radians; }
  double near(double xi) const { return step_down((xi - start) / window_radians); }
  double far(double xi) const { return step_down((end() - xi) / window_radians); }
};

// The power of two at which the far zone has faded the tails out for this k. The nearer k is to one
// of their waves, the farther that is. It is 0 if they have no waves.
double end_of_waves(std::span<const model::Tail> tails, double k);

}  // namespace trigquad::detail::bessel
