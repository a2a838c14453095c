// How the waves of a track end in the model, if no expansion carries them on.
#pragma once

#include "approx/ends/ends.hpp"
#include "approx/ends/waves/track.hpp"

namespace trigquad::detail::approx {

// The error of fading out a wave before this edge. `rest` is ∫|amplitude| from half the edge on.
Envelope faded_wave(double wavenumber, double edge, double rest);

// Ends the mesh as far out as the round-off of the phases allows, for a kernel to fade it out. It
// returns the error over the tail's budget, which is infinite if the track is too short.
double fade_out(const EndContext& context, const Side& side, const Track& track, End& end);

// Adds the error of each wave that has sunk into the round-off, and that no expansion has.
void count_waves_left_out(const Track& track, End& end);

}  // namespace trigquad::detail::approx
