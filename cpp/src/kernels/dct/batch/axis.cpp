#include "kernels/dct/batch/axis.hpp"

#include <algorithm>

#include "base/batch.hpp"
#include "kernels/dct/dense.hpp"
#include "kernels/dct/sizes.hpp"
#include "kernels/fft/lane_fft.hpp"

namespace trigquad::detail {
namespace {

// The limits below are where the ways cross, with AVX2, in races like those of
// benchmarks/test_dct.py. An odd N costs the lanes twice as much, and a large prime factor more.
bool suits_products(const Form& form) {
  const std::size_t limit = form.N % 2 == 0 ? 12 : is_smooth(form.N, 13) ? 31 : 63;
  return form.size <= limit;
}

bool suits_lanes(const Axis& axis, std::size_t lanes, std::size_t vector_bytes) {
  constexpr std::size_t max_row_bytes = 256 << 10, max_column_bytes = 1 << 20;
  constexpr std::size_t long_signal = 640;  // fills the lanes well by itself
  const std::size_t N = axis.form.N, outer = axis.batch.outer;
  const bool rows = axis.batch.inner < lanes;
  if (axis.slab() < lanes || N * vector_bytes > (rows ? max_row_bytes : max_column_bytes))
    return false;
  const bool wasteful = N % 2 == 1 || (rows && 4 * outer < 3 * round_up(outer, lanes));
  if (wasteful && N > (rows ? 1 : 2) * long_signal && is_smooth(N, 31)) return false;
  return lane_fft_takes(N);
}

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

template <class Real>
AxisAlgorithmPtr<Real> make_batched(const Axis& axis) {
  const std::size_t lanes = lane_count<Real>();
  const auto [outer, inner] = axis.batch;
  if (std::max(outer, inner) < lanes) return nullptr;
  if (suits_products(axis.form) && (inner == 1 || inner >= lanes)) return make_products<Real>(axis);
  if (suits_lanes(axis, lanes, lanes * sizeof(Real))) return make_lanes<Real>(axis);
  return nullptr;
}

template AxisAlgorithmPtr<float> make_one_by_one(const Axis&, AlgorithmPtr<float>);
template AxisAlgorithmPtr<double> make_one_by_one(const Axis&, AlgorithmPtr<double>);
template AxisAlgorithmPtr<float> make_batched(const Axis&);
template AxisAlgorithmPtr<double> make_batched(const Axis&);

}  // namespace trigquad::detail
