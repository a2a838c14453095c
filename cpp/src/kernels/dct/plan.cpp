#include "base/checks.hpp"
#include "kernels/dct/batch/axis.hpp"
#include "trigquad/dct.hpp"

namespace trigquad {

using namespace detail;

template <class Real>
struct DctPlan<Real>::Impl {
  Form form;
  DctMethod method;
  AlgorithmPtr<Real> algorithm;
};

template <class Real>
DctPlan<Real>::DctPlan(DctKind kind, std::size_t size, DctMethod method, Effort effort) {
  const Form form = checked_form(kind, size);
  impl_ = std::make_shared<Impl>(Impl{form, method, find_algorithm<Real>(form, method, effort)});
}

template <class Real>
std::size_t DctPlan<Real>::size() const {
  return impl_->form.size;
}

template <class Real>
void DctPlan<Real>::execute(std::span<const Real> input, std::span<Real> output,
                            const RunOptions& options) const {
  check_size("input", input.size(), size(), options.batch);
  check_size("output", output.size(), size(), options.batch);
  check_workers(options.workers);
  if (input.data() != output.data()) check_apart("input and output", input, output);
  if (input.empty()) return;
  const auto [scale, first, last] = options.weights;
  const Axis axis{impl_->form, options.batch, {scale, first, last}};
  auto way = impl_->method == DctMethod::automatic ? make_batched<Real>(axis) : nullptr;
  if (!way) way = make_one_by_one(axis, impl_->algorithm);
  way->run(input.data(), output.data(), options.batch.outer, options.workers);
}

template class DctPlan<float>;
template class DctPlan<double>;

}  // namespace trigquad
