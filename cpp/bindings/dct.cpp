#include "trigquad/dct.hpp"

#include "common.hpp"

namespace trigquad::bindings::dct_topic {
namespace {

struct Request {
  Parity parity;
  std::size_t size;
  DctMethod method;
  Effort effort;
  RunOptions options;
};

// With an end weight, the ends of the output are divided by what those of the input were
// multiplied by, which makes the DCT-I orthogonal.
template <class Real>
void run(const Request& request, const py::array& x, py::array& y) {
  const auto [outer, inner] = request.options.batch;
  const std::size_t slab = request.size * inner;
  const std::span input(static_cast<const Real*>(x.data()), outer * slab);
  const std::span output(static_cast<Real*>(y.mutable_data()), outer * slab);
  const WithoutGil unlocked;
  DctPlan<Real>(request.parity, request.size, request.method, request.effort)
      .execute(input, output, request.options);
  const auto end_weight = Real(request.options.weights.first);
  for (std::size_t first = 0; end_weight != 1 && first < output.size(); first += slab) {
    for (std::size_t i = 0; i < inner; ++i) {
      output[first + i] /= end_weight;
      output[first + slab - inner + i] /= end_weight;
    }
  }
}

// x and y are alike: contiguous, real or complex, in single or double precision.
void transform(bool sine, const py::array& x, py::array& y, py::ssize_t axis, double scale,
               double end_weight, int method, bool measure, int workers) {
  const char type = x.dtype().char_();
  Batch batch{1, type == 'D' || type == 'F' ? 2u : 1u};
  for (py::ssize_t i = 0; i < x.ndim(); ++i) {
    if (i != axis) (i < axis ? batch.outer : batch.inner) *= std::size_t(x.shape(i));
  }
  const Request request{parity_of(sine),
                        std::size_t(x.shape(axis)),
                        DctMethod(method),
                        measure ? Effort::measure : Effort::estimate,
                        {batch, {scale, end_weight, end_weight}, workers}};
  (type == 'f' || type == 'F' ? run<float> : run<double>)(request, x, y);
}

void define(py::module_& module) {
  module.attr("max_size") = max_dct_size;
  module.def("transform", transform);
  module.def("next_fast_size",
             [](bool sine, std::size_t size) { return next_fast_size(parity_of(sine), size); });
}

const Topic topic{"dct", define};

}  // namespace
}  // namespace trigquad::bindings::dct_topic
