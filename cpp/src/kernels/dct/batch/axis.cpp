#include "kernels/dct/batch/axis.hpp"

#include <algorithm>

#include "base/batch.hpp"
#include "kernels/dct/dense.hpp"
#include "kernels/fft/lane_fft.hpp"

namespace trigquad::detail {
namespace {

template <class Real>
class OneByOne final : public AxisAlgorithm<Real> {
 public:
  OneByOne(const Axis& axis, AlgorithmPtr<Real> algorithm)
      : axis_(axis), algorithm_(std::move(algorithm)) {}

  void run(const Real* input, Real* output, std::size_t slabs, int workers) const override {
    const std::size_t size = axis_.form.size;
    for_each_signal(input, size, output, size, {slabs, axis_.batch.inner}, workers,
                    [&](const Real* x, Real* y, int threads) {
                      run_scaled(*algorithm_, size, axis_.scaling, x, y, threads);
                    });
  }

 private:
  Axis axis_;
  AlgorithmPtr<Real> algorithm_;
};

}  // namespace

template <class Real>
AxisAlgorithmPtr<Real> make_one_by_one(const Axis& axis, AlgorithmPtr<Real> algorithm) {
  return std::make_unique<OneByOne<Real>>(axis, std::move(algorithm));
}

// The limits are where the ways cross in benchmarks/test_dct.py.
template <class Real>
AxisAlgorithmPtr<Real> make_batched(const Axis& axis) {
  const std::size_t lanes = lane_count<Real>(), size = axis.form.size, N = axis.form.N;
  const auto [outer, inner] = axis.batch;
  if (std::max(outer, inner) < lanes) return nullptr;
  if (size <= 12 && (inner == 1 || inner >= lanes)) return make_products<Real>(axis);
  if (N <= 4096 && size * inner >= lanes && lane_fft_takes(N)) return make_lanes<Real>(axis);
  return nullptr;
}

template AxisAlgorithmPtr<float> make_one_by_one(const Axis&, AlgorithmPtr<float>);
template AxisAlgorithmPtr<double> make_one_by_one(const Axis&, AlgorithmPtr<double>);
template AxisAlgorithmPtr<float> make_batched(const Axis&);
template AxisAlgorithmPtr<double> make_batched(const Axis&);

}  // namespace trigquad::detail
