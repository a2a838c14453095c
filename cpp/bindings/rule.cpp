#include "trigquad/rule.hpp"

#include "common.hpp"

namespace trigquad::bindings::rule_topic {
namespace {

void grid(bool sine, std::size_t P, std::size_t L, const Array<double>& samples,
          Array<double>& values, double shift, int workers) {
  const Batch batch = batch_of(samples);
  const auto output = writable(values);
  const WithoutGil unlocked;
  Rule(parity_of(sine), P, L).grid(readable(samples), output, shift, batch, workers);
}

void evaluate(bool sine, std::size_t P, std::size_t L, const Array<double>& samples,
              const Array<double>& frequencies, bool angular, Array<double>& values, double eps,
              int workers) {
  const Batch batch = batch_of(samples);
  const auto output = writable(values);
  const WithoutGil unlocked;
  const Rule rule(parity_of(sine), P, L);
  (rule.*(angular ? &Rule::evaluate_angular : &Rule::evaluate))(
      readable(samples), readable(frequencies), output, eps, batch, workers);
}

void define(py::module_& module) {
  module.def("grid", grid, py::arg("sine"), py::arg("P"), py::arg("L"), py::arg("samples"),
             py::arg("values").noconvert(), py::arg("shift"), py::arg("workers"));
  module.def("evaluate", evaluate, py::arg("sine"), py::arg("P"), py::arg("L"), py::arg("samples"),
             py::arg("frequencies"), py::arg("angular"), py::arg("values").noconvert(),
             py::arg("eps"), py::arg("workers"));
}

const Topic topic{"rule", define};

}  // namespace
}  // namespace trigquad::bindings::rule_topic
