#include "base/legendre.hpp"
#include "common.hpp"
#include "transform/engine.hpp"
#include "transform/panels/fit.hpp"

namespace trigquad::bindings::panels_topic {
namespace {

constexpr auto terms = py::ssize_t(detail::panel_terms);

Array<double> nodes(const Array<double>& lower, const Array<double>& upper) {
  Array<double> result(lower.size() * terms);
  detail::panel_nodes(readable(lower), readable(upper), writable(result));
  return result;
}

py::tuple fit(const Array<double>& lower, const Array<double>& upper, const Array<double>& x,
              const Array<double>& values) {
  const py::ssize_t panels = lower.size(), components = values.shape(1), parts = values.shape(2);
  Array<double> coefficients({panels, components, parts, terms});
  Array<double> errors({panels, components}), masses({panels, components});
  Array<double> trends({panels, components});
  const detail::PanelFits fits{writable(coefficients), writable(errors), writable(masses),
                               writable(trends)};
  {
    const WithoutGil unlocked;
    detail::fit_panels(readable(lower), readable(upper),
                       {readable(x), readable(values), std::size_t(components), std::size_t(parts)},
                       fits);
  }
  return py::make_tuple(coefficients, errors, masses, trends);
}

void transform(bool sine, double origin, const Array<double>& lower, const Array<double>& upper,
               const Array<double>& coefficients, const Array<double>& allowances,
               const Array<double>& frequencies, bool angular, Array<double>& values, int workers) {
  const auto copy = [](const Array<double>& array) {
    return std::vector(array.data(), array.data() + array.size());
  };
  const auto output = detail::View<double>::of(values.mutable_data(),
                                               std::size_t(frequencies.size()), batch_of(values));
  const detail::Engine engine(
      {origin, std::size_t(allowances.size()), detail::panel_terms, copy(lower), copy(upper),
       copy(coefficients)},
      [&](std::size_t signal, double) { return allowances.data()[signal]; });
  const detail::View<double> none;
  const WithoutGil unlocked;
  engine.evaluate({readable(frequencies), angular}, sine ? none : output, sine ? output : none,
                  workers);
}

void define(py::module_& module) {
  module.attr("terms") = terms;
  module.def("nodes", nodes);
  module.def("fit", fit);
  module.def("transform", transform, py::arg("sine"), py::arg("origin"), py::arg("lower"),
             py::arg("upper"), py::arg("coefficients"), py::arg("allowances"),
             py::arg("frequencies"), py::arg("angular"), py::arg("values").noconvert(),
             py::arg("workers"));
}

const Topic topic{"panels", define};

}  // namespace
}  // namespace trigquad::bindings::panels_topic
