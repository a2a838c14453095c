// FFTW's own real-to-real transforms: any length and accurate, but without SIMD.

#include "base/memory.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/fftw.hpp"

namespace trigquad::detail {
namespace {

template <class Real>
class Reference final : public Algorithm<Real> {
 public:
  Reference(const Form& form, Effort effort) : size_(form.size), plan_(form.kind, size_, effort) {}

  void run(Signal<Real> input, Real* output, Real scale, int) const override {
    Buffer<Real> source(size_), result(size_);
    input.copy_to(source.data(), size_, Real(headroom));
    scale /= Real(headroom);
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
AlgorithmPtr<Real> make_reference(const Form& form, Effort effort) {
  return std::make_shared<Reference<Real>>(form, effort);
}

template AlgorithmPtr<float> make_reference(const Form&, Effort);
template AlgorithmPtr<double> make_reference(const Form&, Effort);

}  // namespace trigquad::detail
