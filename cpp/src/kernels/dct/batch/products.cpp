// Many very short signals, as one product of matrices.

#include <algorithm>

#include "base/parallel.hpp"
#include "kernels/dct/batch/axis.hpp"
#include "kernels/dct/dense.hpp"
#include "kernels/dct/loops.hpp"
#include "kernels/fft/lane_fft.hpp"
#include "kernels/plan_cache.hpp"

namespace trigquad::detail {
namespace {

// A product cannot be in place, so it is given a copy of this many numbers at a time.
constexpr std::size_t piece = 1024;

template <class Real>
class Products final : public AxisAlgorithm<Real> {
 public:
  explicit Products(const Axis& axis)
      : size_(axis.form.size),
        inner_(axis.batch.inner),
        scale_(Real(axis.scaling.scale / headroom)) {
    const auto plain = cached<DenseMatrix<Real>>({axis.form.N, axis.form.code(), 0, 0}, [&] {
      return std::make_shared<DenseMatrix<Real>>(axis.form);
    });
    pitch_ = plain->pitch;
    matrix_ = Buffer<Real>(size_ * pitch_);
    std::ranges::fill(matrix_.span(), Real(0));
    // Rows of signals are the left factor, and columns the right one.
    for (std::size_t j = 0; j < size_; ++j) {
      for (std::size_t k = 0; k < size_; ++k) {
        const double weight = axis.scaling.on_input(j, size_) * axis.scaling.on_output(k, size_);
        matrix_[inner_ == 1 ? j * pitch_ + k : k * pitch_ + j] =
            Real(weight * plain->entries[j * pitch_ + k]);
      }
    }
  }

  void run(const Real* input, Real* output, std::size_t slabs, int workers) const override {
    const std::size_t slab = size_ * inner_;
    if (slab > piece) return by_strips(input, output, slabs, workers);
    const std::size_t at_once = piece / slab;
    const std::size_t grain = at_once * (numbers_per_batch_task / piece);
    parallel_for(workers, slabs, grain, [&](std::size_t begin, std::size_t end) {
      alignas(64) Real copy[piece];
      for (; begin < end; begin += at_once) {
        const std::size_t count = std::min(at_once, end - begin);
        const Real* source = input + begin * slab;
        Real* target = output + begin * slab;
        // The piece that follows in memory is nearly always needed next.
        const Real* upcoming = source + count * slab;
        if (source == target) source = std::copy_n(source, count * slab, copy) - count * slab;
        if (inner_ == 1) {
          loops_.multiply({count, size_, size_, scale_, size_, pitch_, size_, 1, upcoming}, source,
                          matrix_.data(), target);
        } else {
          loops_.multiply({size_, size_, inner_, scale_, pitch_, inner_, inner_, count, upcoming},
                          matrix_.data(), source, target);
        }
      }
    });
  }

 private:
  void by_strips(const Real* input, Real* output, std::size_t slabs, int workers) const {
    const std::size_t width = round_up(ceil_div(piece, size_), 2 * lane_count<Real>());
    const std::size_t across = ceil_div(inner_, width);
    parallel_for(workers, slabs * across, numbers_per_batch_task / piece,
                 [&](std::size_t begin, std::size_t end) {
                   Buffer<Real> copy(size_ * width);
                   std::ranges::fill(copy.span(), Real(0));
                   for (std::size_t strip = begin; strip < end; ++strip) {
                     const std::size_t column = strip % across * width,
                                       count = std::min(width, inner_ - column);
                     const std::size_t offset = strip / across * size_ * inner_ + column;
                     for (std::size_t j = 0; j < size_; ++j) {
                       std::copy_n(input + offset + j * inner_, count, &copy[j * width]);
                     }
                     loops_.multiply({size_, size_, count, scale_, pitch_, width, inner_},
                                     matrix_.data(), copy.data(), output + offset);
                   }
                 });
  }

  const DenseLoops<Real>& loops_ = simd::loops<DenseLoops<Real>>();
  std::size_t size_, inner_, pitch_;
  Real scale_;
  Buffer<Real> matrix_;
};

}  // namespace

template <class Real>
AxisAlgorithmPtr<Real> make_products(const Axis& axis) {
  return std::make_unique<Products<Real>>(axis);
}

template AxisAlgorithmPtr<float> make_products(const Axis&);
template AxisAlgorithmPtr<double> make_products(const Axis&);

}  // namespace trigquad::detail
