// Series on as many pieces as it takes. All open pieces advance together, so that they share the
// calls of h. In each round, a piece
//
// 1. is done, if its grid resolves h to the tolerance, to rounding or to h's own noise;
// 2. or gets a grid twice as fine, up to a limit;
// 3. or is searched for breaks, and cut at them;
// 4. or, with a break only at an end, gets a logarithmic variable there;
// 5. or is halved.
#pragma once

#include <vector>

#include "approx/chebyshev/outline.hpp"

namespace trigquad::detail::series {

struct Split {
  Result result;
  // The work has stopped because the values of h are not enough at these places.
  std::vector<double> hard_breakpoints = {};
};

// `probes` go with the first grids. No round-off at one of the `tried` breakpoints stops the work.
Split split(Store& store, Store& scouts, const Request& request, const Outline& outline,
            std::span<const double> tried, std::vector<double> probes);

}  // namespace trigquad::detail::series
