#pragma once

#include <cstddef>

#include "base/angles/scale.hpp"

namespace trigquad::detail {

struct AngleLoops {
  // The nodes may be one of the outputs.
  void (*phases)(const double* nodes, std::size_t count, SplitFactor quarter_turns, double* cosines,
                 double* sines);
};

}  // namespace trigquad::detail
