#include <pybind11/stl.h>

#include <optional>

#include "approx/table/window.hpp"
#include "common.hpp"
#include "transform/bessel/table.hpp"
#include "transform/fourier/table/natural_grid.hpp"
#include "transform/fourier/table/noise/uncertainty.hpp"
#include "transform/fourier/table/transform.hpp"
#include "transform/hilbert/table.hpp"

namespace trigquad::bindings::samples_topic {
namespace {

namespace table = detail::table;
using detail::Matrix;
using detail::View;
using table::KernelOfTable;
using table::TableTransform;
using Rows = std::optional<Array<double>>;  // a matrix with one signal a row, or None
using Pair = std::pair<double, double>;
using End = std::pair<int, std::optional<double>>;  // an EndLaw, and its exponent

View<double> view_of(Rows& rows) {
  if (!rows) return {};
  return View<double>::of(rows->mutable_data(), std::size_t(rows->shape(1)),
                          {std::size_t(rows->shape(0)), 1});
}

// From an array of shape (outer, length, inner).
Matrix rows_of(const Array<double>& array) {
  const Batch batch = batch_of(array);
  const auto length = std::size_t(array.shape(1));
  Matrix rows = detail::reserved_matrix(batch.count(), length, "the samples", Matrix::unset);
  detail::copy(View<const double>::of(array.data(), length, batch), rows.view());
  return rows;
}

// The array takes the matrix over. None if the waves lack this part.
Rows to_array(Matrix matrix, bool is_there) {
  if (!is_there) return {};
  auto* kept = new Matrix(std::move(matrix));
  const py::capsule owner(kept, [](void* own) { delete static_cast<Matrix*>(own); });
  return Array<double>({kept->rows(), kept->columns()}, (*kept)[0], owner);
}

// Of a trigquad._tables.waves.Waves, which keeps its frequencies alive.
table::Waves checked_waves(const TableTransform& transform, const py::tuple& given) {
  const auto values = readable(py::reinterpret_borrow<Array<double>>(given[0]));
  table::Waves waves({values, given[1].cast<bool>()},
                     {given[2].cast<bool>(), given[3].cast<bool>()}, given[4].cast<int>());
  waves.are_harmonics = given[5].cast<bool>();
  transform.check(waves);
  return waves;
}

// Of a trigquad._tables.model.Samples.
table::Table table_of(const py::tuple& given, double kernel_zeros) {
  const auto [x, y, sigma, steps, interval, method, head, tail] =
      given
          .cast<std::tuple<Array<double>, Array<double>, Rows, std::optional<std::array<double, 3>>,
                           std::optional<Pair>, int, End, End>>();
  Matrix values = rows_of(y), deviations = sigma ? rows_of(*sigma) : Matrix();
  std::optional<table::Steps> exact;
  if (steps) exact = table::Steps{{(*steps)[0], (*steps)[1]}, (*steps)[2]};
  std::optional<Range> range;
  if (interval) range = Range{interval->first, interval->second};
  const auto positions = readable(x);
  const WithoutGil unlocked;
  table::Table model{table::Grid(positions, exact, range), std::move(values), std::move(deviations),
                     SampleMethod(method)};
  model.finish({EndLaw(head.first), head.second}, {EndLaw(tail.first), tail.second}, kernel_zeros);
  return model;
}

template <class Transform, class Kernel>
std::unique_ptr<KernelOfTable> with_kernel(const py::tuple& samples, const Kernel& kernel) {
  return std::make_unique<Transform>(table_of(samples, Transform::weight_for(kernel).zeros()),
                                     kernel);
}

template <decltype(&KernelOfTable::evaluate) compute>
void fill(const KernelOfTable& own, const Array<double>& points, Array<double>& out, int workers) {
  const std::span<double> results = writable(out);
  const WithoutGil unlocked;
  own.check_points(readable(points));
  (own.*compute)(readable(points), results, workers);
}

Rows kernel_sensitivities(const KernelOfTable& own, const Array<double>& points,
                          std::size_t signal) {
  Matrix found = [&] {
    const WithoutGil unlocked;
    own.check_points(readable(points));
    return own.sensitivities(readable(points), signal);
  }();
  return to_array(std::move(found), true);
}

void evaluate(const TableTransform& transform, const py::tuple& given, Rows cosines, Rows sines) {
  const table::Waves waves = checked_waves(transform, given);
  const View<double> of_cosine = view_of(cosines), of_sine = view_of(sines);
  const WithoutGil unlocked;
  transform.evaluate(waves, of_cosine, of_sine);
}

void errors(const TableTransform& transform, const py::tuple& given, Rows result) {
  const table::Waves waves = checked_waves(transform, given);
  const View<double> all = view_of(result);
  const WithoutGil unlocked;
  transform.errors(waves, all);
}

std::vector<double> largest_errors(const TableTransform& transform, bool cosine, bool sine) {
  const WithoutGil unlocked;
  return transform.largest_errors({cosine, sine});
}

py::tuple moments(const TableTransform& transform, const py::tuple& given) {
  const table::Waves waves = checked_waves(transform, given);
  const std::vector<double> units = table::noise_units(transform.table);
  table::Moments found = [&] {
    const WithoutGil unlocked;
    return transform.moments(waves, units);
  }();
  return py::make_tuple(to_array(std::move(found.cosine), waves.parities.cosine),
                        to_array(std::move(found.sine), waves.parities.sine),
                        to_array(std::move(found.mixed), waves.parities.are_both()));
}

py::tuple sensitivities(const TableTransform& transform, const py::tuple& given,
                        std::size_t signal) {
  const table::Waves waves = checked_waves(transform, given);
  table::Sums found = [&] {
    const WithoutGil unlocked;
    return transform.sensitivities(waves, signal);
  }();
  return py::make_tuple(to_array(std::move(found.cosines), waves.parities.cosine),
                        to_array(std::move(found.sines), waves.parities.sine));
}

// For each signal: the value, the samples, the four parameters, and their deviations.
template <class Transform>
Rows end_fits(const Transform& transform, bool is_tail) {
  const table::FittedEnd* end = transform.table.end(is_tail);
  Matrix numbers(end ? end->signals.size() : 0, 10);
  for (std::size_t row = 0; row < numbers.rows(); ++row) {
    const auto& [edge, value, p, d, samples] = end->signals[row].description;
    std::ranges::copy(std::array{value, double(samples), p.amplitude, p.exponent, p.rate, p.slope,
                                 d.amplitude, d.exponent, d.rate, d.slope},
                      numbers[row]);
  }
  return to_array(std::move(numbers), end != nullptr);
}

bool is_multiples_of(double step, const Array<double>& x) {
  const auto all = readable(x);
  return table::is_multiples_of(step, all, table::largest_residual(0, all.back()));
}

bool natural_grid(const Array<double>& y, double step, Array<double>& v, Rows cosines, Rows sines,
                  int workers) {
  const auto span_of = [](Rows& row) { return row ? writable(*row) : std::span<double>{}; };
  const auto frequencies = writable(v), c = span_of(cosines), s = span_of(sines);
  const WithoutGil unlocked;
  return table::natural_grid(readable(y), step, frequencies, c, s, workers);
}

Array<double> window_factors(int window, double lower, double upper, const Array<double>& x) {
  Array<double> factors(x.size());
  table::window_factors(SampleWindow(window), {lower, upper}, readable(x), writable(factors));
  return factors;
}

// With what all transforms tell of their table.
template <class Transform>
py::class_<Transform> class_of_table(py::module_& module, const char* name) {
  return py::class_<Transform>(module, name)
      .def("end_fits", end_fits<Transform>)
      .def("check_ends", [](const Transform& own) { own.table.check_ends(); })
      .def_property_readonly("widest", [](const Transform& own) { return own.table.grid.widest; })
      .def_property_readonly(
          "is_uniform", [](const Transform& own) { return own.table.grid.lattice.has_value(); });
}

void define(py::module_& module) {
  using py::arg;
  module.def("is_multiples_of", is_multiples_of);
  module.def("natural_grid", natural_grid, arg("y"), arg("step"), arg("v").noconvert(),
             arg("cosines").noconvert(), arg("sines").noconvert(), arg("workers"));
  module.def("window_factors", window_factors);
  class_of_table<TableTransform>(module, "Table")
      .def(py::init([](const py::tuple& samples, bool is_sine) {
        return std::make_unique<TableTransform>(table_of(samples, is_sine));
      }))
      .def("evaluate", evaluate, arg("waves"), arg("cosines").noconvert(), arg("sines").noconvert())
      .def("errors", errors, arg("waves"), arg("result").noconvert())
      .def("largest_errors", largest_errors)
      .def("moments", moments)
      .def("noise_units", [](const TableTransform& own) { return table::noise_units(own.table); })
      .def("sensitivities", sensitivities)
      .def_property_readonly("may_diverge", &TableTransform::may_diverge);
  class_of_table<KernelOfTable>(module, "KernelOfTable")
      .def("evaluate", fill<&KernelOfTable::evaluate>)
      .def("errors", fill<&KernelOfTable::errors>)
      .def("deviations", fill<&KernelOfTable::deviations>)
      .def("sensitivities", kernel_sensitivities)
      .def("diverges", [](const KernelOfTable& own, const Array<double>& points) {
        return own.diverges(readable(points));
      });
  module.def("with_bessel",
             [](const py::tuple& samples, bool is_spherical, std::vector<double> orders) {
               return with_kernel<detail::bessel::TableTransform>(
                   samples, detail::bessel::Orders{is_spherical, std::move(orders)});
             });
  module.def("with_hilbert", [](const py::tuple& samples, int symmetry) {
    return with_kernel<detail::hilbert::TableTransform>(samples, Symmetry(symmetry));
  });
}

const Topic topic{"samples", define};

}  // namespace
}  // namespace trigquad::bindings::samples_topic
