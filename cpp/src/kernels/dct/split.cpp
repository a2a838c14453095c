// The stable split. While 4 divides N, the even outputs are the same transform with N/2, and the
// odd outputs are a DCT-III of N/2 points, which is one complex FFT of N/4 points by FFTW.
//
// FFTPACK's shortcut (multiply by sines, one real FFT, a running sum) is not used: it loses three
// to four digits at large N.

#include <complex>
#include <vector>

#include "base/angles/roots.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/sizes.hpp"
#include "kernels/fftw.hpp"

namespace trigquad::detail {
namespace {

// Up to here, a further level costs more than it saves (benchmarks/test_dct.py).
constexpr std::size_t max_extension_N = 256;

// y[k] = d[0] + 2 Σ_{0<j<n} d[j] cos(πj(2k+1)/2n) for even n, by Makhoul's reordering.
template <class Real>
class Dct3 {
 public:
  Dct3(std::size_t n, Effort effort)
      : n_(n), fft_(fftw::complex_forward, n / 2, effort), twiddles_(2 * n) {
    const UnitRoots root(4 * n);
    const std::size_t half = n / 2;
    for (std::size_t j = 0; j < half; ++j) {
      const auto low = root(j) + root(5 * j + n), high = root(j + half) - root(5 * j + half + n);
      twiddles_[j] = Real(low.real());
      twiddles_[j + half] = Real(low.imag());
      twiddles_[j + 2 * half] = Real(high.real());
      twiddles_[j + 3 * half] = Real(high.imag());
    }
  }

  // d has room for n + 1 numbers and is overwritten; `work` has room for n. y[k] is multiplied by
  // the even or the odd scale, and goes to output[k·stride].
  void run(Real* d, Real* work, Real* output, std::size_t stride, Real even_scale,
           Real odd_scale) const {
    const std::size_t half = n_ / 2;
    const Real *low_re = twiddles_.data(), *low_im = low_re + half;
    const Real *high_re = low_im + half, *high_im = high_re + half;
    d[n_] = 0;
    for (std::size_t j = 0; j < half; ++j) {
      const Real a = d[j], b = d[n_ - j], c = d[half + j], e = d[half - j];
      work[2 * j] = (low_re[j] * a - low_im[j] * b) + (high_re[j] * c - high_im[j] * e);
      work[2 * j + 1] = (low_re[j] * b + low_im[j] * a) + (high_re[j] * e + high_im[j] * c);
    }
    fft_.execute(work, d);
    // The signs alternate, because the FFT has given the conjugates.
    for (std::size_t m = 0; m < half; ++m, even_scale = -even_scale, odd_scale = -odd_scale) {
      output[2 * m * stride] = even_scale * d[m];
      output[(2 * m + 1) * stride] = -odd_scale * d[n_ - 1 - m];
    }
  }

  std::size_t bytes() const { return fft_.bytes() + twiddles_.bytes(); }

 private:
  std::size_t n_;
  fftw::Plan<Real> fft_;
  Buffer<Real> twiddles_;
};

template <class Real>
class Split final : public Algorithm<Real> {
 public:
  Split(Parity parity, std::size_t N, Effort effort) : parity_(parity), N_(N) {
    for (; N % 4 == 0 && N > max_extension_N; N /= 2) {
      levels_.push_back(std::make_unique<Dct3<Real>>(N / 2, effort));
    }
    const bool extend = N <= max_extension_N && is_smooth(N, 13);
    base_ = (extend ? make_extension<Real>
                    : make_reference<Real>)(Form::with_half_period({parity, 1}, N), effort);
  }

  void run(Signal<Real> input, Real* output, Real scale, int) const override {
    // The sine's x and y are indexed from 1.
    const bool sine = parity_ == Parity::sine;
    const std::size_t room = round_up(N_ / 2 + 1, 64 / sizeof(Real));
    Buffer<Real> buffer(4 * room);
    Real *d = buffer.data(), *work = d + room, *x = work + room;
    input.copy_to(x + sine, sine ? N_ - 1 : N_ + 1, Real(headroom));
    scale /= Real(headroom);
    std::size_t N = N_, stride = 1;
    for (const auto& level : levels_) {
      (sine ? fold_odd : fold_even)(x, d, N / 2);
      level->run(d, work, output + stride - sine, 2 * stride, scale, sine ? -scale : scale);
      N /= 2;
      stride *= 2;
      if (N > 1 << 16) poll_interrupt();
    }
    const std::size_t size = sine ? N - 1 : N + 1;
    base_->run({x + sine, size}, x, scale, 1);
    for (std::size_t k = 0; k < size; ++k) output[(k + sine) * stride - sine] = x[k];
  }

  std::size_t bytes() const override {
    std::size_t total = base_->bytes();
    for (const auto& level : levels_) total += level->bytes();
    return total;
  }

 private:
  static void fold_even(Real* x, Real* d, std::size_t half) {
    const Real* upper = x + half;
    for (std::size_t j = 0; j < half; ++j) d[j] = x[j] - upper[half - j];
    for (std::size_t j = 0; j <= half; ++j) x[j] += upper[half - j];
  }

  static void fold_odd(Real* x, Real* d, std::size_t half) {
    const Real* upper = x + half;
    for (std::size_t j = 0; j < half; ++j) d[j] = x[half - j] + upper[j];
    for (std::size_t j = 1; j < half; ++j) x[j] -= upper[half - j];
  }

  Parity parity_;
  std::size_t N_;
  std::vector<std::unique_ptr<const Dct3<Real>>> levels_;
  AlgorithmPtr<Real> base_;
};

}  // namespace

template <class Real>
AlgorithmPtr<Real> make_split(const Form& form, Effort effort) {
  return std::make_shared<Split<Real>>(form.kind.parity, form.N, effort);
}

template AlgorithmPtr<float> make_split(const Form&, Effort);
template AlgorithmPtr<double> make_split(const Form&, Effort);

}  // namespace trigquad::detail
