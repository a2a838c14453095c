// A short transform takes less time than a Python function takes to be called. So dct1 and its
// siblings are built-in functions that serve the plainest calls, f(x) and f(x, out=y) on one short
// float array, and pass all others to the Python function.

#include <array>
#include <cstring>
#include <optional>
#include <string>

#include "common.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/sizes.hpp"

namespace trigquad::bindings::dct_shortcut_topic {
namespace {

// Up to these sizes a transform is too short for threads, and too short for releasing the GIL.
constexpr py::ssize_t max_size = 20'000;
constexpr std::size_t max_size_under_gil = 2'000;

struct Shortcut {
  PyObject* general;
  PyMethodDef definition;
};

std::array<Shortcut, 4> shortcuts;
PyObject *out_keyword, *float64, *float32;

const py::detail::PyArray_Proxy* as_plain_vector(PyObject* object, int more_flags) {
  using Api = py::detail::npy_api;
  if (Py_TYPE(object) != Api::get().PyArray_Type_) return nullptr;
  const auto* array = py::detail::array_proxy(object);
  const int flags = Api::NPY_ARRAY_C_CONTIGUOUS_ | Api::NPY_ARRAY_ALIGNED_ | more_flags;
  const bool plain = array->nd == 1 && (array->flags & flags) == flags &&
                     (array->descr == float64 || array->descr == float32) &&
                     array->dimensions[0] >= 2 && array->dimensions[0] <= max_size;
  return plain ? array : nullptr;
}

template <class Real>
void transform(Parity parity, bool inverse, const char* input, std::size_t size, char* output) {
  std::optional<py::gil_scoped_release> unlocked;
  if (size > max_size_under_gil) unlocked.emplace();
  const std::size_t N = detail::half_period(parity, size);
  detail::find_algorithm<Real>(parity, N)->run({reinterpret_cast<const Real*>(input), size},
                                               reinterpret_cast<Real*>(output),
                                               inverse ? Real(0.5 / double(N)) : 1, 1);
}

// Null if the call is not a plain one.
py::object try_plain(Parity parity, bool inverse, PyObject* x, PyObject* out) {
  const auto& api = py::detail::npy_api::get();
  const auto* input = as_plain_vector(x, 0);
  if (!input) return {};
  auto result = py::reinterpret_borrow<py::object>(out);
  if (out) {
    const auto* given = as_plain_vector(out, py::detail::npy_api::NPY_ARRAY_WRITEABLE_);
    if (!given || given->descr != input->descr || *given->dimensions != *input->dimensions)
      return {};
  } else {
    result = py::reinterpret_steal<py::object>(
        api.PyArray_NewFromDescr_(api.PyArray_Type_, py::handle(input->descr).inc_ref().ptr(), 1,
                                  input->dimensions, nullptr, nullptr, 0, nullptr));
    if (!result) throw py::error_already_set();
  }
  (input->descr == float64 ? transform<double>
                           : transform<float>)(parity, inverse, input->data,
                                               std::size_t(*input->dimensions),
                                               py::detail::array_proxy(result.ptr())->data);
  return result;
}

template <bool sine, bool inverse>
PyObject* call(PyObject*, PyObject* const* arguments, Py_ssize_t count, PyObject* keywords) {
  if (count == 1 && (!keywords || (PyTuple_GET_SIZE(keywords) == 1 &&
                                   PyTuple_GET_ITEM(keywords, 0) == out_keyword))) {
    try {
      auto result =
          try_plain(parity_of(sine), inverse, arguments[0], keywords ? arguments[1] : nullptr);
      if (result) return result.release().ptr();
    } catch (const std::exception&) {
      // Nothing is written yet. The general path meets the same fault, and reports it.
    }
  }
  return PyObject_Vectorcall(shortcuts[2 * sine + inverse].general, arguments, std::size_t(count),
                             keywords);
}

// What is made here lives as long as the process.
py::object with_shortcut(bool sine, bool inverse, py::function general, const std::string& doc) {
  constexpr std::array calls{call<false, false>, call<false, true>, call<true, false>,
                             call<true, true>};
  const auto function =
      reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(calls[2 * sine + inverse]));
  const auto name = general.attr("__name__").cast<std::string>();
  const py::object module_name = general.attr("__module__");
  Shortcut& shortcut = shortcuts[2 * sine + inverse];
  shortcut = {general.release().ptr(),
              {strdup(name.c_str()), function, METH_FASTCALL | METH_KEYWORDS, strdup(doc.c_str())}};
  PyObject* builtin = PyCFunction_NewEx(&shortcut.definition, nullptr, module_name.ptr());
  if (!builtin) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(builtin);
}

void define(py::module_& module) {
  out_keyword = PyUnicode_InternFromString("out");
  float64 = py::dtype::of<double>().release().ptr();
  float32 = py::dtype::of<float>().release().ptr();
  module.def("with_shortcut", with_shortcut);
}

const Topic topic{"dct_shortcut", define};

}  // namespace
}  // namespace trigquad::bindings::dct_shortcut_topic
