// The one measure of round-off: high differences of a few values that lie close together.
//
// Round-off is shown, not inferred from a fit that fails. Zoom in on the roughest place: a wave or
// a bump resolves into a smooth curve, while round-off stays as high down to the last few doubles.
#pragma once

#include <span>
#include <vector>

#include "approx/store.hpp"

namespace trigquad::detail::approx {

// The noise of each component over each sliver, of shape (slivers, components), or NaN. A sliver
// must be far narrower than f's features.
std::vector<double> measure_noise(Store& store, std::span<const Range> slivers);

struct RoundOff {
  PerComponent steps;    // their height, or 0 if the rounding of x and of the value explains them
  PerComponent heights;  // of f
  double of_x = 0;       // the part of f by which it changes from one double to the next

  // Of the worst component. It is NaN where f is 0 or not finite.
  double relative() const;
};

// The most values of f that it takes at one site.
inline constexpr std::size_t round_off_cost = 300;

// Somewhere in each site, whose ends may come in either order. They share the calls of f.
std::vector<RoundOff> find_round_off(Store& store, std::span<const Range> sites);

}  // namespace trigquad::detail::approx
