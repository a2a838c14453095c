// A short transform takes less time than Python takes to check its arguments. So dct, dct1 and
// their siblings are built-in functions that serve the plain calls: those on an array that needs no
// copy, with options of the exact types. They pass all others, and every mistake, to the Python
// function.

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>
#include <string>

#include "dct.hpp"

namespace trigquad::bindings::dct_shortcut_topic {
namespace {

// A larger result is checked against the memory that is free.
constexpr py::ssize_t max_size = 1 << 20;
// A shorter transform is never shared among threads.
constexpr py::ssize_t min_shared_size = 1 << 12;
constexpr long max_plain_dimensions = 8, max_workers = 256;

enum Role { x, type, n, s, axis, axes, norm, overwrite_x, workers, orthogonalize, out, other };
constexpr std::array role_names{"x",       "type",          "n",    "s",
                                "axis",    "axes",          "norm", "overwrite_x",
                                "workers", "orthogonalize", "out"};
using Arguments = std::array<PyObject*, other + 1>;  // null where not given

struct Shortcut {
  bool sine, inverse;
  std::vector<Role> positional;
  std::vector<std::pair<PyObject*, Role>> keywords;  // by interned name
  PyObject* general;
  PyMethodDef definition;
  unsigned roles = 0;  // a bit for each

  bool takes(Role role) const { return roles >> role & 1; }
};

// All that is made here lives as long as the process.
std::array<const Shortcut*, 12> shortcuts;
std::size_t shortcut_count = 0;
PyObject *ndarray, *default_workers;
std::array<PyObject*, 4> float_types;

bool is_absent(PyObject* value) { return !value || value == Py_None; }

// Sets `result` if the value is given. False if it is no plain integer from `least` to `most`.
bool read_integer(PyObject* value, long least, long most, long& result) {
  if (!value) return true;
  if (!PyLong_CheckExact(value)) return false;
  int overflow = 0;
  result = PyLong_AsLongAndOverflow(value, &overflow);
  return !overflow && result >= least && result <= most;
}

bool read_flag(PyObject* value, bool& result) {
  if (value == Py_True || value == Py_False) result = value == Py_True;
  return is_absent(value) || PyBool_Check(value);
}

bool read_norm(PyObject* value, Norm& result) {
  if (is_absent(value)) return true;
  if (!PyUnicode_CheckExact(value)) return false;
  const auto is = [&](const char* name) {
    return PyUnicode_CompareWithASCIIString(value, name) == 0;
  };
  result = is("ortho") ? Norm::ortho : is("forward") ? Norm::forward : Norm::backward;
  return result != Norm::backward || is("backward");
}

bool read_workers(PyObject* value, py::ssize_t size, long& result) {
  if (!is_absent(value)) return read_integer(value, 1, max_workers, result);
  if (size < min_shared_size) return true;
  if (PyContextVar_Get(default_workers, nullptr, &value) != 0) throw py::error_already_set();
  return read_integer(py::reinterpret_steal<py::object>(value).ptr(), 1, max_workers, result);
}

// The number of axes, or 0 if they are not plain.
std::size_t read_axes(const Shortcut& shortcut, const Arguments& given, long dimensions,
                      std::size_t* result) {
  const auto read = [&](PyObject* value, std::size_t& index) {
    long number = -1;
    const bool plain = read_integer(value, -dimensions, dimensions - 1, number);
    index = std::size_t(number < 0 ? number + dimensions : number);
    return plain;
  };
  if (!shortcut.takes(axes)) return read(given[axis], result[0]);
  if (is_absent(given[axes])) {
    for (long i = 0; i < dimensions; ++i) result[i] = std::size_t(i);
    return std::size_t(dimensions);
  }
  if (!PyTuple_CheckExact(given[axes]) && !PyList_CheckExact(given[axes])) return 0;
  const Py_ssize_t count = PySequence_Fast_GET_SIZE(given[axes]);
  if (count > dimensions) return 0;
  for (Py_ssize_t i = 0; i < count; ++i) {
    if (!read(PySequence_Fast_GET_ITEM(given[axes], i), result[i])) return 0;
  }
  return std::size_t(count);
}

std::optional<py::array> as_plain_array(PyObject* object) {
  if (!object || py::type::handle_of(object).ptr() != ndarray) return {};
  auto array = py::reinterpret_borrow<py::array>(object);
  const bool plain =
      (array.flags() & py::array::c_style) &&
      std::ranges::count(float_types, array.dtype().ptr()) > 0 &&
      (reinterpret_cast<std::uintptr_t>(array.data()) & (array.itemsize() - 1)) == 0 &&
      array.ndim() >= 1 && array.ndim() <= max_plain_dimensions;
  return plain ? std::optional(std::move(array)) : std::nullopt;
}

bool can_receive(const py::array& result, const py::array& input) {
  const auto distance = reinterpret_cast<std::intptr_t>(result.data()) -
                        reinterpret_cast<std::intptr_t>(input.data());
  return result.writeable() && result.dtype().is(input.dtype()) &&
         std::equal(input.shape(), input.shape() + input.ndim(), result.shape(),
                    result.shape() + result.ndim()) &&
         (distance == 0 || std::abs(distance) >= input.nbytes());
}

// Null if the call is not a plain one.
py::object try_plain(const Shortcut& shortcut, const Arguments& given) {
  const auto input = as_plain_array(given[x]);
  if (!input || input->size() > max_size || given[other] || !is_absent(given[s])) return {};
  std::size_t indices[max_plain_dimensions];
  const std::size_t count = read_axes(shortcut, given, input->ndim(), indices);
  long kind = shortcut.takes(type) ? 2 : 1, threads = 1;
  Norm scaling = Norm::backward;
  bool overwrite = false;
  if (count == 0 || !read_integer(given[type], 1, 4, kind) || !read_norm(given[norm], scaling) ||
      !read_workers(given[workers], input->size(), threads) ||
      !read_flag(given[overwrite_x], overwrite)) {
    return {};
  }
  bool orthogonal = scaling == Norm::ortho;
  long length = input->shape()[indices[0]];
  if (!read_flag(given[orthogonalize], orthogonal) ||
      !(is_absent(given[n]) || read_integer(given[n], length, length, length))) {
    return {};
  }
  auto result =
      !is_absent(given[out]) ? as_plain_array(given[out])
      : overwrite
          ? input
          : py::array(input->dtype(), std::vector(input->shape(), input->shape() + input->ndim()));
  if (!result || !can_receive(*result, *input)) return {};
  DctCall call{{parity_of(shortcut.sine), int(kind)},
               shortcut.inverse,
               {indices, count},
               scaling,
               orthogonal};
  call.workers = int(threads);
  call.run(*input, *result);
  return std::move(*result);
}

// False if Python would refuse the call.
bool sort_arguments(const Shortcut& shortcut, PyObject* const* values, std::size_t count,
                    PyObject* names, Arguments& given) {
  if (count > shortcut.positional.size()) return false;
  for (std::size_t i = 0; i < count; ++i) given[shortcut.positional[i]] = values[i];
  for (Py_ssize_t i = 0; names && i < PyTuple_GET_SIZE(names); ++i) {
    const auto found = std::ranges::find(shortcut.keywords, PyTuple_GET_ITEM(names, i),
                                         &std::pair<PyObject*, Role>::first);
    if (found == shortcut.keywords.end() || given[found->second]) return false;
    given[found->second] = values[count + i];
  }
  return true;
}

PyObject* serve(const Shortcut& shortcut, PyObject* const* values, std::size_t count,
                PyObject* names) {
  try {
    Arguments given{};
    if (sort_arguments(shortcut, values, count, names, given)) {
      if (py::object result = try_plain(shortcut, given)) return result.release().ptr();
    }
  } catch (const std::invalid_argument&) {
    // Nothing is written yet. The Python function meets the same fault, and words it better.
  } catch (py::error_already_set& error) {
    error.restore();
    return nullptr;
  } catch (const std::exception& error) {
    const bool memory = dynamic_cast<const std::bad_alloc*>(&error);
    PyErr_SetString(memory ? PyExc_MemoryError : PyExc_RuntimeError, error.what());
    return nullptr;
  }
  return PyObject_Vectorcall(shortcut.general, values, count, names);
}

// A function that carried its Shortcut as `self` would not pickle, so each has code of its own.
template <std::size_t... index>
constexpr auto entry_points(std::index_sequence<index...>) {
  return std::array{+[](PyObject*, PyObject* const* values, Py_ssize_t count, PyObject* names) {
    return serve(*shortcuts[index], values, std::size_t(count), names);
  }...};
}

py::object with_shortcut(bool sine, bool inverse, py::function general, const py::list& names,
                         std::size_t positional, const std::string& doc,
                         py::object workers_variable) {
  constexpr auto entries = entry_points(std::make_index_sequence<shortcuts.size()>{});
  const std::size_t index = shortcut_count++ % shortcuts.size();  // a reload starts again
  const auto name = general.attr("__name__").cast<std::string>();
  const py::object module_name = general.attr("__module__");
  const auto entry = reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(entries[index]));
  auto* shortcut = new Shortcut{
      sine,
      inverse,
      {},
      {},
      general.release().ptr(),
      {strdup(name.c_str()), entry, METH_FASTCALL | METH_KEYWORDS, strdup(doc.c_str())}};
  for (const py::handle parameter : names) {
    const auto text = parameter.cast<std::string>();
    const auto role = Role(std::ranges::find(role_names, text) - role_names.begin());
    if (shortcut->positional.size() < positional) shortcut->positional.push_back(role);
    shortcut->roles |= 1u << role;
    shortcut->keywords.emplace_back(PyUnicode_InternFromString(text.c_str()), role);
  }
  shortcuts[index] = shortcut;
  default_workers = workers_variable.release().ptr();
  PyObject* builtin = PyCFunction_NewEx(&shortcut->definition, nullptr, module_name.ptr());
  if (!builtin) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(builtin);
}

void define(py::module_& module) {
  ndarray = py::object(py::module_::import("numpy").attr("ndarray")).release().ptr();
  for (std::size_t i = 0; const char* code : {"f8", "f4", "c16", "c8"}) {
    float_types[i++] = py::dtype(code).release().ptr();
  }
  module.def("with_shortcut", with_shortcut);
}

const Topic topic{"dct_shortcut", define};

}  // namespace
}  // namespace trigquad::bindings::dct_shortcut_topic
