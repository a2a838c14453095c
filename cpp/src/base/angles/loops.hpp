#pragma once

#include <cstddef>

#include "base/angles/scale.hpp"

namespace trigquad::detail {

struct AngleLoops {
  // False for a NaN too.
  bool (*all_within)(const double* values, std::size_t count, double limit);

  // For nodes within the factor's reach, which may be one of the outputs.
  void (*phases)(const double* nodes, std::size_t count, SplitFactor quarter_turns, double* cosines,
                 double* sines);
};

}  // namespace trigquad::detail
