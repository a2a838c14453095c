// Runs the driver until a kernel finds the tolerance met at its targets. The driver's own sums are
// cautious, and the values that a relative tolerance refers to are known only after a first round.
#pragma once

#include <functional>
#include <optional>
#include <ostream>
#include <vector>

#include "approx/driver.hpp"

namespace trigquad::detail {

struct TargetCheck {
  std::optional<Miss> miss = {};  // the first
  bool is_resonance = false;
  // After a miss: those that are asked, of shape (components, targets). There are none if no
  // tolerance would help.
  std::vector<double> tolerances = {};
};

// For a value of this modulus and this error.
double pointwise_tolerance(const approx::Problem& problem, double size, double error);

struct Verdict {
  Status status;
  std::optional<Miss> miss = {};
};

// `check` makes a transform of each outcome, and may take its model and its layout. It is not asked
// about one that has no model, which `failed` gets instead.
Verdict run_rounds(approx::Driver& driver,
                   const std::function<TargetCheck(approx::Outcome&)>& check,
                   const std::function<void(approx::Outcome&)>& failed, std::ostream* trace);

}  // namespace trigquad::detail
