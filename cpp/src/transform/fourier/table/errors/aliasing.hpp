// The error of the plain sum on an even grid, judged by the table's own spectrum.
//
// That error is the aliases: the transform at frequencies past Nyquist's. Unless something hides
// between the samples, the spectrum is no higher there than just below. But at Nyquist's frequency
// itself two aliases meet, and may cancel. So the level is the largest modulus in a band below it,
// times a factor that is the larger the narrower the band. The band with the least level serves. So
// a wave counts for little as long as it leaves the top twentieth of the spectrum free, although no
// polynomial could follow it.
#pragma once

#include <numbers>
#include <vector>

#include "approx/table/grid.hpp"
#include "transform/fourier/table/waves.hpp"

namespace trigquad::detail::table {

// With fewer panels, the spectrum has no band to speak of.
inline constexpr std::size_t least_aliasing_panels = 32;

// For each signal on a grid that is nearly even, the size of its transform at Nyquist's frequency.
std::vector<double> alias_levels(const Grid& grid, View<const double> y, Parities parities,
                                 int workers);

// The share of that level at the angle ωh: of the nearest alias below π, and of the transform
// itself above. Any spectrum falls at least like that of a jump.
inline double alias_share(double angle) {
  constexpr double pi = std::numbers::pi;
  return pi / (angle < pi ? 2 * pi - angle : angle);
}

}  // namespace trigquad::detail::table
