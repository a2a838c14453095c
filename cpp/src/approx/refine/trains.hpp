// A train of pulses or lines of one width grows too narrow for probes at a fixed ratio, at some
// distance. Where the mesh shows such a train, even probes follow it farther.
#pragma once

#include <vector>

#include "approx/refine/mesh.hpp"

namespace trigquad::detail::approx {

// The points that fill the gaps between the known ones, or none.
std::vector<double> probes_for_trains(const std::vector<Cell>& cells, const Known& known,
                                      const Problem& problem, const PerComponent& error_budget);

}  // namespace trigquad::detail::approx
