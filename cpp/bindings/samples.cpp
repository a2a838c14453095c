#include <pybind11/stl.h>

#include <optional>

#include "common.hpp"
#include "transform/samples/lattice.hpp"
#include "transform/samples/piecewise.hpp"

namespace trigquad::bindings::samples_topic {
namespace {

namespace samples = detail::samples;
using samples::Rows;

Rows<const double> rows_of(const Array<double>& matrix) {
  return {matrix.data(), std::size_t(matrix.shape(0)), std::size_t(matrix.shape(1))};
}

Rows<double> writable_rows(Array<double>& matrix) {
  return {matrix.mutable_data(), std::size_t(matrix.shape(0)), std::size_t(matrix.shape(1))};
}

void add_scattered(bool sine, bool in_turns, const Array<double>& points,
                   const Array<double>& weights, const Array<double>& frequencies,
                   Array<double>& sums, int workers) {
  const samples::ScatteredSum sum{
      {parity_of(sine), in_turns}, readable(points),    rows_of(weights),
      readable(frequencies),       writable_rows(sums), workers};
  const WithoutGil unlocked;
  samples::add_scattered(sum);
}

void tabulate(bool sine, bool in_turns, const Array<double>& points,
              const Array<double>& frequencies, Array<double>& waves, int workers) {
  const auto output = writable_rows(waves);
  const WithoutGil unlocked;
  samples::tabulate({parity_of(sine), in_turns}, readable(points), readable(frequencies), output,
                    workers);
}

void add_integrals(bool sine, bool in_turns, const Array<double>& edges,
                   const Array<double>& values, const std::optional<Array<double>>& curvatures,
                   const Array<double>& frequencies, Array<double>& integrals, int workers) {
  const samples::Piecewise function{readable(edges), rows_of(values),
                                    curvatures ? rows_of(*curvatures) : Rows<const double>{}};
  const auto output = writable_rows(integrals);
  const WithoutGil unlocked;
  samples::add_integrals({parity_of(sine), in_turns}, function, readable(frequencies), output,
                         workers);
}

void add_edge_weights(bool sine, bool in_turns, const Array<double>& edges,
                      const Array<double>& frequencies, Array<double>& by_value,
                      Array<double>& by_curvature, int workers) {
  const auto values = writable_rows(by_value), curvatures = writable_rows(by_curvature);
  const WithoutGil unlocked;
  samples::add_edge_weights({parity_of(sine), in_turns}, readable(edges), readable(frequencies),
                            values, curvatures, workers);
}

double lattice_residuals(const Array<double>& x, double start, double step, double limit,
                         Array<double>& residuals) {
  const auto output = writable(residuals);
  const WithoutGil unlocked;
  return samples::lattice_residuals(readable(x), start, step, limit, output);
}

void define(py::module_& module) {
  using py::arg;
  module.def("add_scattered", add_scattered, arg("sine"), arg("in_turns"), arg("points"),
             arg("weights"), arg("frequencies"), arg("sums").noconvert(), arg("workers"));
  module.def("tabulate", tabulate, arg("sine"), arg("in_turns"), arg("points"), arg("frequencies"),
             arg("waves").noconvert(), arg("workers"));
  module.def("add_integrals", add_integrals, arg("sine"), arg("in_turns"), arg("edges"),
             arg("values"), arg("curvatures"), arg("frequencies"), arg("integrals").noconvert(),
             arg("workers"));
  module.def("add_edge_weights", add_edge_weights, arg("sine"), arg("in_turns"), arg("edges"),
             arg("frequencies"), arg("by_value").noconvert(), arg("by_curvature").noconvert(),
             arg("workers"));
  module.def("lattice_residuals", lattice_residuals, arg("x"), arg("start"), arg("step"),
             arg("limit"), arg("residuals").noconvert());
}

const Topic topic{"samples", define};

}  // namespace
}  // namespace trigquad::bindings::samples_topic
