// When the grid of one piece among many is fine enough.
#pragma once

#include <optional>

#include "approx/chebyshev/trial.hpp"

namespace trigquad::detail::series {

// Of a piece's finest grid. Beyond it, cutting the piece is cheaper.
inline constexpr std::size_t last_degree = 256;
// A cusp between two nodes may hide an error of this many times the roughness.
inline constexpr double cusp_factor = 50;
// Roughness that falls less than this from one grid to the next has stalled.
inline constexpr double least_fall = 1.5;

// The fit, if the grid has reached the tolerance, rounding, or a noise that needs no test.
// `earlier_roughness` is that of the grid before, or infinite.
std::optional<Fit> settled(Store& store, const Trial& trial, const Reading& reading,
                           double earlier_roughness, double budget);

}  // namespace trigquad::detail::series
