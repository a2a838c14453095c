// The adaptive driver: from a function, a tolerance and a weight to a model. docs/pipeline.md
// explains its five stages.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <ostream>
#include <vector>

#include "approx/plan/layout.hpp"
#include "approx/store.hpp"

namespace trigquad::detail::approx {

struct Outcome {
  Status status;
  // The best that there is. If no finite error can be given, it has no pieces, and nor has the
  // layout.
  Model model = {};
  PerComponent errors = {};  // of the model, under the weight
  Layout layout = {};
  // The least and the greatest |x| between which the resolution held.
  std::optional<Range> probed = {};
  // The stretches of x on which an expansion stands in for values that are invalid or untrusted.
  std::vector<Range> extrapolated = {};
  std::size_t evaluations = 0;
  // The status has its place so far out in a tail that some targets would not feel it.
  bool fails_far_out = false;
  bool has_guessed = false;  // the tolerances of a pointwise problem
};

struct DriverOptions {
  // The new layout has all the edges and expansions of this one, so that a plan on it serves both
  // functions.
  const Layout* earlier = nullptr;
  std::ostream* trace = nullptr;  // for the decisions of each stage
};

// An exception from f passes through.
class Driver {
 public:
  Driver(Function f, Problem problem, DriverOptions options = {});
  ~Driver();

  // Under targets the errors are cautious sums, and only the kernel can tell if they are met.
  Outcome run();
  // It goes on from the last outcome, with tolerances of shape (components, targets).
  Outcome run_for(std::span<const double> tolerances);

 private:
  class Passes;
  std::unique_ptr<Passes> passes_;
};

}  // namespace trigquad::detail::approx
