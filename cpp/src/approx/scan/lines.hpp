// Narrow lines. A probe that only grazes one sees a wing that may be far below the tolerance, while
// its top is far above. So whatever stands out of the probes' high differences, however faintly,
// is followed to its top. The mesh must then agree with the values there.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "approx/store.hpp"

namespace trigquad::detail::approx {

struct Line {
  double lower, upper;
  std::size_t component;
  double height;  // of the differences
};

// Among these known points, which ascend evenly in x or in its logarithm.
std::vector<Line> find_lines(const Known& known, std::span<const std::size_t> probes);

// Zooms in on each line until it is resolved, or turns out to be a jump or a kink.
void follow_lines(Store& store, std::vector<Line> lines);

}  // namespace trigquad::detail::approx
