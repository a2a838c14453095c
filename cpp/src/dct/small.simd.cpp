// Short transforms: one as a matrix product, or many with a signal in each lane.

#include "dct/loops.hpp"
#include "simd/vector.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

template <class Real>
struct Small {
  using V = Vector<Real>;
  using C = Complex<V>;
  static constexpr std::size_t side = lanes<Real>;

  static void multiply(const Real* matrix, std::size_t size, std::size_t pitch, Signal<Real> input,
                       Real scale, Real* output) {
    // Output k depends on the sums of mirrored inputs if k is even, and on their differences if
    // odd.
    const std::size_t half = (size + 1) / 2;
    V folded[(max_dense_size + 1) / 2];
    V alternating{};
    for (std::size_t i = 0; i < side; ++i) alternating[i] = i % 2 ? -1 : 1;
    const bool plain = input.is_plain(0, size);
    for (std::size_t j = 0; j < half; ++j) {
      const Real low = plain ? input.data[j] : input[j];
      const Real high = plain ? input.data[size - 1 - j] : input[size - 1 - j];
      folded[j] = low + alternating * high;
    }
    if (size % 2) folded[half - 1] = splat<V>(input[half - 1]);
    for (std::size_t k = 0; k < size; k += side) {
      V even{}, odd{};
      const Real* column = matrix + k;
      std::size_t j = 0;
      for (; j + 1 < half; j += 2, column += 2 * pitch) {
        even += load<V>(column) * folded[j];
        odd += load<V>(column + pitch) * folded[j + 1];
      }
      if (j < half) even += load<V>(column) * folded[j];
      store_some(output + k, (even + odd) * scale, size - k);
    }
  }

  // A real FFT of the whole extension. Two signals could share one complex FFT, at half the cost,
  // but the rounding errors or NaNs of one would then reach the other.
  static void across_lanes(bool sine, const FftView<Real>& fft, const Real* twiddles, Real scale,
                           Real* signals, std::size_t pitch, Real* buffer) {
    const std::size_t N = fft.size;
    const auto signal = [&](std::size_t j) { return signals + (j - sine) * pitch; };
    const auto extension = [&](std::size_t j) {
      return buffer + (2 * fft.position[j / 2] + j % 2) * side;
    };
    const Real mirror = sine ? -1 : 1;
    for (std::size_t j = 1; j < N; ++j) {
      const V x = load<V>(signal(j));
      store(extension(j), x);
      store(extension(2 * N - j), mirror * x);
    }
    store(extension(0), sine ? V{} : load<V>(signal(0)));
    store(extension(N), sine ? V{} : load<V>(signal(N)));
    loops_at<FftLoops<Real>, level>().forward(fft, buffer);

    C* z = reinterpret_cast<C*>(buffer);
    z[N] = z[0];
    scale /= 2;
    for (std::size_t k = sine; k <= N / 2; ++k) {
      const C a = z[k], b = z[N - k];
      const C odd =
          C{a.im + b.im, b.re - a.re} * Complex<Real>{twiddles[2 * k], twiddles[2 * k + 1]};
      const V even = sine ? a.im - b.im : a.re + b.re;
      store(signal(k), scale * (sine ? -even - odd.im : even + odd.re));
      store(signal(N - k), scale * (sine ? even - odd.im : even - odd.re));
    }
  }

  static constexpr SmallLoops<Real> table{multiply, across_lanes};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(SmallLoops<float>, Small<float>::table)
TRIGQUAD_EXPORT_LOOPS(SmallLoops<double>, Small<double>::table)

}  // namespace trigquad::simd
