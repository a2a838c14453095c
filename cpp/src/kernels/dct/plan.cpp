#include "base/batch.hpp"
#include "base/checks.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/lane_batch.hpp"
#include "kernels/dct/sizes.hpp"
#include "kernels/plan_cache.hpp"
#include "trigquad/dct.hpp"

namespace trigquad {

using namespace detail;

template <class Real>
struct DctPlan<Real>::Impl {
  Parity parity;
  std::size_t size;
  DctMethod method;
  AlgorithmPtr<Real> algorithm;
};

template <class Real>
DctPlan<Real>::DctPlan(Parity parity, std::size_t size, DctMethod method, Effort effort) {
  const std::size_t min_size = parity == Parity::cosine ? 2 : 1;
  if (size < min_size || size > max_dct_size) {
    reject("size must be from ", min_size, " to ", max_dct_size, ", not ", size);
  }
  auto algorithm = find_algorithm<Real>(parity, half_period(parity, size), method, effort);
  impl_ = std::make_shared<Impl>(Impl{parity, size, method, std::move(algorithm)});
}

template <class Real>
std::size_t DctPlan<Real>::size() const {
  return impl_->size;
}

template <class Real>
void DctPlan<Real>::execute(std::span<const Real> input, std::span<Real> output,
                            const RunOptions& options) const {
  const Parity parity = impl_->parity;
  const std::size_t length = size(), N = half_period(parity, length);
  check_size("input", input.size(), length, options.batch);
  check_size("output", output.size(), length, options.batch);
  check_workers(options.workers);
  if (input.data() != output.data()) check_apart("input and output", input, output);
  if (impl_->method == DctMethod::automatic && LaneBatch<Real>::suits(N, options.batch)) {
    const auto make = [&] { return std::make_shared<LaneBatch<Real>>(parity, N); };
    cached<LaneBatch<Real>>({N, std::size_t(parity), 0, 0}, make)
        ->run(input.data(), output.data(), options);
    return;
  }
  const Weights weights = options.weights;
  for_each_signal(input.data(), length, output.data(), length, options.batch, options.workers,
                  [&](const Real* x, Real* y, int workers) {
                    impl_->algorithm->run({x, length, Real(weights.first), Real(weights.last)}, y,
                                          Real(weights.scale), workers);
                  });
}

template class DctPlan<float>;
template class DctPlan<double>;

}  // namespace trigquad
