// The shortest transforms as a matrix product, which has no set-up and no passes.

#include "base/angles/roots.hpp"
#include "base/memory.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/loops.hpp"
#include "kernels/dct/sizes.hpp"
#include "kernels/fft/lane_fft.hpp"

namespace trigquad::detail {
namespace {

template <class Real>
class Dense final : public Algorithm<Real> {
 public:
  Dense(Parity parity, std::size_t N)
      : size_(transform_size(parity, N)),
        pitch_(round_up(size_, lane_count<Real>())),
        matrix_((size_ + 1) / 2 * pitch_) {
    const UnitRoots root(2 * N);
    for (std::size_t j = 0; 2 * j < size_; ++j) {
      for (std::size_t k = 0; k < pitch_; ++k) {
        matrix_[j * pitch_ + k] =
            Real(parity == Parity::sine ? -2 * root((j + 1) * (k + 1)).imag()
                                        : (j == 0 ? 1 : 2) * root(j * k).real());
      }
    }
  }

  void run(Signal<Real> input, Real* output, Real scale, int) const override {
    loops_.multiply(matrix_.data(), size_, pitch_, input, scale, output);
  }

  std::size_t bytes() const override { return matrix_.bytes(); }

 private:
  const DenseLoops<Real>& loops_ = simd::loops<DenseLoops<Real>>();
  std::size_t size_;
  std::size_t pitch_;
  Buffer<Real> matrix_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_dense(Parity parity, std::size_t N) {
  return std::make_shared<Dense<Real>>(parity, N);
}

template AlgorithmPtr<float> make_dense(Parity, std::size_t);
template AlgorithmPtr<double> make_dense(Parity, std::size_t);

}  // namespace trigquad::detail
