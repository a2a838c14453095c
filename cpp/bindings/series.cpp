// Piecewise series, and their making. Python holds one as a table with a row for each piece, and
// the coefficients of all pieces end to end, in the shape (outer, terms, inner).

#include "trigquad/series.hpp"

#include "approx/chebyshev/request.hpp"
#include "callback.hpp"
#include "common.hpp"

namespace trigquad::bindings::series_topic {
namespace {

using chebyshev::Piece;
using chebyshev::Series;

// lower, upper, knot, reach, error, terms, exponent. A table of shapes needs only the first four.
constexpr py::ssize_t columns = 7;

std::vector<Piece> shapes_of(const Array<double>& table) {
  std::vector<Piece> pieces;
  for (py::ssize_t i = 0; i < table.shape(0); ++i) {
    const double* row = table.data(i, 0);
    pieces.push_back({row[0], row[1], row[2], row[3]});
  }
  return pieces;
}

Series from_arrays(const Array<double>& table, const Array<double>& coefficients) {
  const Batch batch = batch_of(coefficients);
  std::vector<Piece> pieces = shapes_of(table);
  for (py::ssize_t i = 0, first = 0; i < table.shape(0); ++i) {
    const auto terms = py::ssize_t(table.at(i, 5));
    if (terms < 1 || terms > coefficients.shape(1) - first)
      throw py::value_error("the table does not fit the coefficients");
    Piece& piece = pieces[std::size_t(i)];
    piece.error = table.at(i, 4), piece.exponent = table.at(i, 6);
    for (py::ssize_t row = 0; row < coefficients.shape(0); ++row) {
      const double* c = coefficients.data(row, first, 0);
      piece.coefficients.insert(piece.coefficients.end(), c, c + terms * coefficients.shape(2));
    }
    first += terms;
  }
  return Series(std::move(pieces), batch);
}

// The coefficients have the shape (outer, terms), and are complex if there are two parts.
py::tuple to_arrays(const std::vector<Piece>& pieces, Batch batch) {
  Array<double> table({py::ssize_t(pieces.size()), columns});
  double* cell = table.mutable_data();
  std::size_t total = 0;
  for (const Piece& piece : pieces) {
    const std::size_t terms = piece.coefficients.size() / batch.count();
    for (const double value : {piece.lower, piece.upper, piece.knot, piece.reach, piece.error,
                               double(terms), piece.exponent})
      *cell++ = value;
    total += terms;
  }
  const py::dtype type = batch.inner == 2 ? py::dtype("complex128") : py::dtype::of<double>();
  py::array coefficients(type, std::vector{py::ssize_t(batch.outer), py::ssize_t(total)});
  auto* next = static_cast<double*>(coefficients.mutable_data());
  for (std::size_t row = 0; row < batch.outer; ++row) {
    for (const Piece& piece : pieces) {
      const std::size_t length = piece.coefficients.size() / batch.outer;
      next = std::copy_n(&piece.coefficients[row * length], length, next);
    }
  }
  return py::make_tuple(table, coefficients);
}

template <class Work>
auto unlocked(const Work& work) {
  const WithoutGil released;
  return work();
}

py::tuple arrays_of(const Series& series) { return to_arrays(series.pieces(), series.batch()); }

Array<double> array_of(const std::vector<double>& values) {
  return Array<double>(py::ssize_t(values.size()), values.data());
}

// Of shape (signals, 4): the least value's x, that value, and the same of the greatest.
Array<double> extremes(const Series& series) {
  Array<double> result({py::ssize_t(series.batch().count()), py::ssize_t(4)});
  double* next = result.mutable_data();
  const WithoutGil released;
  for (std::size_t signal = 0; signal < series.batch().count(); ++signal) {
    const auto [least, greatest] = series.extremes(signal);
    for (const double value : {least.x, least.value, greatest.x, greatest.value}) *next++ = value;
  }
  return result;
}

// Pybind's dispatch would take longer than the evaluation. Gives None outside the interval.
PyObject* value_at(PyObject* capsule, PyObject* argument) {
  const auto& series = *static_cast<const Series*>(PyCapsule_GetPointer(capsule, nullptr));
  const double x = PyFloat_AsDouble(argument);
  if (x == -1 && PyErr_Occurred()) return nullptr;
  const auto [lower, upper] = series.interval();
  if (!(lower <= x && x <= upper)) Py_RETURN_NONE;
  double value = series(x);
  static PyObject* const float64 = py::dtype::of<double>().release().ptr();
  return py::detail::npy_api::get().PyArray_Scalar_(&value, float64, nullptr);
}

py::object scalar_function(const Series& series) {
  static PyMethodDef definition{"value_at", value_at, METH_O, nullptr};
  const py::capsule owner(new Series(series),
                          [](void* copy) { delete static_cast<Series*>(copy); });
  PyObject* function = PyCFunction_NewEx(&definition, owner.ptr(), nullptr);
  if (!function) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(function);
}

py::tuple expand(py::object sample, bool whole, const Array<double>& shapes, double tol,
                 double rtol, bool pointwise, std::size_t min_samples, std::size_t max_samples,
                 const py::object& probes, int workers, bool may_extrapolate) {
  using namespace detail::series;
  Request request{shapes_of(shapes), tol, rtol,    pointwise,      min_samples, max_samples,
                  !probes.is_none(), {},  workers, may_extrapolate};
  if (request.is_derived) {
    const auto points = probes.cast<Array<double>>();
    request.probes.assign(points.data(), points.data() + points.size());
  }
  Callback callback(std::move(sample));
  const Result result = unlocked(
      [&] { return (whole ? expand_whole : expand_in_pieces)(callback.function(), request); });
  const auto [cause, place, missed] = result.status;
  const py::object arrays =
      result.pieces.empty() ? py::object(py::none()) : to_arrays(result.pieces, result.batch);
  return py::make_tuple(arrays, int(cause), place, missed);
}

void define(py::module_& module) {
  py::class_<Series>(module, "Series")
      .def(py::init(&from_arrays))
      .def(
          "evaluate",
          [](const Series& series, const Array<double>& x, Array<double>& values, bool extrapolate,
             int workers) {
            const auto output = writable(values);
            const WithoutGil released;
            series.evaluate(readable(x), output, extrapolate, workers);
          },
          py::arg("x"), py::arg("values").noconvert(), py::arg("extrapolate"), py::arg("workers"))
      .def("scalar_function", scalar_function)
      .def("error", &Series::error)
      .def("extremes", extremes)
      .def("roots",
           [](const Series& series) { return array_of(unlocked([&] { return series.roots(); })); })
      .def("integrals",
           [](const Series& series) {
             return array_of(unlocked([&] { return series.integrals(); }));
           })
      .def("derivative",
           [](const Series& series) {
             return arrays_of(unlocked([&] { return series.derivative(); }));
           })
      .def("antiderivative",
           [](const Series& series) {
             return arrays_of(unlocked([&] { return series.antiderivative(); }));
           })
      .def("restrict", [](const Series& series, double lower, double upper) {
        return arrays_of(unlocked([&] { return series.restrict({lower, upper}); }));
      });
  module.def("expand", expand);
}

const Topic topic{"series", define};

}  // namespace
}  // namespace trigquad::bindings::series_topic
