// Looks closely at panels that halving does not help: is it a singularity, or noise?
//
// Each search takes all its panels at once, so that they share the calls of f. `units` are what
// counts as 1 in each component.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "approx/refine/panel.hpp"

namespace trigquad::detail::approx {

// The most values of f that a search for a break or for a peak usually takes in one panel.
inline constexpr std::size_t search_cost = 200;

// The double in or next to each narrow panel at which |f| has a sharp peak, or NaN.
std::vector<double> find_peaks(Store& store, std::span<const Range> panels,
                               const PerComponent& units);

// Of shape (panels, components): whether a sliver of the panel is as rough as the whole.
std::vector<bool> find_noise(Store& store, std::span<const Panel* const> panels);

}  // namespace trigquad::detail::approx
