#include "trigquad/dct.hpp"

#include "common.hpp"

namespace trigquad::bindings {
namespace {

template <class Real>
void transform(bool sine, const Array<Real>& x, Array<Real>& y, double scale, double end_weight,
               int method, bool measure, int workers) {
  const RunOptions options{batch_of(x), {scale, end_weight, end_weight}, workers};
  const auto size = std::size_t(x.shape(1));
  const auto input = readable(x);
  const auto output = writable(y);
  const WithoutGil unlocked;
  DctPlan<Real>(parity_of(sine), size, DctMethod(method),
                measure ? Effort::measure : Effort::estimate)
      .execute(input, output, options);
}

template <class Real>
void define_transform(py::module_& module) {
  module.def("transform", transform<Real>, py::arg("sine"), py::arg("x").noconvert(),
             py::arg("y").noconvert(), py::arg("scale"), py::arg("end_weight"), py::arg("method"),
             py::arg("measure"), py::arg("workers"));
}

void define(py::module_& module) {
  module.attr("max_size") = max_dct_size;
  define_transform<double>(module);
  define_transform<float>(module);
  module.def("next_fast_size",
             [](bool sine, std::size_t size) { return next_fast_size(parity_of(sine), size); });
}

const Topic topic{"dct", define};

}  // namespace
}  // namespace trigquad::bindings
