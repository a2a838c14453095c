// Ends the mesh in a wave whose wavenumber changes without end. The mesh follows it through
// thousands of radians, over which an oscillating kernel can fade it out.
#pragma once

#include "approx/ends/ends.hpp"
#include "approx/ends/rest.hpp"

namespace trigquad::detail::approx {

// A plain panel costs this many values of f, with its edges.
inline constexpr double values_per_panel = 26;

void end_in_chirp(const EndContext& context, const Side& side, const Rest& rest,
                  const Oscillation& chirp, End& tail);

// For a side with a `head_chirp`.
void begin_in_chirp(const EndContext& context, const Side& side, End& head);

}  // namespace trigquad::detail::approx
