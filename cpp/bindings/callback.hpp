// A Python function as the core calls it.
#pragma once

#include "approx/store.hpp"
#include "common.hpp"

namespace trigquad::bindings {

// Of a contiguous float64 or complex128 array whose last axis has this length.
inline detail::View<const double> view_of(const py::array& array, std::size_t length) {
  const Batch batch{length ? std::size_t(array.size()) / length : 0,
                    std::size_t(array.itemsize()) / sizeof(double)};
  return detail::View<const double>::of(static_cast<const double*>(array.data()), length, batch);
}

// Around `Sampler.for_core`. It is made and destroyed with the GIL held, and its function is called
// within a WithoutGil.
class Callback {
 public:
  explicit Callback(py::object sample) : sample_(std::move(sample)) {}

  template <class Number = double>
  std::function<detail::approx::Values(std::span<const Number>)> function() {
    return [this](std::span<const Number> x) {
      const WithGil gil;
      const Array<Number> points(py::ssize_t(x.size()), x.data());
      const py::tuple result =
          py::reinterpret_borrow<py::tuple>(call_python(sample_, py::make_tuple(points)));
      values_ = result[0];
      return detail::approx::Values{view_of(py::reinterpret_borrow<py::array>(values_), x.size()),
                                    result[1].cast<double>(), result[2].cast<bool>()};
    };
  }

 private:
  py::object sample_, values_;
};

}  // namespace trigquad::bindings
