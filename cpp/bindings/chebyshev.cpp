#include "trigquad/chebyshev.hpp"

#include "common.hpp"

namespace trigquad::bindings::chebyshev_topic {
namespace {

void points(Array<double>& x, double lower, double upper) {
  const auto output = writable(x);
  const WithoutGil unlocked;
  chebyshev::points(output, {lower, upper});
}

template <auto function>
void transform(const Array<double>& source, Array<double>& target, int workers) {
  const Batch batch = batch_of(source);
  const auto output = writable(target);
  const WithoutGil unlocked;
  function(readable(source), output, batch, workers);
}

void evaluate(const Array<double>& coefficients, const Array<double>& x, Array<double>& values,
              double lower, double upper, bool extrapolate, int method, int workers) {
  const chebyshev::EvaluateOptions options{
      {lower, upper}, extrapolate, chebyshev::Method(method), batch_of(coefficients), workers};
  const auto output = writable(values);
  const WithoutGil unlocked;
  chebyshev::evaluate(readable(coefficients), readable(x), output, options);
}

double evaluation_error_bound(const Array<double>& coefficients) {
  const WithoutGil unlocked;
  return chebyshev::evaluation_error_bound(readable(coefficients));
}

Array<double> roots(const Array<double>& coefficients, double lower, double upper, double noise,
                    int workers) {
  std::vector<double> found;
  {
    const WithoutGil unlocked;
    found = chebyshev::roots(readable(coefficients), {lower, upper}, noise, workers);
  }
  return Array<double>(py::ssize_t(found.size()), found.data());
}

template <auto function>
void define_transform(py::module_& module, const char* name) {
  module.def(name, transform<function>, py::arg("source"), py::arg("target").noconvert(),
             py::arg("workers"));
}

void define(py::module_& module) {
  module.def("points", points, py::arg("x").noconvert(), py::arg("lower"), py::arg("upper"));
  define_transform<chebyshev::discrete_coefficients>(module, "discrete_coefficients");
  define_transform<chebyshev::interpolate>(module, "interpolate");
  define_transform<chebyshev::evaluate_on_grid>(module, "evaluate_on_grid");
  module.def("evaluate", evaluate, py::arg("coefficients"), py::arg("x"),
             py::arg("values").noconvert(), py::arg("lower"), py::arg("upper"),
             py::arg("extrapolate"), py::arg("method"), py::arg("workers"));
  module.def("evaluation_error_bound", evaluation_error_bound);
  module.def("roots", roots);
}

const Topic topic{"chebyshev", define};

}  // namespace
}  // namespace trigquad::bindings::chebyshev_topic
