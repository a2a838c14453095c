#include "trigquad/ndct.hpp"

#include "base/angles/scale.hpp"
#include "common.hpp"

namespace trigquad::bindings::ndct_topic {
namespace {

NdctPlan make_plan(std::size_t terms, const Array<double>& nodes, double eps, const py::tuple& unit,
                   int workers) {
  const AngleUnit angle = unit_of(unit);
  const WithoutGil unlocked;
  return {terms, readable(nodes), eps, angle, workers};
}

void run_plan(const NdctPlan& plan, bool sine, bool adjoint, const Array<double>& x,
              Array<double>& y, int workers) {
  const RunOptions options{batch_of(x), {}, workers};
  const auto output = writable(y);
  const WithoutGil unlocked;
  (plan.*(adjoint ? &NdctPlan::adjoint : &NdctPlan::execute))(parity_of(sine), readable(x), output,
                                                              options);
}

void evaluate(bool sine, const Array<double>& coefficients, const Array<double>& nodes,
              Array<double>& values, double eps, const py::tuple& unit, int workers) {
  const AngleUnit angle = unit_of(unit);
  const RunOptions options{batch_of(coefficients), {}, workers};
  const auto output = writable(values);
  const WithoutGil unlocked;
  ndct(parity_of(sine), readable(coefficients), readable(nodes), output, eps, angle, options);
}

py::tuple phases(const Array<double>& nodes, const py::tuple& unit) {
  const AngleUnit angle = unit_of(unit);
  Array<double> cosines(nodes.size()), sines(nodes.size());
  const auto cosine_span = writable(cosines), sine_span = writable(sines);
  {
    const WithoutGil unlocked;
    detail::phases(readable(nodes), angle, cosine_span, sine_span);
  }
  return py::make_tuple(cosines, sines);
}

void define(py::module_& module) {
  module.attr("max_terms") = max_ndct_terms;
  py::class_<NdctPlan>(module, "Plan")
      .def(py::init(&make_plan))
      .def("run", run_plan, py::arg("sine"), py::arg("adjoint"), py::arg("x"),
           py::arg("y").noconvert(), py::arg("workers"));
  module.def("evaluate", evaluate, py::arg("sine"), py::arg("coefficients"), py::arg("nodes"),
             py::arg("values").noconvert(), py::arg("eps"), py::arg("unit"), py::arg("workers"));
  module.def("error_bound", ndct_error_bound);
  module.def("phases", phases);
}

const Topic topic{"ndct", define};

}  // namespace
}  // namespace trigquad::bindings::ndct_topic
