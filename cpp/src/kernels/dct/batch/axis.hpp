// The ways to transform all the signals along one axis of an array.
#pragma once

#include <memory>
#include <numbers>

#include "kernels/dct/algorithm.hpp"

namespace trigquad::detail {

// Factors on the whole transform, and on the first and last element of its input and output.
struct Scaling {
  double scale = 1;
  double first_in = 1, last_in = 1, first_out = 1, last_out = 1;

  double on_input(std::size_t element, std::size_t size) const {
    return (element == 0 ? first_in : 1) * (element + 1 == size ? last_in : 1);
  }
  double on_output(std::size_t element, std::size_t size) const {
    return (element == 0 ? first_out : 1) * (element + 1 == size ? last_out : 1);
  }
};

// What makes the transform orthogonal: elements that count once in a period are weighted up.
inline Scaling orthogonalizing(const Form& form) {
  const auto weight = [](bool single) { return single ? std::numbers::sqrt2 : 1; };
  return {1, weight(form.in.first_is_single), weight(form.in.last_is_single),
          1 / weight(form.out.first_is_single), 1 / weight(form.out.last_is_single)};
}

template <class Real>
void run_scaled(const Algorithm<Real>& algorithm, std::size_t size, const Scaling& scaling,
                const Real* input, Real* output, int workers) {
  algorithm.run({input, size, Real(scaling.first_in), Real(scaling.last_in)}, output,
                Real(scaling.scale), workers);
  output[0] *= Real(scaling.first_out);
  output[size - 1] *= Real(scaling.last_out);
}

// The signals of a row-major array of shape (batch.outer, form.size, batch.inner).
struct Axis {
  Form form;
  Batch batch;
  Scaling scaling;
  bool follows_another = false;  // whose transform has just brought each slab into the caches

  std::size_t slab() const { return form.size * batch.inner; }
};

template <class Real>
class AxisAlgorithm {
 public:
  virtual ~AxisAlgorithm() = default;

  // Transforms `slabs` of the array's outer slabs. The output may be the input.
  virtual void run(const Real* input, Real* output, std::size_t slabs, int workers) const = 0;
};

template <class Real>
using AxisAlgorithmPtr = std::unique_ptr<const AxisAlgorithm<Real>>;

// Ranges of a batch have about this many numbers, so that each is worth a task.
inline constexpr std::size_t numbers_per_batch_task = 1 << 15;

template <class Real>
AxisAlgorithmPtr<Real> make_one_by_one(const Axis& axis, AlgorithmPtr<Real> algorithm);

// lane_fft_takes(N), and a slab is at least a vector.
template <class Real>
AxisAlgorithmPtr<Real> make_lanes(const Axis& axis);

// The size is at most max_dense_size, and `inner` is 1 or at least a vector.
template <class Real>
AxisAlgorithmPtr<Real> make_products(const Axis& axis);

// The fastest way to take several signals at once, or null if one by one is faster.
template <class Real>
AxisAlgorithmPtr<Real> make_batched(const Axis& axis);

}  // namespace trigquad::detail
