// A real FFT of the whole even or odd extension, as one complex FFT of N points by FFTW. That is
// twice the arithmetic of the split, but for short signals its single call is faster.

#include "base/angles/roots.hpp"
#include "base/memory.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/fft/lane_fft.hpp"
#include "kernels/fftw.hpp"

namespace trigquad::detail {
namespace {

template <class Real>
class Extension final : public Algorithm<Real> {
 public:
  Extension(Parity parity, std::size_t N, Effort effort)
      : parity_(parity), N_(N), fft_(fftw::complex_forward, N, effort), twiddles_(N + 2) {
    const UnitRoots root(2 * N);
    for (std::size_t k = 0; k <= N / 2; ++k) put_complex(&twiddles_[k], root(k), N / 2 + 1);
  }

  void run(Signal<Real> input, Real* output, Real scale, int) const override {
    const bool sine = parity_ == Parity::sine;
    const std::size_t room = round_up(2 * N_ + 2, 64 / sizeof(Real));
    Buffer<Real> buffer(2 * room);
    Real *x = buffer.data(), *z = x + room;
    x[0] = x[N_] = 0;
    input.copy_to(x + sine, sine ? N_ - 1 : N_ + 1, Real(headroom));
    scale /= Real(headroom);
    const Real mirror = sine ? -1 : 1;
    for (std::size_t j = 1; j < N_; ++j) x[2 * N_ - j] = mirror * x[j];
    fft_.execute(x, z);
    z[2 * N_] = z[0];
    z[2 * N_ + 1] = z[1];
    // The two halves of the output, from the outside in.
    Real *low = x, *high = x + N_;
    sine ? combine<true>(z, scale / 2, low, high) : combine<false>(z, scale / 2, low, high);
    for (std::size_t k = sine; k <= N_ / 2; ++k) output[k - sine] = low[k];
    for (std::size_t k = sine; k <= N_ / 2; ++k) output[N_ - k - sine] = high[k];
  }

  std::size_t bytes() const override { return fft_.bytes() + twiddles_.bytes(); }

 private:
  // The even elements are the real parts of z's source, and the odd ones its imaginary parts.
  template <bool sine>
  void combine(const Real* __restrict z, Real scale, Real* __restrict low,
               Real* __restrict high) const {
    const std::size_t N = N_;
    const Real *re = twiddles_.data(), *im = re + N / 2 + 1;
    for (std::size_t k = 0; k <= N / 2; ++k) {
      const Real *a = z + 2 * k, *b = z + 2 * (N - k);
      const Real odd_re = a[1] + b[1], odd_im = b[0] - a[0];
      const Real even = sine ? b[1] - a[1] : a[0] + b[0];
      const Real odd = sine ? odd_re * im[k] + odd_im * re[k] : odd_re * re[k] - odd_im * im[k];
      low[k] = scale * (sine ? even - odd : even + odd);
      high[k] = scale * (sine ? -even - odd : even - odd);
    }
  }

  Parity parity_;
  std::size_t N_;
  fftw::Plan<Real> fft_;
  Buffer<Real> twiddles_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_extension(const Form& form, Effort effort) {
  return std::make_shared<Extension<Real>>(form.kind.parity, form.N, effort);
}

template AlgorithmPtr<float> make_extension(const Form&, Effort);
template AlgorithmPtr<double> make_extension(const Form&, Effort);

}  // namespace trigquad::detail
