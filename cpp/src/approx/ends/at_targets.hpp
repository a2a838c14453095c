// The two treatments of an end that only known targets allow. Neither needs an expansion, or any
// value of f beyond the mesh.
#pragma once

#include "approx/ends/ends.hpp"

namespace trigquad::detail::approx {

// Leaves out a head at 0 in which f is wild, by round-off or a singularity, as far as the kernel's
// zero hides it. It says whether it did.
bool cut_under_kernel(const EndContext& context, const Side& side, End& head);

// ∫|f| between each two known values in such a head, and within the innermost.
std::vector<Stretch> stretches_in(const End& head, const Known& known, std::size_t component);

// Whether a tail is faded out before the end of f's values, past the horizon.
bool is_faded_at_limit(const Problem& problem, const End& tail);

// Whether the mesh allows that: f has no wave in the last two doublings, and is not on its way up
// to a peak further out.
bool is_calm_at_edge(Store& store, const End& tail, std::span<const Panel* const> mesh,
                     const PerComponent& budget);

}  // namespace trigquad::detail::approx
