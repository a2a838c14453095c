#include "dct.hpp"

#include <array>
#include <cmath>
#include <optional>

#include "kernels/dct/batch/axis.hpp"
#include "kernels/dct/sizes.hpp"

namespace trigquad::bindings {
namespace dct_topic {
namespace {

constexpr std::size_t max_dimensions = 64;  // NumPy's
// Up to here a transform takes a few microseconds, and getting the GIL back can take 5 ms.
constexpr py::ssize_t max_size_under_gil = 2'000;

template <class Real>
void run(const DctCall& call, std::span<const std::size_t> shape, const void* x, void* y) {
  DctKind kind = call.kind;
  if (call.inverse && (kind.type == 2 || kind.type == 3)) kind.type = 5 - kind.type;
  double periods = 1;
  for (const std::size_t axis : call.axes)
    periods *= 2 * double(detail::Form::with_size(kind, shape[axis]).N);
  const bool divided = call.inverse != (call.norm == Norm::forward);
  const double scale = call.norm == Norm::ortho ? 1 / std::sqrt(periods)
                       : divided                ? 1 / periods
                                                : 1;
  const auto* input = static_cast<const Real*>(x);
  auto* output = static_cast<Real*>(y);
  if (shape.size() > 1) {
    const DctnPlan<Real> plan(kind, shape, call.axes,
                              {scale, call.orthogonalize, call.method, call.effort});
    return plan.execute({input, plan.size()}, {output, plan.size()}, call.workers);
  }
  // The same, without the allocations of a plan, which a short signal would notice.
  const detail::Form form = detail::checked_form(kind, shape[0]);
  detail::Scaling scaling = call.orthogonalize ? detail::orthogonalizing(form) : detail::Scaling{};
  scaling.scale = scale;
  const auto algorithm = detail::find_algorithm<Real>(form, call.method, call.effort);
  detail::run_scaled(*algorithm, form.size, scaling, input, output, call.workers);
}

void transform(bool sine, int type, bool inverse, const py::array& x, py::array& y,
               const py::list& axes, int norm, bool orthogonalize, int method, bool measure,
               int workers) {
  std::vector<std::size_t> indices;
  for (const py::handle axis : axes) indices.push_back(axis.cast<std::size_t>());
  const Effort effort = measure ? Effort::measure : Effort::estimate;
  DctCall{{parity_of(sine), type}, inverse,           indices, Norm(norm),
          orthogonalize,           DctMethod(method), effort,  workers}
      .run(x, y);
}

void define(py::module_& module) {
  module.attr("max_size") = max_dct_size;
  module.def("transform", transform);
  module.def("has_bounded_rounding", detail::has_bounded_rounding);
  module.def(
      "next_fast_size",
      [](bool sine, std::size_t size, int type) {
        return next_fast_size({parity_of(sine), type}, size);
      },
      py::arg("sine"), py::arg("size"), py::arg("type") = 1);
}

const Topic topic{"dct", define};

}  // namespace
}  // namespace dct_topic

void DctCall::run(const py::array& x, py::array& y) const {
  // Not by the type's letter: a long double that is a double has one of its own.
  const std::size_t parts = x.dtype().kind() == 'c' ? 2 : 1;
  std::array<std::size_t, dct_topic::max_dimensions + 1> shape;
  auto dimensions = std::size_t(x.ndim());
  std::copy_n(x.shape(), dimensions, shape.begin());
  if (parts == 2) shape[dimensions++] = 2;
  const void* input = x.data();
  void* output = y.mutable_data();
  std::optional<KeepingGil> locked;
  std::optional<WithoutGil> unlocked;
  const bool brief = x.size() <= dct_topic::max_size_under_gil && effort == Effort::estimate;
  brief ? void(locked.emplace()) : void(unlocked.emplace());
  const auto in_precision = std::size_t(x.itemsize()) == parts * sizeof(float)
                                ? dct_topic::run<float>
                                : dct_topic::run<double>;
  in_precision(*this, {shape.data(), dimensions}, input, output);
}

}  // namespace trigquad::bindings
