#include "batch.hpp"
#include "dct/algorithm.hpp"
#include "dct/sizes.hpp"
#include "runtime/checks.hpp"
#include "trigquad/dct.hpp"

namespace trigquad {

using namespace detail;

template <class Real>
struct DctPlan<Real>::Impl {
  std::size_t size;
  AlgorithmPtr<Real> algorithm;
};

template <class Real>
DctPlan<Real>::DctPlan(Parity parity, std::size_t size, DctMethod method, Effort effort) {
  impl_ = std::make_shared<Impl>(
      Impl{size, find_algorithm<Real>(parity, half_period(parity, size), method, effort)});
}

template <class Real>
std::size_t DctPlan<Real>::size() const {
  return impl_->size;
}

template <class Real>
void DctPlan<Real>::execute(std::span<const Real> input, std::span<Real> output,
                            const RunOptions& options) const {
  const std::size_t n = size();
  check_size("input", input.size(), n, options.batch);
  check_size("output", output.size(), n, options.batch);
  const Weights w = options.weights;
  for_each_signal(input.data(), n, output.data(), n, options.batch, options.workers,
                  [&](const Real* x, Real* y, int workers) {
                    impl_->algorithm->run({x, n, Real(w.first), Real(w.last)}, y, Real(w.scale),
                                          workers);
                  });
}

template class DctPlan<float>;
template class DctPlan<double>;

}  // namespace trigquad
