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

// Of a trigquad._kernels.series.AngleUnit.
inline AngleUnit unit_of(const py::tuple& unit) {
  return {unit[0].cast<double>(), unit[1].cast<double>(), unit[2].cast<bool>()};
}

// Before Python 3.14, a daemon thread that takes the GIL while the interpreter exits is ended by
// unwinding its stack, and that aborts the process at the first C++ destructor or catch-all. What
// follows puts such a thread to sleep instead, as later Pythons do. So use nothing else to release
// or take the GIL, or to call Python code from inside the core.

// Releases the GIL, and lets Ctrl-C end the loops that run meanwhile.
class WithoutGil {
 public:
  WithoutGil();
  ~WithoutGil();

 private:
  detail::InterruptScope interrupts_;
};

// Takes the GIL back, within a WithoutGil and on its thread.
class WithGil {
 public:
  WithGil();
  ~WithGil();
  WithGil(const WithGil&) = delete;
  WithGil& operator=(const WithGil&) = delete;
};

// For calls into the core that are too short to release the GIL. It is released all the same if
// they come to need FFTW's planner, for which another thread can keep them waiting for seconds.
class KeepingGil {
 public:
  KeepingGil();
  ~KeepingGil();
  KeepingGil(const KeepingGil&) = delete;
  KeepingGil& operator=(const KeepingGil&) = delete;
};

// function(*arguments), with the GIL held. Its exception is thrown as py::error_already_set.
py::object call_python(py::handle function, const py::tuple& arguments);

// A Topic at namespace scope becomes the submodule _core.<name>, typed by _core/<name>.pyi.
// All topics are compiled as one unit, so each has a namespace of its own.
struct Topic {
  Topic(const char* name, void (*define)(py::module_&));
};

}  // namespace trigquad::bindings
