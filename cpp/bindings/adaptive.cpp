#include <pybind11/stl.h>

#include <memory>

#include "approx/chebyshev/model_of_series.hpp"
#include "base/checks.hpp"
#include "callback.hpp"
#include "driver_call.hpp"
#include "stored.hpp"
#include "transform/fourier/function/plan.hpp"

namespace trigquad::bindings::adaptive_topic {
namespace {

using detail::FunctionPlan;
using detail::FunctionTransform;
using detail::KernelPlan;
using detail::TransformState;

// A call with fewer values than this keeps the GIL: to give it up would cost more than the work.
constexpr std::size_t few_values = 1 << 12;

Frequencies frequencies_of(const Array<double>& values, bool angular) {
  return {readable(values), angular};
}

// The transform, the status if it is a failure, where it probed and where it extrapolated.
py::tuple report(detail::Solution solution) {
  const TransformState& state = solution.transform->state();
  py::object missed = py::none();
  if (const auto& miss = solution.miss) {
    const double omega = state.problem->weight.targets->wavenumbers()[miss->index];
    missed = py::make_tuple(omega, miss->error, miss->tolerance, state.problem->pointwise);
  }
  return bindings::report(py::cast(std::move(solution.transform)), solution.status,
                          solution.fails_far_out, missed, state.probed, state.extrapolated);
}

template <class Solve>
py::tuple run_driver(const py::object& sample, const Solve& solve) {
  Callback callback(sample);
  return report([&] {
    const WithoutGil unlocked;
    return solve(callback.function());
  }());
}

// The ends and the breakpoints in order, for a proof, which has no use for the driver.
std::vector<double> checked_breakpoints(Pair interval, std::vector<double> breakpoints,
                                        std::optional<double> resolution) {
  TransformOptions options;
  options.interval = Range{interval.first, interval.second};
  options.breakpoints = std::move(breakpoints);
  options.resolution = resolution;
  return detail::problem_for(Kind::cosine, options).breakpoints;
}

py::tuple solve(const py::object& sample, int kind, const py::tuple& request) {
  const DriverCall call(request);
  const detail::approx::Problem problem = detail::problem_for(Kind(kind), call.options);
  const py::tuple solved = run_driver(sample, [&](detail::approx::Function f) {
    return detail::solve(Kind(kind), std::move(f), problem, {true, {.trace = call.options.trace}});
  });
  call.write_trace();
  return solved;
}

// False, with nothing done, if the integral diverges at one of the frequencies.
bool evaluate(const FunctionTransform& transform, int kind, const Array<double>& values,
              bool angular, py::array& out, int workers) {
  const Frequencies frequencies = frequencies_of(values, angular);
  if (transform.diverges(Kind(kind), frequencies)) return false;
  const std::span<double> numbers = numbers_of(out);
  const WithoutGil unlocked;
  transform.evaluate(Kind(kind), frequencies, numbers, workers);
  return true;
}

// For one component. None if the frequency is not finite, or there is something to say about it.
py::object value_at(const FunctionTransform& transform, int kind, double value, bool angular) {
  const Frequencies frequency{{&value, 1}, angular};
  if (!std::isfinite(value) || transform.diverges(Kind(kind), frequency)) return py::none();
  double numbers[2] = {};
  const std::size_t parts = transform.parts(Kind(kind));
  {
    const KeepingGil short_call;
    if (transform.first_miss(Kind(kind), frequency)) return py::none();
    transform.evaluate(Kind(kind), frequency, {numbers, parts}, 1);
  }
  return parts == 2 ? py::cast(std::complex(numbers[0], numbers[1])) : py::cast(numbers[0]);
}

void errors(const FunctionTransform& transform, int kind, const Array<double>& values, bool angular,
            py::array& out) {
  const std::span<double> numbers = numbers_of(out);
  const WithoutGil unlocked;
  transform.errors(Kind(kind), frequencies_of(values, angular), numbers);
}

// Its index, its error and its tolerance.
std::optional<std::tuple<std::size_t, double, double>> first_miss(
    const FunctionTransform& transform, int kind, const Array<double>& values, bool angular) {
  const WithoutGil unlocked;
  const std::optional<Miss> miss =
      transform.first_miss(Kind(kind), frequencies_of(values, angular));
  if (!miss) return {};
  return std::tuple(miss->index, miss->error, miss->tolerance);
}

std::unique_ptr<FunctionPlan> make_plan(const FunctionTransform& transform, int kind,
                                        const Array<double>& values, bool angular) {
  const WithoutGil unlocked;
  return std::make_unique<FunctionPlan>(Kind(kind), *transform.state().problem,
                                        transform.state().layout, frequencies_of(values, angular));
}

void apply(const KernelPlan& plan, const py::array& g, py::array& values, py::array& out_errors,
           int workers) {
  const auto view = view_of(g, plan.nodes().x().size());
  const std::span<double> numbers = numbers_of(values), error_numbers = numbers_of(out_errors);
  std::optional<WithoutGil> unlocked;
  std::optional<KeepingGil> short_call;
  if (numbers.size() + std::size_t(g.size()) < few_values) {
    short_call.emplace();
  } else {
    unlocked.emplace();
  }
  plan.apply(view, numbers, error_numbers, workers);
}

void matrix(const KernelPlan& plan, py::array& out) {
  const std::span<double> numbers = numbers_of(out);
  const WithoutGil unlocked;
  plan.matrix(numbers);
}

void adjoint(const KernelPlan& plan, const py::array& values, py::array& out, int workers) {
  const auto view = view_of(values, plan.outputs());
  const std::span<double> numbers = numbers_of(out);
  const WithoutGil unlocked;
  plan.adjoint(view,
               detail::View<double>::of(numbers.data(), plan.nodes().x().size(),
                                        {view.signals / view.inner, view.inner}),
               workers);
}

std::unique_ptr<FunctionTransform> of_series(const chebyshev::Series& series, double tol,
                                             double rtol) {
  const WithoutGil unlocked;
  return std::make_unique<FunctionTransform>(
      detail::state_of(detail::series::model_of(series), tol, rtol));
}

void define(py::module_& module) {
  using Own = const FunctionTransform&;
  py::class_<FunctionTransform>(module, "Transform")
      .def(py::init([](const py::dict& state) {
        return std::make_unique<FunctionTransform>(stored::load_state(state));
      }))
      .def("state", [](Own own) { return stored::save(own.whole_state()); })
      .def("summary",
           [](Own own) {
             const TransformState& state = own.state();
             return py::make_tuple(state.error, state.rule.has_value(),
                                   own.parts(Kind::cosine) == 2);
           })
      .def("highest_omega", [](Own own) { return own.state().summands.highest_omega; })
      .def("components", &FunctionTransform::components)
      .def("has_layout", [](Own own) { return !own.state().layout.lower.empty(); })
      .def("has_targets",
           [](Own own) { return own.state().problem && own.state().problem->weight.targets; })
      .def("worst_miss", [](Own own) { return own.state().worst_miss; })
      .def("worst_rounding", &FunctionTransform::worst_rounding)
      .def("evaluate", evaluate)
      .def("value_at", value_at)
      .def("first_miss", first_miss)
      .def("errors", errors);
  py::class_<KernelPlan>(module, "KernelPlan")
      .def("x",
           [](const KernelPlan& plan) {
             return Array<double>(std::ssize(plan.nodes().x()), plan.nodes().x().data());
           })
      .def("apply", apply)
      .def("matrix", matrix)
      .def("adjoint", adjoint);
  py::class_<FunctionPlan, KernelPlan>(module, "Plan")
      .def(py::init(&make_plan))
      .def("state",
           [](const FunctionPlan& plan) {
             return stored::save(TransformState{
                 {.components = 0}, {}, plan.nodes().problem(), plan.nodes().layout()});
           })
      .def("refined", [](const FunctionPlan& plan, const py::object& sample) {
        return run_driver(sample,
                          [&](detail::approx::Function g) { return plan.refined(std::move(g)); });
      });
  module.def("checked_breakpoints", checked_breakpoints);
  module.def("of_series", of_series);
  module.def("solve", solve);
}

const Topic topic{"adaptive", define};

}  // namespace
}  // namespace trigquad::bindings::adaptive_topic
