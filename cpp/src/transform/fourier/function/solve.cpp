#include "transform/fourier/function/solve.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "base/memory.hpp"
#include "transform/fourier/function/verdict.hpp"

namespace trigquad::detail {
namespace {

TransformState state_for(const approx::Problem& problem, approx::Outcome& outcome,
                         std::optional<ScaledRule> rule = {}) {
  model::PerComponent tolerances;
  for (const double norm : outcome.model.norm)
    tolerances.push_back(problem.tolerance(problem.pointwise ? 0 : norm));
  TransformState state{summands_of(std::move(outcome.model), problem.weight),
                       std::move(rule),
                       problem,
                       std::move(outcome.layout),
                       outcome.probed,
                       std::move(outcome.extrapolated),
                       outcome.evaluations,
                       0};
  Summands& made = state.summands;
  if (state.rule) made.pieces.clear();
  for (std::size_t c = 0; c < made.components; ++c) {
    // An error that passes the tolerance only near some frequencies is left to error_at.
    const double largest = made.errors[c].largest(), error = outcome.errors[c];
    const bool is_met_in_part = error <= tolerances[c] || problem.weight.targets;
    const bool is_uneven = !made.windows.empty() || (!(largest <= tolerances[c]) && is_met_in_part);
    state.error = std::max(state.error, is_uneven || std::isnan(largest) ? infinity : largest);
    if (!(error / tolerances[c] <= state.worst_miss.first / state.worst_miss.second))
      state.worst_miss = {error, tolerances[c]};
  }
  state.tolerances = std::move(tolerances);
  return state;
}

// The result of a failure has been reported as a whole, and not frequency by frequency.
Solution solution(TransformState state, Status status, bool fails_far_out,
                  std::optional<Miss> miss = {}) {
  if (status.cause != Cause::none) state.tolerances.clear();
  return {std::make_unique<FunctionTransform>(std::move(state)), status, fails_far_out, miss};
}

Solution at_all_frequencies(Kind kind, approx::Outcome outcome, const approx::Problem& problem,
                            const SolveOptions& options) {
  std::optional<ScaledRule> rule;
  if (options.may_use_rule && kind != Kind::fourier)
    rule = rule_for(kind == Kind::sine ? Parity::sine : Parity::cosine, problem, outcome);
  TransformState state = state_for(problem, outcome, std::move(rule));
  if (outcome.status.cause == Cause::none) {
    outcome.status = status_of_windows(state.summands, state.layout.ends, state.tolerances,
                                       options.driver.trace);
  }
  return solution(std::move(state), outcome.status, outcome.fails_far_out);
}

Solution at_targets(Kind kind, approx::Driver& driver, const approx::Problem& problem,
                    std::ostream* trace) {
  std::unique_ptr<FunctionTransform> transform;
  const auto make = [&](approx::Outcome& outcome) {
    transform = std::make_unique<FunctionTransform>(state_for(problem, outcome));
  };
  const auto check = [&](approx::Outcome& outcome) {
    return make(outcome), check_targets(kind, *transform);
  };
  const auto [status, miss] = run_rounds(driver, check, make, trace);
  if (status.cause == Cause::none) return {std::move(transform), {}};
  return solution(transform->whole_state(), status, false, miss);
}

}  // namespace

approx::Problem problem_for(Kind kind, TransformOptions options) {
  if (!options.interval) options.interval = Range{kind == Kind::fourier ? -infinity : 0, infinity};
  approx::Weight weight = weight_of(kind);
  if (options.pointwise && !options.frequencies)
    reject("pointwise needs the frequencies at which it is to hold");
  if (const auto& given = options.frequencies) {
    const char* name = given->angular ? "omega" : "v";
    if (given->size() == 0) reject(name, " is empty; give a frequency, or leave it out for all");
    check_frequencies(*given);
    require_memory(16.0 * double(given->size()), "the frequencies");
    std::vector<double> omega(given->values.begin(), given->values.end());
    if (!given->angular) {
      for (double& each : omega) each = std::clamp(each * given->to_radians(), -1e308, 1e308);
    }
    weight.targets.emplace(std::move(omega), weight.order_at_zero);
  }
  return approx::make_problem(std::move(weight), options);
}

TransformState state_of(model::Model model, double tol, double rtol) {
  const model::PerComponent norm = model.norm;
  TransformState state{.summands = summands_of(std::move(model)), .error = 0};
  for (std::size_t c = 0; c < norm.size(); ++c) {
    const ErrorCurve& curve = state.summands.errors[c];
    const double asked = std::max(tol, rtol * norm[c]);
    state.tolerances.push_back(std::max(asked, 2 * curve.level));
    state.error =
        std::max(state.error, curve.largest() <= state.tolerances[c] ? curve.largest() : infinity);
    if (curve.level / asked > state.worst_miss.first / state.worst_miss.second)
      state.worst_miss = {curve.level, asked};
  }
  return state;
}

Solution solve(Kind kind, approx::Function f, const approx::Problem& problem,
               SolveOptions options) {
  approx::Driver driver(std::move(f), problem, options.driver);
  if (problem.weight.targets) return at_targets(kind, driver, problem, options.driver.trace);
  return at_all_frequencies(kind, driver.run(), problem, options);
}

}  // namespace trigquad::detail
