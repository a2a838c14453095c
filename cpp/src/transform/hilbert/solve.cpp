#include "transform/hilbert/solve.hpp"

#include <cmath>

#include "base/checks.hpp"
#include "transform/model/moments.hpp"

namespace trigquad::detail::hilbert {
namespace {

// The tolerance is asked between these distances from each breakpoint, in scales of f. Its points
// are this ratio apart, so that they fall on no round number.
constexpr double nearest = 1.0 / 32, farthest = 100, ratio = 1.2345678901;

approx::Problem problem_for(Symmetry symmetry, TransformOptions options) {
  if (!options.interval)
    options.interval = Range{symmetry == Symmetry::none ? -infinity : 0, infinity};
  if (symmetry != Symmetry::none && options.interval->lower < 0)
    reject("with a symmetry, interval must not reach below x = 0, but begins at ",
           options.interval->lower);
  if (options.frequencies || options.pointwise) reject("a Hilbert transform has no frequencies");
  return approx::make_problem(
      {.order_at_zero = symmetry == Symmetry::odd ? 1.0 : 0.0, .decay = 1, .is_local = true},
      options);
}

// Each head has half of the way to the next breakpoint.
double last_distance(const approx::End& head, const approx::Layout& layout) {
  const auto own = std::ranges::find(layout.breakpoints, head.breakpoint);
  return std::min(head.distance(own[head.sign]) / 2, farthest * head.scale);
}

std::vector<double> checked_points(const approx::Layout& layout) {
  std::vector<double> y;
  for (const approx::End& head : layout.ends) {
    if (head.outward) continue;
    const double last = last_distance(head, layout);
    for (double distance = ratio * nearest * head.scale; distance < last; distance *= ratio)
      y.push_back(head.place(distance));
  }
  return y;
}

// The largest |f| on the panels that reach between the points.
model::PerComponent heights_of(const model::Model& model, const approx::Layout& layout) {
  model::PerComponent heights(model.components);
  const GaussRule& rule = gauss_rule(0);
  for (const approx::End& head : layout.ends) {
    if (head.outward) continue;
    const double last = last_distance(head, layout);
    const Range x = head.between(nearest * head.scale, last);
    for (const model::Pieces& pieces : model.pieces) {
      const auto [first, end] = panels_in(pieces.series, x);
      for (std::size_t i = first; i < end; ++i) {
        for (std::size_t s = 0; s < pieces.series.signals; ++s) {
          approx::PanelArray values;
          values_on(pieces.series, i, s, part_in(pieces.series, i, x), rule, values.data());
          double& height = heights[s / model.parts % model.components];
          for (const double value : values) height = std::max(height, std::abs(value));
        }
      }
    }
  }
  return heights;
}

}  // namespace

ModelSolution solve(Symmetry symmetry, approx::Function f, TransformOptions options) {
  const approx::Problem problem = problem_for(symmetry, options);
  approx::Outcome outcome = approx::Driver(std::move(f), problem, {.trace = options.trace}).run();
  const model::PerComponent heights = heights_of(outcome.model, outcome.layout);
  const bool has_model = !outcome.model.pieces.empty();
  auto transform = std::make_unique<Transform>(
      ModelState{std::move(outcome.model), problem.tol, problem.rtol, heights}, symmetry);
  ModelSolution solution{nullptr, has_model ? transform->failure() : outcome.status};
  if (solution.status.cause == Cause::none) {
    const std::vector<double> y = checked_points(outcome.layout);
    if (const std::optional<Miss> miss = transform->first_miss(y)) {
      if (options.trace)
        *options.trace << "kernel    refused: at y = " << y[miss->index] << " the error is "
                       << miss->error << '\n';
      solution.status =
          outcome.status.cause == Cause::none ? Status{Cause::below_rounding} : outcome.status;
      solution.worst_miss = {miss->error, miss->tolerance};
    }
  }
  if (solution.status.cause != Cause::none) {
    ModelState state = transform->state();
    state.has_met = false;
    transform = std::make_unique<Transform>(std::move(state), symmetry);
  }
  solution.transform = std::move(transform), solution.outcome = std::move(outcome);
  return solution;
}

}  // namespace trigquad::detail::hilbert
