// A signal in each lane, by a real FFT of its whole extension. Two signals could share one complex
// FFT, at half the cost, but the rounding errors or NaNs of one would then reach the other.

#include "base/simd/vector.hpp"
#include "kernels/dct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

// Rows a power of two apart share cache sets, so a longer reach would evict its own lines.
constexpr std::size_t prefetch_rows = 8;

template <class Real, bool sine>
class Lanes {
 public:
  using V = Vector<Real>;
  using C = Complex<V>;
  static constexpr std::size_t side = lanes<Real>;

  TRIGQUAD_INLINE explicit Lanes(const LaneBatchView<Real>& batch)
      : batch_(batch), N_(batch.fft.size), size_(sine ? N_ - 1 : N_ + 1) {}

  TRIGQUAD_INLINE void rows(const Real* input, Real* output, std::size_t count, bool more,
                            C* z) const {
    // The last square may overlap the one before it. A short rest goes number by number.
    const std::size_t rest = size_ < side || size_ % side <= side / 4 ? size_ % side : 0;
    const std::size_t squared = size_ - rest;
    // Spare lanes repeat the last signal.
    const auto row = [&](std::size_t i) { return min(i, count - 1) * size_; };
    V square[side];
    for (std::size_t next = 0; next < squared; next += side) {
      const std::size_t j = min(next, squared - side);
      if (more) prefetch(output + j * side, side * side);
#pragma GCC unroll 16
      for (std::size_t i = 0; i < side; ++i) square[i] = load<V>(input + row(i) + j);
      transpose(square);
#pragma GCC unroll 16
      for (std::size_t i = 0; i < side; ++i) put(z, j + i, square[i]);
    }
    for (std::size_t j = squared; j < size_; ++j) {
      V x{};
#pragma GCC unroll 16
      for (std::size_t i = 0; i < side; ++i) x[i] = input[row(i) + j];
      put(z, j, x);
    }
    transform(z);
    for (std::size_t next = 0; next < squared; next += side) {
      const std::size_t j = min(next, squared - side);
      if (more) prefetch(input + (size_ + j) * side, side * side);
#pragma GCC unroll 16
      for (std::size_t i = 0; i < side; ++i) square[i] = get(z, j + i);
      transpose(square);
#pragma GCC unroll 16
      for (std::size_t i = 0; i < side; ++i) store(output + row(i) + j, square[i]);
    }
    for (std::size_t j = squared; j < size_; ++j) {
      const V y = get(z, j);
#pragma GCC unroll 16
      for (std::size_t i = 0; i < side; ++i) output[row(i) + j] = y[i];
    }
  }

  TRIGQUAD_INLINE void columns(const Real* input, Real* output, std::size_t count,
                               std::size_t pitch, C* buffers) const {
    const std::size_t apart = batch_.fft.pitch(), ahead = prefetch_rows * pitch;
    const std::size_t foreseen = pitch > count ? size_ - min(size_, prefetch_rows) : 0;
    for (std::size_t j = 0; j < size_; ++j, input += pitch) {
      if (j < foreseen) prefetch(input + ahead, count);
      for (std::size_t i = 0; i < count; i += side)
        put(buffers + i / side * apart, j, load_some<V>(input + i, count - i));
    }
    for (std::size_t i = 0; i < count; i += side) transform(buffers + i / side * apart);
    for (std::size_t j = 0; j < size_; ++j, output += pitch) {
      if (j < foreseen) prefetch(output + ahead, count);
      for (std::size_t i = 0; i < count; i += side)
        store_some(output + i, get(buffers + i / side * apart, j), count - i);
    }
  }

 private:
  // Two elements of the extension make one complex input.
  TRIGQUAD_INLINE V& extension(C* z, std::size_t j) const {
    return reinterpret_cast<V*>(z)[2 * batch_.fft.position[j / 2] + j % 2];
  }

  TRIGQUAD_INLINE void put(C* z, std::size_t index, V x) const {
    extension(z, index + sine) = x;
    extension(z, 2 * N_ - index - sine) = sine ? -x : x;
  }

  TRIGQUAD_INLINE void transform(C* z) const {
    if (sine) extension(z, 0) = extension(z, N_) = V{};
    put(z, 0, batch_.first * extension(z, sine));
    put(z, size_ - 1, batch_.last * extension(z, N_ - sine));
    loops_at<FftLoops<Real>, level>().forward(batch_.fft, z);
    z[N_] = z[0];
  }

  TRIGQUAD_INLINE V get(const C* z, std::size_t index) const {
    const std::size_t k = index + sine;
    const C a = z[k], b = z[N_ - k];
    const Complex<Real> twiddle{batch_.twiddles[2 * k], batch_.twiddles[2 * k + 1]};
    const C odd = C{a.im + b.im, b.re - a.re} * twiddle;
    return batch_.scale / 2 * (sine ? (b.im - a.im) - odd.im : (a.re + b.re) + odd.re);
  }

  const LaneBatchView<Real> batch_;
  const std::size_t N_, size_;
};

template <class Real>
void rows(const LaneBatchView<Real>& batch, const Real* input, Real* output, std::size_t count,
          bool more, Real* buffer) {
  auto* z = reinterpret_cast<Complex<Vector<Real>>*>(buffer);
  if (batch.sine) return Lanes<Real, true>(batch).rows(input, output, count, more, z);
  Lanes<Real, false>(batch).rows(input, output, count, more, z);
}

template <class Real>
void columns(const LaneBatchView<Real>& batch, const Real* input, Real* output, std::size_t count,
             std::size_t pitch, Real* buffers) {
  auto* z = reinterpret_cast<Complex<Vector<Real>>*>(buffers);
  if (batch.sine) return Lanes<Real, true>(batch).columns(input, output, count, pitch, z);
  Lanes<Real, false>(batch).columns(input, output, count, pitch, z);
}

template <class Real>
constexpr LaneBatchLoops<Real> table{rows<Real>, columns<Real>};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(LaneBatchLoops<float>, table<float>)
TRIGQUAD_EXPORT_LOOPS(LaneBatchLoops<double>, table<double>)

}  // namespace trigquad::simd
