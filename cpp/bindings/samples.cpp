#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include <cstring>
#include <optional>

#include "base/memory.hpp"
#include "common.hpp"
#include "kernels/type3/type3.hpp"
#include "transform/fourier/engine/engine.hpp"
#include "transform/fourier/engine/lattice.hpp"
#include "transform/fourier/table/end_fit.hpp"
#include "transform/fourier/table/interpolant.hpp"
#include "transform/fourier/table/noise/moments.hpp"
#include "transform/fourier/table/power_law.hpp"
#include "transform/fourier/table/spline.hpp"

namespace trigquad::bindings::samples_topic {
namespace {

using detail::View;
using Rows = std::optional<Array<double>>;  // a matrix with one signal a row, or None

// Of an array of shape (outer, length) or (outer, length, inner).
template <class T>
View<T> view_at(T* data, const py::array& array) {
  const auto inner = std::size_t(array.ndim() == 3 ? array.shape(2) : 1);
  return View<T>::of(data, std::size_t(array.shape(1)), {std::size_t(array.shape(0)), inner});
}

View<const double> input(const Rows& rows) {
  return rows ? view_at(rows->data(), *rows) : View<const double>{};
}

View<double> output(Rows rows) {
  return rows ? view_at(rows->mutable_data(), *rows) : View<double>{};
}

// The arguments that end each call that has a result for every frequency.
struct Results {
  Frequencies frequencies;
  View<double> cosines, sines;
  int workers;
};

// Defines name(first..., frequencies, angular, cosines, sines, workers).
template <class... First, class Scope, class Body, class... Names>
void def_with_results(Scope& scope, const char* name, Body body, Names... names) {
  using py::arg;
  scope.def(
      name,
      [body](First... first, const Array<double>& frequencies, bool angular, const Rows& cosines,
             const Rows& sines, int workers) {
        body(first...,
             Results{{readable(frequencies), angular}, output(cosines), output(sines), workers});
      },
      arg(names)..., arg("frequencies"), arg("angular"), arg("cosines").noconvert(),
      arg("sines").noconvert(), arg("workers"));
}

void add_scattered(const Array<double>& points, const Rows& weights, const Results& results) {
  const detail::ScatteredSum sum{readable(points), input(weights), results.frequencies,
                                 results.cosines,  results.sines,  results.workers};
  const WithoutGil unlocked;
  detail::add_scattered(sum);
}

void tabulate(const Array<double>& points, const Results& results) {
  const WithoutGil unlocked;
  detail::tabulate(readable(points), results.frequencies, results.cosines, results.sines,
                   results.workers);
}

void add_edge_weights(double origin, const Array<double>& edges, const Results& results) {
  const WithoutGil unlocked;
  detail::add_edge_weights({origin, readable(edges)}, results.frequencies, results.cosines,
                           results.sines, results.workers);
}

detail::Engine make_engine(double origin, const Array<double>& edges, const Rows& values,
                           const Rows& curvatures) {
  const auto y = input(values), m = input(curvatures);
  const WithoutGil unlocked;
  return detail::Engine(detail::interpolant({origin, readable(edges)}, y, m));
}

detail::Engine engine_of_series(double origin, const Array<double>& edges,
                                const Array<double>& series, std::vector<double> allowances) {
  const auto x = readable(edges), c = readable(series);
  detail::require_memory(8.0 * double(c.size() + 2 * x.size()), "the panels");
  return {
      {origin,
       std::size_t(series.shape(1)),
       std::size_t(series.shape(2)),
       {x.begin(), x.end() - 1},
       {x.begin() + 1, x.end()},
       {c.begin(), c.end()}},
      [allowed = std::move(allowances)](std::size_t signal, double) { return allowed[signal]; }};
}

void evaluate(const detail::Engine& engine, const Results& results) {
  const WithoutGil unlocked;
  engine.evaluate(results.frequencies, results.cosines, results.sines, results.workers);
}

void add_adjoint(double origin, const Array<double>& edges, const Array<double>& frequencies,
                 bool angular, const Rows& by_cosine, const Rows& by_sine, const Rows& by_value,
                 const Rows& by_curvature, int workers) {
  const auto cosines = input(by_cosine), sines = input(by_sine);
  const auto values = output(by_value), curvatures = output(by_curvature);
  const WithoutGil unlocked;
  detail::add_interpolant_adjoint({origin, readable(edges)}, {readable(frequencies), angular},
                                  cosines, sines, values, curvatures, workers);
}

void find_curvatures(const detail::Curvatures& spline, const Rows& samples, const Rows& result) {
  const auto y = input(samples);
  const auto m = output(result);
  const WithoutGil unlocked;
  spline.apply(y, m);
}

void add_transposed(const detail::Curvatures& spline, const Rows& by_curvature,
                    const Rows& by_sample) {
  const auto m = output(by_curvature), y = output(by_sample);
  const WithoutGil unlocked;
  spline.add_transposed(m, y);
}

using End = std::pair<std::size_t, decltype(detail::IntervalEnd::map)>;

void noise_moments(const Array<double>& edges, const End& lower, const End& upper,
                   const detail::Curvatures* spline, const Rows& variances, const Rows& mixed,
                   const Results& results) {
  const detail::NoisyInterpolant table{readable(edges),
                                       {lower.first, lower.second},
                                       {upper.first, upper.second},
                                       spline,
                                       input(variances)};
  const detail::NoiseMoments moments{results.cosines, results.sines, output(mixed)};
  const WithoutGil unlocked;
  detail::noise_moments(table, results.frequencies, moments, results.workers);
}

double lattice_residuals(const Array<double>& x, double start, double step, double limit,
                         Array<double>& residuals) {
  const auto result = writable(residuals);
  const WithoutGil unlocked;
  return detail::lattice_residuals(readable(x), start, step, limit, result);
}

bool is_multiples_of(double step, const Array<double>& x, double limit) {
  return detail::is_multiples_of(step, readable(x), limit);
}

bool natural_grid(const Array<double>& y, double step, Array<double>& v, Rows cosines, Rows sines,
                  int workers) {
  const auto span_of = [](Rows& row) { return row ? writable(*row) : std::span<double>{}; };
  const auto frequencies = writable(v), c = span_of(cosines), s = span_of(sines);
  const WithoutGil unlocked;
  return detail::natural_grid(readable(y), step, frequencies, c, s, workers);
}

// The two fits of each row, as a matrix of their numbers.
Array<double> fit_end_laws(const Array<double>& u, const Rows& y, const Rows& noise, bool has_slope,
                           std::array<double, 3> reach, Array<double>& gains) {
  const auto samples = input(y), deviations = input(noise);
  const std::size_t count = samples.length, numbers = sizeof(detail::EndLawFit) / sizeof(double);
  Array<double> fits(std::vector<std::size_t>{samples.signals, 2, numbers});
  const auto all_fits = writable(fits), all_gains = writable(gains);
  const auto positions = readable(u);
  {
    const WithoutGil unlocked;
    for (std::size_t row = 0; row < samples.signals; ++row) {
      const detail::EndSamples end{positions,
                                   {samples[row], count},
                                   {deviations[row], count},
                                   has_slope,
                                   {reach[0], reach[1], reach[2]}};
      const auto found = detail::fit_end_law(end, all_gains.subspan(2 * row * count, count),
                                             all_gains.subspan((2 * row + 1) * count, count));
      std::memcpy(&all_fits[2 * row * numbers], &found, sizeof found);
    }
  }
  return fits;
}

// `result` has a row for each exponent, and `phases` are exp(iω·edge).
void power_law_integrals(bool is_tail, double edge, const Array<double>& exponents,
                         const Array<double>& omega, const Array<std::complex<double>>& phases,
                         Array<std::complex<double>>& result, int workers) {
  const auto values = writable(result);
  const WithoutGil unlocked;
  detail::power_law_integrals(is_tail, edge, readable(exponents), readable(omega), readable(phases),
                              values, workers);
}

void define(py::module_& module) {
  using py::arg;
  using Vector = const Array<double>&;
  def_with_results<Vector, const Rows&>(module, "add_scattered", add_scattered, "points",
                                        "weights");
  def_with_results<Vector>(module, "tabulate", tabulate, "points");
  def_with_results<double, Vector>(module, "add_edge_weights", add_edge_weights, "origin", "edges");
  module.def("add_adjoint", add_adjoint, arg("origin"), arg("edges"), arg("frequencies"),
             arg("angular"), arg("by_cosine"), arg("by_sine"), arg("by_value").noconvert(),
             arg("by_curvature").noconvert(), arg("workers"));
  def_with_results<Vector, const End&, const End&, const detail::Curvatures*, const Rows&,
                   const Rows&>(module, "noise_moments", noise_moments, "edges", "lower", "upper",
                                "spline", "variances", "mixed");
  module.def("is_multiples_of", is_multiples_of);
  module.def("natural_grid", natural_grid, arg("y"), arg("step"), arg("v").noconvert(),
             arg("cosines").noconvert(), arg("sines").noconvert(), arg("workers"));
  module.def("fit_end_laws", fit_end_laws, arg("u"), arg("y"), arg("noise"), arg("has_slope"),
             arg("reach"), arg("gains").noconvert());
  module.def("power_law_integrals", power_law_integrals, arg("is_tail"), arg("edge"),
             arg("exponents"), arg("omega"), arg("phases"), arg("result").noconvert(),
             arg("workers"));
  module.attr("min_end_strength") = detail::min_end_strength;
  module.attr("min_end_samples") = detail::min_end_samples;
  module.attr("max_noise_angle") = detail::max_noise_angle;
  module.def("lattice_residuals", lattice_residuals, arg("x"), arg("start"), arg("step"),
             arg("limit"), arg("residuals").noconvert());

  py::class_<detail::Engine> engine(module, "Engine");
  engine.def(py::init(&make_engine)).def_static("of_series", engine_of_series);
  def_with_results<const detail::Engine&>(engine, "evaluate", evaluate);

  py::class_<detail::Curvatures>(module, "Spline")
      .def(py::init([](Vector widths) { return detail::Curvatures(readable(widths)); }))
      .def("curvatures", find_curvatures, arg("samples"), arg("result").noconvert())
      .def("add_transposed", add_transposed, arg("by_curvature").noconvert(),
           arg("by_sample").noconvert());
}

const Topic topic{"samples", define};

}  // namespace
}  // namespace trigquad::bindings::samples_topic
