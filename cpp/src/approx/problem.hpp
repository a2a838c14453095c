// The problem that the driver solves, and how its tolerance is shared out.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "approx/weight.hpp"

namespace trigquad::detail::approx {

// Fast evaluation, the tails together and the heads together each get this part of the budget.
inline constexpr double share = 1.0 / 16;
// If x·|f| falls more slowly than this power of x, ∫|f| diverges, or might as well for doubles.
inline constexpr double least_power = 0.02;
// With a larger error than this part of ∫|f|, f is unresolved and an estimate is a mere guess.
inline constexpr double coarsest = 1e-4;

struct Problem {
  Weight weight;
  double tol, rtol;
  // The ends, the user's points and 0 if it is inside, in order. No panel spans one.
  std::vector<double> breakpoints;
  std::optional<double> resolution;
  Range trusted;
  bool regularize;
  std::size_t max_evaluations;
  // At each of the weight's targets, rtol is relative to the value there.
  bool pointwise = false;
  // A tail that is smooth at this distance may be faded out from there on.
  double horizon = infinity;
  // The targets' tolerances are a guess, which the first mesh follows. It is refined only so far as
  // to give the values a few digits.
  bool has_guessed = false;
  // Under a local kernel tol is a height, and this is the least scale of f.
  double length = 1;

  // The point of the interval that is nearest to 0. The scales of f are distances from it.
  double centre() const { return std::clamp(0.0, breakpoints.front(), breakpoints.back()); }

  double tolerance(double norm) const { return std::max({tol * length, 2 * tiny, rtol * norm}); }
  bool has_target_tolerances() const { return weight.targets && weight.targets->has_tolerances(); }

  // The error to work towards, given ∫|f|. It leaves a margin, because ∫|f| is an estimate too.
  double error_budget(std::size_t component, double norm, bool thrifty = false) const {
    if (has_target_tolerances()) return 0.9 * weight.targets->least_tolerance(component);
    const double budget = 0.9 * tolerance(norm);
    return std::max(thrifty ? budget : std::min(budget, coarsest * norm), rounding * norm + tiny);
  }

  // Whether the tolerance is so near rounding that f is best resolved to rounding everywhere. The
  // error is then smooth, which an oscillating kernel cancels.
  bool polishes(double norm) const {
    return !weight.targets && norm > 0 && (weight.is_local || tolerance(norm) <= 2e-12 * norm);
  }
};

// When polishing, what is not rounding is brought down to this part of the budget.
inline constexpr double polished_share = 1e-6;

// The options must have an interval. It throws std::invalid_argument if they make no sense.
// The weight has the targets, if the options have any.
Problem make_problem(Weight weight, const TransformOptions& options);

}  // namespace trigquad::detail::approx
