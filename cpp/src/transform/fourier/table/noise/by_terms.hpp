// The variances of an interpolant's integrals, from independent errors of its samples.
//
// For each frequency it finds the derivative of the integral by every sample, in O(N), and sums
// their squares. Nothing cancels in that sum, and no table of N × M derivatives is ever held.
#pragma once

#include "approx/table/interpolant.hpp"
#include "transform/fourier/table/noise/moments.hpp"

namespace trigquad::detail::table {

// Past this ω·x, in radians, the quick reduction of angles is not enough.
inline constexpr double max_noise_angle = 0x1p44;

// As if the grid's origin were 0.
Moments moments_of_interpolant(const Interpolant& interpolant, const Waves& waves,
                               View<const double> variances);

}  // namespace trigquad::detail::table
