#include "callback.hpp"
#include "driver_call.hpp"
#include "stored.hpp"
#include "transform/laplace/solve.hpp"

namespace trigquad::bindings::laplace_topic {
namespace {

namespace laplace = detail::laplace;

// The report, in which a miss has its time, and the real part of the line.
py::tuple solve(const py::object& sample, const py::tuple& request, double abscissa) {
  const DriverCall call(request);
  const TransformOptions& given = call.options;
  const std::span<const double> t = given.frequencies->values;
  Callback callback(sample);
  laplace::Solution solution = [&] {
    const WithoutGil unlocked;
    return laplace::solve(callback.function<std::complex<double>>(), t,
                          {given.tol, given.rtol, given.pointwise, abscissa, given.resolution,
                           given.max_evaluations, given.trace});
  }();
  call.write_trace();
  py::object missed = py::none();
  if (const auto& miss = solution.miss)
    missed = py::make_tuple(t[miss->index], miss->error, miss->tolerance, given.pointwise);
  return py::make_tuple(
      report(py::cast(std::move(solution.transform)), solution.status, false, missed, {}, {}),
      solution.c);
}

py::object save(const laplace::Transform& transform) {
  const detail::ModelState& state = transform.state();
  stored::Inverse saved{state.model.parts, state.tol,     state.rtol,
                        state.sizes,       state.has_met, transform.first_time()};
  for (const laplace::Line& line : transform.lines())
    saved.lines.push_back(
        {line.c, line.last_time, line.is_faded, line.fourier->whole_state().summands});
  return stored::save(std::move(saved));
}

std::unique_ptr<laplace::Transform> load(const py::dict& state) {
  using detail::check_count, detail::check_range;
  auto saved = stored::load<stored::Inverse>(state, "");
  check_range(saved.parts == 1 || saved.parts == 2, "parts");
  check_count(!saved.lines.empty(), "lines");
  check_range(detail::is_positive(saved.first_time), "first_time");
  std::vector<laplace::Line> lines;
  for (auto& [c, last_time, is_faded, summands] : saved.lines) {
    check_range(std::isfinite(c * last_time), "lines.c");
    check_range(last_time >= (lines.empty() ? saved.first_time : lines.back().last_time),
                "lines.last_time");
    check_count(summands.components == saved.sizes.size() * saved.parts * (is_faded ? 2 : 1),
                "sizes");
    detail::TransformState own{std::move(summands)};
    detail::check_state(own);
    lines.push_back({c, last_time, saved.parts, is_faded,
                     std::make_shared<const detail::FunctionTransform>(std::move(own))});
  }
  return std::make_unique<laplace::Transform>(
      detail::ModelState{
          {saved.sizes.size(), saved.parts}, saved.tol, saved.rtol, saved.sizes, saved.has_met},
      saved.first_time, std::move(lines));
}

void define(py::module_& module) {
  py::class_<laplace::Transform, detail::ModelTransform>(module, "Transform")
      .def(py::init(&load))
      .def("state", save)
      .def("times", [](const laplace::Transform& own) {
        return Pair(own.first_time(), own.lines().back().last_time);
      });
  module.def("solve", solve);
}

const Topic topic{"laplace", define};

}  // namespace
}  // namespace trigquad::bindings::laplace_topic
