// What every topic's bindings share. The Python layer has checked and shaped the arguments.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <span>

#include "base/parallel.hpp"
#include "trigquad/types.hpp"

namespace trigquad::bindings {

namespace py = pybind11;

// A C-contiguous, aligned array. Declare outputs with py::arg(...).noconvert(), so that a wrong
// one is an error and not a silent copy.
template <class T>
using Array = py::array_t<T, py::array::c_style>;

template <class T>
std::span<const T> readable(const Array<T>& array) {
  return {array.data(), std::size_t(array.size())};
}

template <class T>
std::span<T> writable(Array<T>& array) {
  return {array.mutable_data(), std::size_t(array.size())};
}

// Of an array of shape (outer, length, inner).
inline Batch batch_of(const py::array& array) {
  return {std::size_t(array.shape(0)), std::size_t(array.shape(2))};
}

inline Parity parity_of(bool sine) { return sine ? Parity::sine : Parity::cosine; }

// Of a trigquad._series.AngleUnit.
inline AngleUnit unit_of(const py::tuple& unit) {
  return {unit[0].cast<double>(), unit[1].cast<double>(), unit[2].cast<bool>()};
}

void check_python_signals();

// Releases the GIL, and lets Ctrl-C end the loops that run meanwhile.
struct WithoutGil {
  detail::InterruptScope interrupts{check_python_signals};
  py::gil_scoped_release release{/*disassoc=*/false};
};

// A Topic at namespace scope becomes the submodule _core.<name>, typed by _core/<name>.pyi.
// All topics are compiled as one unit, so each has a namespace of its own.
struct Topic {
  Topic(const char* name, void (*define)(py::module_&));
};

}  // namespace trigquad::bindings
