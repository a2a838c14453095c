// FFTW's own REDFT00 and RODFT00: any length and accurate, but without SIMD.

#include "base/memory.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/sizes.hpp"
#include "kernels/fftw.hpp"

namespace trigquad::detail {
namespace {

template <class Real>
class Reference final : public Algorithm<Real> {
 public:
  Reference(Parity parity, std::size_t N, Effort effort)
      : size_(transform_size(parity, N)),
        plan_(parity == Parity::cosine ? fftw::Kind::dct1 : fftw::Kind::dst1, size_, effort) {}

  void run(Signal<Real> input, Real* output, Real scale, int) const override {
    Buffer<Real> source(size_), result(size_);
    input.copy_to(source.data(), size_);
    plan_.execute(source.data(), result.data());
    for (std::size_t k = 0; k < size_; ++k) output[k] = scale * result[k];
  }

  std::size_t bytes() const override { return plan_.bytes(); }

 private:
  std::size_t size_;
  fftw::Plan<Real> plan_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_reference(Parity parity, std::size_t N, Effort effort) {
  return std::make_shared<Reference<Real>>(parity, N, effort);
}

template AlgorithmPtr<float> make_reference(Parity, std::size_t, Effort);
template AlgorithmPtr<double> make_reference(Parity, std::size_t, Effort);

}  // namespace trigquad::detail
