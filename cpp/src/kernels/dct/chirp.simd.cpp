// The three passes of chirp.cpp. A block is one vector wide, and tiles are [row block][column]. The
// inverse FFT is the forward one between two conjugations.

#include "base/simd/vector.hpp"
#include "kernels/dct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr std::size_t prefetch_rows = 8, prefetch_tiles = 4;

template <class Real>
struct Chirp {
  using V = Vector<Real>;
  using C = Complex<V>;
  static constexpr std::size_t side = lanes<Real>;

  static void transform(const FftView<Real>& fft, C* data) {
    loops_at<FftLoops<Real>, level>().forward(fft, data, 1, 0);
  }

  TRIGQUAD_INLINE static C twiddle(const MatrixView<Real>& matrix, std::size_t block,
                                   std::size_t row) {
    const Real* coarse = matrix.coarse + 2 * (block * matrix.down.size + row);
    return reinterpret_cast<const C*>(matrix.fine)[row] * Complex<Real>{coarse[0], coarse[1]};
  }

  TRIGQUAD_INLINE static V samples(Signal<Real> input, std::size_t index) {
    if (input.is_plain(index, side)) return load<V>(input.data + index) * Real(headroom);
    Real edge[side];
    for (std::size_t i = 0; i < side; ++i) edge[i] = input.times(Real(headroom), index + i);
    return load<V>(edge);
  }

  static void columns(const MatrixView<Real>& matrix, Blocks<Real> blocks,
                      const Signal<Real>* input, ChirpView<Real> chirp, Real* tiles) {
    const std::size_t size = matrix.down.size, step = matrix.across.size,
                      pitch = matrix.down.pitch();
    const C* weights = reinterpret_cast<const C*>(chirp.values) + blocks.first * chirp.rows;
    C* const buffers = reinterpret_cast<C*>(blocks.buffers);
    for (std::size_t row = 0; row < size; ++row) {
      C* target = buffers + matrix.down.position[row];
      for (std::size_t b = 0; b < blocks.count; ++b, target += pitch) {
        if (row >= chirp.rows) {
          *target = C{};
          continue;
        }
        const std::size_t j = row * step + (blocks.first + b) * side;
        const std::size_t ahead = j + prefetch_rows * step + side - 1;
        if (input && ahead < input->size) __builtin_prefetch(input->data + ahead);
        const V x = input ? samples(*input, j) : splat<V>(1);
        const C weight = weights[b * chirp.rows + row];
        *target = {x * weight.re, x * weight.im};
      }
    }
    for (std::size_t b = 0, block = blocks.first; b < blocks.count; ++b, ++block) {
      C* z = buffers + b * pitch;
      transform(matrix.down, z);
      C* square = reinterpret_cast<C*>(tiles) + block * side;
      for (std::size_t first = 0; first < size; first += side, square += step) {
        if (first + prefetch_tiles * side < size) prefetch(square + prefetch_tiles * step, side);
        V re[side], im[side];
        for (std::size_t i = 0; i < side; ++i) {
          const C twiddled = z[first + i] * twiddle(matrix, block, first + i);
          re[i] = twiddled.re;
          im[i] = twiddled.im;
        }
        transpose(re);
        transpose(im);
        for (std::size_t i = 0; i < side; ++i) square[i] = {re[i], im[i]};
      }
    }
  }

  static void rows(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* spectrum,
                   Real* tiles) {
    const std::size_t size = matrix.across.size;
    const std::uint32_t* position = matrix.across.position;
    C* const forward = reinterpret_cast<C*>(blocks.buffers);
    C* const result = spectrum ? forward + matrix.across.pitch() : forward;
    for (std::size_t block = blocks.first; block < blocks.first + blocks.count; ++block) {
      C* row = reinterpret_cast<C*>(tiles) + block * size;
      for (std::size_t j = 0; j < size; ++j) forward[position[j]] = row[j];
      transform(matrix.across, forward);
      if (spectrum) {
        const C* factors = reinterpret_cast<const C*>(spectrum) + block * size;
        for (std::size_t k = 0; k < size; ++k) {
          const C product = forward[k] * factors[k];
          result[position[k]] = {product.re, -product.im};
        }
        transform(matrix.across, result);
      }
      for (std::size_t j = 0; j < size; ++j) row[j] = result[j];
    }
  }

  static void columns_back(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles,
                           ChirpView<Real> chirp, Real scale, Real* output) {
    const std::size_t size = matrix.down.size, step = matrix.across.size,
                      pitch = matrix.down.pitch();
    C* const buffers = reinterpret_cast<C*>(blocks.buffers);
    for (std::size_t b = 0, block = blocks.first; b < blocks.count; ++b, ++block) {
      C* z = buffers + b * pitch;
      const C* square = reinterpret_cast<const C*>(tiles) + block * side;
      for (std::size_t first = 0; first < size; first += side, square += step) {
        if (first + prefetch_tiles * side < size) prefetch(square + prefetch_tiles * step, side);
        V re[side], im[side];
        for (std::size_t i = 0; i < side; ++i) {
          re[i] = square[i].re;
          im[i] = square[i].im;
        }
        transpose(re);
        transpose(im);
        for (std::size_t i = 0; i < side; ++i) {
          z[matrix.down.position[first + i]] = C{re[i], im[i]} * twiddle(matrix, block, first + i);
        }
      }
      transform(matrix.down, z);
    }
    const std::size_t count = matrix.form.size;
    const C* weights = reinterpret_cast<const C*>(chirp.values) + blocks.first * chirp.rows;
    for (std::size_t row = 0; row < chirp.rows; ++row) {
      for (std::size_t b = 0; b < blocks.count; ++b) {
        const C z = buffers[b * pitch + row], w = weights[b * chirp.rows + row];
        const V value =
            scale * (matrix.form.sine ? w.re * z.im - w.im * z.re : w.re * z.re + w.im * z.im);
        const std::size_t k = row * step + (blocks.first + b) * side;
        if (k + side <= count) {
          const std::size_t ahead = k + prefetch_rows * step + side - 1;
          if (ahead < count) __builtin_prefetch(output + ahead);
          store(output + k, value);
          continue;
        }
        for (std::size_t i = 0; i < side; ++i) {
          if (k + i < count) output[k + i] = value[i];
        }
      }
    }
  }

  static constexpr ChirpLoops<Real> table{columns, rows, columns_back};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(ChirpLoops<float>, Chirp<float>::table)
TRIGQUAD_EXPORT_LOOPS(ChirpLoops<double>, Chirp<double>::table)

}  // namespace trigquad::simd
