#include "transform/bessel/solve.hpp"

#include <algorithm>

#include "base/checks.hpp"
#include "transform/fourier/function/verdict.hpp"
#include "transform/rounds.hpp"

namespace trigquad::detail::bessel {
namespace {

// What the driver cannot know of the kernel.
Status status_at_all_k(const ModelState& state, const approx::Problem& problem,
                       std::span<const approx::End> ends, std::ostream* trace) {
  model::PerComponent tolerances;
  for (const double norm : state.sizes) {
    tolerances.push_back(problem.tolerance(norm));
    if (tolerances.back() < (kernel_rounding + 2 * model::rounding) * norm)
      return {Cause::below_rounding};
  }
  const auto is_chirp = [](const approx::End& end) {
    return end.beyond == approx::End::Beyond::chirp;
  };
  if (std::ranges::none_of(ends, is_chirp)) return {};
  return status_of_windows(summands_of(state.model), ends, tolerances, trace);
}

// The window of a chirp towards 0 makes up only for whole powers of x.
Status status_of_head(const Orders& orders, std::span<const approx::End> ends) {
  const auto is_whole = [](const Kernel& kernel) {
    return kernel.order_at_zero() == std::floor(kernel.order_at_zero());
  };
  for (const approx::End& end : ends) {
    if (end.beyond == approx::End::Beyond::chirp && !end.outward && end.breakpoint == 0 &&
        !std::ranges::all_of(orders.kernels(), is_whole))
      return end.blame(0);
  }
  return {};
}

TargetCheck check_targets(const Transform& transform, const approx::Problem& problem) {
  const std::span<const double> k = problem.weight.targets->wavenumbers();
  if (transform.diverges(k))
    return {Miss{std::size_t(std::ranges::find(k, 0) - k.begin()), infinity, problem.tolerance(0)},
            true};
  TargetCheck check{transform.first_miss(k)};
  if (!check.miss) return check;
  const std::size_t parts = transform.parts(), components = transform.state().model.components;
  require_memory(32.0 * double(transform.outputs() * k.size()), "the errors at k");
  std::vector<double> errors(transform.outputs() * k.size()), values(parts * errors.size());
  transform.errors(k, errors);
  if (problem.pointwise) transform.evaluate(k, values, 1);
  check.is_resonance =
      check.miss->error == infinity && !transform.state().model.errors[0].envelopes.empty();
  check.tolerances.assign(components * k.size(), infinity);
  for (std::size_t j = 0; j < errors.size(); ++j) {
    const double size = std::hypot(values[j * parts], parts == 2 ? values[2 * j + 1] : 0),
                 own = k[j % k.size()];
    const double asked = problem.pointwise ? pointwise_tolerance(problem, size, errors[j])
                                           : transform.tolerance(j / k.size(), own, 0);
    double& least = check.tolerances[j % check.tolerances.size()];
    least = std::min(least, asked / std::pow(own, transform.orders().power_of_k()));
  }
  return check;
}

}  // namespace

approx::Weight weight_of(const Orders& orders, std::span<const double> targets) {
  const std::vector<Kernel> kernels = orders.kernels();
  const Kernel& lowest = *std::ranges::min_element(kernels, {}, &Kernel::order);
  approx::Weight weight{.order_at_zero = lowest.order_at_zero(), .decay = lowest.decay()};
  if (!targets.empty()) {
    weight.targets.emplace(std::vector(targets.begin(), targets.end()), weight.order_at_zero,
                           weight.decay);
  }
  return weight;
}

approx::Problem problem_for(const Orders& orders, TransformOptions options) {
  orders.check();
  if (!options.interval) options.interval = Range{0, infinity};
  if (options.interval->lower < 0)
    reject("interval must not reach below x = 0, but begins at ", options.interval->lower);
  std::span<const double> targets;
  if (options.pointwise && !options.frequencies)
    reject("pointwise needs the k at which it is to hold");
  if (const auto& k = options.frequencies) {
    if (k->size() == 0) reject("k is empty; give one, or leave it out for all");
    if (!k->angular) reject("k has no factor of 2 pi, so it must be given as Frequencies::omega");
    check_k(k->values);
    require_memory(16.0 * double(k->size()), "k");
    targets = k->values;
  }
  return approx::make_problem(weight_of(orders, targets), options);
}

approx::Function times_power(approx::Function f, double power) {
  return [f = std::move(f), power,
          products = std::vector<double>()](std::span<const double> x) mutable {
    approx::Values values = f(x);
    const View<const double> own = values.view;
    products.resize(own.signals * own.length);
    const auto view =
        View<double>::of(products.data(), own.length, {own.signals / own.inner, own.inner});
    for (std::size_t s = 0; s < own.signals; ++s) {
      const double* from = own[s];
      double* to = view[s];
      // One factor at a time, as x² may underflow where the product does not.
      for (std::size_t j = 0; j < x.size(); ++j) {
        const double value = from[j * own.inner];
        to[j * own.inner] = power == 1   ? value * x[j]
                            : power == 2 ? value * x[j] * x[j]
                                         : value * std::pow(x[j], power);
      }
    }
    values.view = view;
    return values;
  };
}

ModelSolution solve(Orders orders, approx::Function f, TransformOptions options) {
  return solve(orders, std::move(f), problem_for(orders, options), {.trace = options.trace});
}

ModelSolution solve(Orders orders, approx::Function f, const approx::Problem& problem,
                    approx::DriverOptions options) {
  approx::Driver driver(times_power(std::move(f), orders.power_of_x()), problem, options);
  ModelSolution solution;
  std::unique_ptr<Transform> transform;
  const auto make = [&](approx::Outcome& outcome) {
    const model::PerComponent sizes =
        problem.pointwise ? model::PerComponent(outcome.model.components) : outcome.model.norm;
    transform =
        std::make_unique<Transform>(ModelState{std::move(outcome.model), problem.tol, problem.rtol,
                                               sizes, true, problem, std::move(outcome.layout)},
                                    orders);
    solution.outcome = std::move(outcome);
  };
  if (problem.weight.targets) {
    const auto check = [&](approx::Outcome& outcome) {
      return make(outcome), check_targets(*transform, problem);
    };
    const Verdict verdict = run_rounds(driver, check, make, options.trace);
    solution.status = verdict.status, solution.miss = verdict.miss;
  } else {
    approx::Outcome outcome = driver.run();
    make(outcome);
    solution.status = solution.outcome.status;
    if (solution.status.cause == Cause::none)
      solution.status = status_at_all_k(transform->state(), problem, transform->state().layout.ends,
                                        options.trace);
  }
  for (std::size_t c = 0; c < solution.outcome.errors.size(); ++c) {
    const double error = solution.outcome.errors[c], tolerance = transform->tolerance(c, 1, 0);
    if (c == 0 || error / tolerance > solution.worst_miss.first / solution.worst_miss.second)
      solution.worst_miss = {error, tolerance};
  }
  const Status of_head = status_of_head(orders, transform->state().layout.ends);
  if (of_head.cause != Cause::none) solution.status = of_head, solution.miss = {};
  if (solution.status.cause != Cause::none) {
    ModelState state = transform->state();
    state.has_met = false;
    for (model::EndErrors& errors : state.model.errors)
      errors.l1 += of_head.cause == Cause::none ? 0 : infinity;
    transform = std::make_unique<Transform>(std::move(state), std::move(orders));
  }
  solution.transform = std::move(transform);
  return solution;
}

}  // namespace trigquad::detail::bessel
