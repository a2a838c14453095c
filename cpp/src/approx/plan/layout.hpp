// How a model was made from values of f, so that a plan can make one for another function.
#pragma once

#include <vector>

#include "approx/ends/end.hpp"

namespace trigquad::detail::approx {

struct Layout {
  std::vector<double> breakpoints;
  std::vector<double> lower, upper;  // of the mesh's panels
  std::vector<End> ends;
};

}  // namespace trigquad::detail::approx
