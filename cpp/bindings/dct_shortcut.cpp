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
PyObject *out_keyword, *ndarray, *float64, *float32;

bool is_plain_vector(PyObject* object) {
  if (py::type::handle_of(object).ptr() != ndarray) return false;
  const auto array = py::reinterpret_borrow<py::array>(object);
  const py::dtype type = array.dtype();
  return array.ndim() == 1 && (array.flags() & py::array::c_style) &&
         (type.ptr() == float64 || type.ptr() == float32) &&
         reinterpret_cast<std::uintptr_t>(array.data()) % array.itemsize() == 0 &&
         array.shape(0) >= 2 && array.shape(0) <= max_size;
}

template <class Real>
void transform(Parity parity, bool inverse, const void* input, std::size_t size, void* output) {
  std::optional<WithoutGil> unlocked;
  std::optional<KeepingGil> locked;
  size > max_size_under_gil ? void(unlocked.emplace()) : void(locked.emplace());
  const std::size_t N = detail::half_period(parity, size);
  detail::find_algorithm<Real>(parity, N)->run({static_cast<const Real*>(input), size},
                                               static_cast<Real*>(output),
                                               inverse ? Real(0.5 / double(N)) : 1, 1);
}

// Null if the call is not a plain one.
py::object try_plain(Parity parity, bool inverse, PyObject* x, PyObject* out) {
  if (!is_plain_vector(x) || (out && !is_plain_vector(out))) return {};
  const auto input = py::reinterpret_borrow<py::array>(x);
  auto result =
      out ? py::reinterpret_borrow<py::array>(out) : py::array(input.dtype(), input.shape(0));
  if (!result.writeable() || !result.dtype().is(input.dtype()) || result.shape(0) != input.shape(0))
    return {};
  (input.dtype().ptr() == float64 ? transform<double>
                                  : transform<float>)(parity, inverse, input.data(),
                                                      std::size_t(input.shape(0)),
                                                      result.mutable_data());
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
    } catch (py::error_already_set& interrupt) {
      interrupt.restore();
      return nullptr;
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
  ndarray = py::object(py::module_::import("numpy").attr("ndarray")).release().ptr();
  float64 = py::dtype::of<double>().release().ptr();
  float32 = py::dtype::of<float>().release().ptr();
  module.def("with_shortcut", with_shortcut);
}

const Topic topic{"dct_shortcut", define};

}  // namespace
}  // namespace trigquad::bindings::dct_shortcut_topic
