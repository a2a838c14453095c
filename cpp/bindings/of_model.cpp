#include "callback.hpp"
#include "driver_call.hpp"
#include "stored.hpp"
#include "transform/bessel/solve.hpp"
#include "transform/hilbert/solve.hpp"

namespace trigquad::bindings::of_model_topic {
namespace {

using detail::ModelTransform;
using Own = const ModelTransform&;
using Made = std::unique_ptr<ModelTransform>;

// The report, and the error and the tolerance of the component that misses it by most.
template <class Solve>
py::tuple run_driver(const py::object& sample, const py::tuple& request, const Solve& solve) {
  const DriverCall call(request);
  Callback callback(sample);
  detail::ModelSolution solution = [&] {
    const WithoutGil unlocked;
    return solve(callback.function(), call.options);
  }();
  call.write_trace();
  py::object missed = py::none();
  if (const auto& miss = solution.miss) {
    missed = py::make_tuple(call.options.frequencies->values[miss->index], miss->error,
                            miss->tolerance, call.options.pointwise);
  }
  const detail::approx::Outcome& outcome = solution.outcome;
  return py::make_tuple(report(py::cast(std::move(solution.transform)), solution.status,
                               outcome.fails_far_out, missed, outcome.probed, outcome.extrapolated),
                        solution.worst_miss);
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
      .def("first_miss", first_miss);
  module.def("solve_bessel", [](const py::object& sample, bool is_spherical,
                                std::vector<double> orders, const py::tuple& request) {
    return run_driver(sample, request,
                      [&](detail::approx::Function f, const TransformOptions& options) {
                        return detail::bessel::solve({is_spherical, orders}, std::move(f), options);
                      });
  });
  module.def("solve_hilbert", [](const py::object& sample, int symmetry, const py::tuple& request) {
    return run_driver(sample, request,
                      [&](detail::approx::Function f, const TransformOptions& options) {
                        return detail::hilbert::solve(Symmetry(symmetry), std::move(f), options);
                      });
  });
  module.def("load_bessel",
             [](const py::dict& saved, bool is_spherical, std::vector<double> values) -> Made {
               const detail::bessel::Orders orders{is_spherical, std::move(values)};
               orders.check();
               detail::ModelState state = stored::load_model_state(saved);
               detail::check_half_line(state.model);
               return std::make_unique<detail::bessel::Transform>(std::move(state), orders);
             });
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
