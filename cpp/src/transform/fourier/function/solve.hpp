// From a function to its transform, and the verdict on that.
#pragma once

#include <memory>

#include "approx/driver.hpp"
#include "transform/fourier/function/transform.hpp"

namespace trigquad::detail {

struct SolveOptions {
  bool may_use_rule = false;  // the paper's, in place of the panels
  approx::DriverOptions driver = {};
};

struct Solution {
  // If the driver gave no model, it has the value 0 and an infinite error.
  std::unique_ptr<FunctionTransform> transform;
  Status status;
  bool fails_far_out = false;     // as the driver's Outcome says
  std::optional<Miss> miss = {};  // the first among the targets
};

// The interval is by default (0, ∞), or for Kind::fourier the whole line.
approx::Problem problem_for(Kind kind, TransformOptions options);

Solution solve(Kind kind, approx::Function f, const approx::Problem& problem,
               SolveOptions options = {});

// Of a model that the driver did not make. Evaluation reports an error that passes the tolerance
// only near some frequencies, and is no less than twice the error at all of them.
TransformState state_of(model::Model model, double tol, double rtol);

}  // namespace trigquad::detail
