// The adaptive driver: from a function and a tolerance to an approximant. docs/pipeline.md explains
// its steps and its words.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "approx/approximant.hpp"
#include "approx/store.hpp"

namespace trigquad::detail::approx {

struct Outcome {
  Status status;
  // The best that there is. If no finite error can be given, it has no pieces, and nor has the
  // layout.
  Approximant approximant = {};
  Layout layout = {};
  // The least and the greatest |x| between which the resolution held.
  std::optional<Range> probed = {};
  // The stretches of x on which a law stands in for values of f that are unsound or untrusted.
  std::vector<Range> extrapolated = {};
  std::size_t evaluations = 0;
};

// An exception from f passes through. With an `earlier` layout, the new one has all its edges and
// its laws, so that a plan on it serves both functions.
Outcome approximate(Function f, Problem problem, const Layout* earlier = nullptr);

}  // namespace trigquad::detail::approx
