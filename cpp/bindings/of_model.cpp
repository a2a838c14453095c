#include "approx/plan/check.hpp"
#include "callback.hpp"
#include "driver_call.hpp"
#include "stored.hpp"
#include "transform/bessel/plan.hpp"
#include "transform/hilbert/solve.hpp"

namespace trigquad::bindings::of_model_topic {
namespace {

namespace bessel = detail::bessel;
using detail::ModelTransform;
using Own = const ModelTransform&;
using Made = std::unique_ptr<ModelTransform>;

// The report, and the error and the tolerance of the component that misses it by most.
template <class Solve>
py::tuple run_driver(const py::object& sample, const Solve& solve) {
  Callback callback(sample);
  detail::ModelSolution solution = [&] {
    const WithoutGil unlocked;
    return solve(callback.function());
  }();
  py::object missed = py::none();
  if (const auto& miss = solution.miss) {
    const detail::approx::Problem& problem = *solution.transform->state().problem;
    missed = py::make_tuple(problem.weight.targets->wavenumbers()[miss->index], miss->error,
                            miss->tolerance, problem.pointwise);
  }
  const detail::approx::Outcome& outcome = solution.outcome;
  return py::make_tuple(report(py::cast(std::move(solution.transform)), solution.status,
                               outcome.fails_far_out, missed, outcome.probed, outcome.extrapolated),
                        solution.worst_miss);
}

template <class Kernel, class Solve>
py::tuple solved(const py::object& sample, const Kernel& kernel, const py::tuple& request,
                 const Solve& solve) {
  const DriverCall call(request);
  const py::tuple result = run_driver(sample, [&](detail::approx::Function f) {
    return solve(kernel, std::move(f), call.options);
  });
  call.write_trace();
  return result;
}

Made load_bessel(const py::dict& saved, bool is_spherical, std::vector<double> values) {
  const bessel::Orders orders{is_spherical, std::move(values)};
  orders.check();
  detail::ModelState state = stored::load_model_state(saved);
  detail::check_half_line(state.model);
  if (auto& problem = state.problem) {
    const auto& targets = problem->weight.targets;
    const std::span<const double> k = targets ? targets->wavenumbers() : std::span<const double>{};
    bessel::check_k(k);
    problem->weight = bessel::weight_of(orders, k);
  }
  detail::approx::check_nodes(state.problem, state.layout);
  detail::check_range(state.layout.lower.empty() ||
                          (state.layout.breakpoints[0] >= 0 && state.layout.lower[0] >= 0),
                      "nodes.lower");
  return std::make_unique<bessel::Transform>(std::move(state), orders);
}

std::unique_ptr<bessel::Plan> make_plan(Own transform, const Array<double>& k) {
  const WithoutGil unlocked;
  const auto& own = dynamic_cast<const bessel::Transform&>(transform);
  return std::make_unique<bessel::Plan>(own.orders(), own.state(), readable(k));
}

std::span<const double> checked(Own transform, const Array<double>& points) {
  transform.check_points(readable(points));
  return readable(points);
}

// False, with nothing done, if the integral diverges at one of the points.
bool evaluate(Own transform, const Array<double>& points, py::array& out, int workers) {
  if (transform.diverges(checked(transform, points))) return false;
  const std::span<double> numbers = numbers_of(out);
  const WithoutGil unlocked;
  transform.evaluate(readable(points), numbers, workers);
  return true;
}

void errors(Own transform, const Array<double>& points, py::array& out) {
  const std::span<double> numbers = numbers_of(out);
  const WithoutGil unlocked;
  transform.errors(checked(transform, points), numbers);
}

// Its index, its error and its tolerance. The points have been checked.
std::optional<std::tuple<std::size_t, double, double>> first_miss(Own transform,
                                                                  const Array<double>& points) {
  const WithoutGil unlocked;
  const std::optional<Miss> miss = transform.first_miss(readable(points));
  if (!miss) return {};
  return std::tuple(miss->index, miss->error, miss->tolerance);
}

void define(py::module_& module) {
  py::class_<ModelTransform>(module, "Transform")
      .def("state", [](Own own) { return stored::save(own.state()); })
      .def("summary",
           [](Own own) { return py::make_tuple(own.error(), own.outputs(), own.parts() == 2); })
      .def("evaluate", evaluate)
      .def("errors", errors)
      .def("first_miss", first_miss)
      .def("diverges", [](Own own, const Array<double>& k) { return own.diverges(readable(k)); })
      .def("has_layout", [](Own own) { return !own.state().layout.lower.empty(); });
  py::class_<bessel::Plan, detail::KernelPlan>(module, "Plan")
      .def(py::init(&make_plan))
      .def("state",
           [](const bessel::Plan& plan) {
             const detail::model::Model nothing{.errors = {{}}, .allowance = {0}, .norm = {0}};
             return stored::save(detail::ModelState{
                 nothing, 0, 0, {0}, true, plan.nodes().problem(), plan.nodes().layout()});
           })
      .def("refined", [](const bessel::Plan& plan, const py::object& sample) {
        return run_driver(sample,
                          [&](detail::approx::Function g) { return plan.refined(std::move(g)); });
      });
  module.def("solve_bessel", [](const py::object& sample, bool is_spherical,
                                std::vector<double> orders, const py::tuple& request) {
    return solved(sample, bessel::Orders{is_spherical, std::move(orders)}, request,
                  [](auto... all) { return bessel::solve(std::move(all)...); });
  });
  module.def("solve_hilbert", [](const py::object& sample, int symmetry, const py::tuple& request) {
    return solved(sample, Symmetry(symmetry), request, detail::hilbert::solve);
  });
  module.def("checked_breakpoints", [](bool is_spherical, std::vector<double> orders,
                                       const py::tuple& request) {
    return bessel::problem_for({is_spherical, std::move(orders)}, DriverCall(request).options)
        .breakpoints;
  });
  module.def("check_orders", [](bool is_spherical, std::vector<double> orders) {
    bessel::Orders{is_spherical, std::move(orders)}.check();
  });
  module.def("check_k", [](const Array<double>& k) { bessel::check_k(readable(k)); });
  module.def("load_bessel", load_bessel);
  module.def("load_hilbert", [](const py::dict& saved, int symmetry) -> Made {
    return std::make_unique<detail::hilbert::Transform>(stored::load_model_state(saved),
                                                        Symmetry(symmetry));
  });
  module.def("bessel_j", [](double order, const Array<double>& z, Array<double>& out) {
    detail::bessel::Kernel(order, 0, 1).values(readable(z), writable(out));
  });
}

const Topic topic{"of_model", define};

}  // namespace
}  // namespace trigquad::bindings::of_model_topic
