// How the engine spends a signal's allowance.
#pragma once

#include <cstddef>

#include "base/double_double.hpp"
#include "transform/fourier/engine/bands.hpp"
#include "transform/fourier/engine/engine.hpp"

namespace trigquad::detail {

inline constexpr double dropped_joint_share = 0.4;
inline constexpr double dropped_term_share = 0.1;  // the last terms of what is kept
inline constexpr double ndct_share = 0.25;
// For rounding beyond what Engine promises: of panels that are integrated by parts before they are
// wide, and of those on a grid.
inline constexpr double early_rounding_share = 0.12, grid_rounding_share = 0.12;
// The rest is room for the rounding of the planner's own sums.
static_assert(dropped_joint_share + dropped_term_share + ndct_share + early_rounding_share +
                  grid_rounding_share <
              0.999);

// What is no larger than this times a panel's own height is dropped at no charge, as rounding.
inline constexpr double joint_noise = 2 * unit_roundoff, term_noise = unit_roundoff;

// The least allowance at any frequency of the band.
double allowance_in(const Allowance& allowance, std::size_t signal, OctaveBand band);

// A bound of the rounding that a grid adds to one panel, as Engine promises it.
double grid_rounding(const Piecewise& function, std::size_t panel, std::size_t signal);

}  // namespace trigquad::detail
