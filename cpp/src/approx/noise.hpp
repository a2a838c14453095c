// Measures the noise of f along a ray, and fits the ramps on which it grows.
#pragma once

#include <span>
#include <vector>

#include "approx/ray.hpp"

namespace trigquad::detail::approx {

// Where its relative noise is above this, f is of no use.
inline constexpr double useless_noise = 1e-5;

// The noise in each component of f at each place, of shape (places, components), or NaN. It is the
// high differences of a few values that are a step apart, so a step must be far below f's scale.
std::vector<double> measure_noise(Store& store, std::span<const double> places,
                                  std::span<const double> steps);

// Steps relative to the distance. Noise is the same at both, and a wave is smooth at the finer.
// They are no powers of two, at which every value would be rounded alike.
struct NoiseSteps {
  double coarse, fine;
};
inline constexpr NoiseSteps plain_steps{1.618034 * 0x1p-13, 1.414214 * 0x1p-19};
// These see through a wave to about 1e4 radians.
inline constexpr NoiseSteps steps_for_waves{plain_steps.fine, 1.618034 * 0x1p-23};

// The distances on a ray at which these steps fit.
Range measurable_range(const Ray& ray, NoiseSteps steps);

// The values of f that it takes to measure the noise at one distance.
inline constexpr std::size_t noise_cost = 16;

// The ramps of all components, from their noise at these rungs, which ascend.
std::vector<Ramp> find_ramps(Store& store, const Ray& ray, std::span<const std::size_t> rungs,
                             NoiseSteps steps);

}  // namespace trigquad::detail::approx
