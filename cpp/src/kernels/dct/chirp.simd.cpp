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

  static void transform(const FftView<Real>& fft, C* data, std::size_t count, std::size_t pitch) {
    loops_at<FftLoops<Real>, level>().forward(fft, data, count, pitch, nullptr);
  }

  // Short transforms share a call. A long one is used while it is still in the cache.
  static std::size_t blocks_a_call(const MatrixView<Real>& matrix, Blocks<Real> blocks) {
    return matrix.uncached ? 1 : blocks.count;
  }

  // The twiddles of one column block.
  struct Twiddles {
    const C* fine;
    const Real* coarse;

    TRIGQUAD_INLINE Twiddles(const MatrixView<Real>& matrix, std::size_t block)
        : fine(reinterpret_cast<const C*>(matrix.fine_of(block))),
          coarse(matrix.coarse_of(block)) {}
    TRIGQUAD_INLINE C operator()(std::size_t row) const {
      return fine[row] * Complex<Real>{coarse[2 * row], coarse[2 * row + 1]};
    }
  };

  // The chirp of one column block.
  struct Weights {
    const C* fine;
    const Real* coarse;
    C by_column;

    TRIGQUAD_INLINE Weights(ChirpView<Real> chirp, std::size_t block)
        : fine(reinterpret_cast<const C*>(chirp.fine) +
               block % (chirp.band_columns / side) * chirp.rows),
          coarse(chirp.coarse + 2 * (block / (chirp.band_columns / side)) * chirp.rows),
          by_column(reinterpret_cast<const C*>(chirp.by_column)[block]) {}
    TRIGQUAD_INLINE C operator()(std::size_t row) const {
      return fine[row] * Complex<Real>{coarse[2 * row], coarse[2 * row + 1]} * by_column;
    }
  };

  [[gnu::noinline]] static V edge_samples(const Signal<Real>& input, std::size_t index) {
    if (index >= input.size) return V{};
    if (input.is_plain(index, side)) return load<V>(input.data + index) * Real(headroom);
    Real edge[side];
    for (std::size_t i = 0; i < side; ++i) edge[i] = input.times(Real(headroom), index + i);
    return load<V>(edge);
  }

  static void gather(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Signal<Real>& input,
                     ChirpView<Real> chirp) {
    const std::size_t step = matrix.across.size, pitch = matrix.down.pitch(), count = blocks.count;
    const std::size_t ahead = matrix.uncached ? prefetch_rows * step : matrix.form.size;
    C* const buffers = reinterpret_cast<C*>(blocks.buffers);
    const std::uint32_t* const position = matrix.down.position;
    for (std::size_t row = 0, j = blocks.first * side; row < chirp.rows; ++row, j += step) {
      const auto put = [&](std::size_t b, V x) {
        const C weight = Weights(chirp, blocks.first + b)(row);
        buffers[b * pitch + position[row]] = {x * weight.re, x * weight.im};
      };
      if (input.is_plain(j, count * side)) {
        const Real* source = input.data + j;
        if (j + ahead + count * side <= input.size) prefetch(source + ahead, count * side);
        for (std::size_t b = 0; b < count; ++b) put(b, load<V>(source + b * side) * Real(headroom));
      } else {
        for (std::size_t b = 0; b < count; ++b) put(b, edge_samples(input, j + b * side));
      }
    }
    for (C* z = buffers; z < buffers + count * pitch; z += pitch) {
      for (std::size_t row = chirp.rows; row < matrix.down.size; ++row)
        z[position[row]] = C{V{}, V{}};
    }
  }

  static void columns(const MatrixView<Real>& matrix, Blocks<Real> blocks,
                      const Signal<Real>& input, ChirpView<Real> chirp, Real* tiles) {
    const std::size_t size = matrix.down.size, step = matrix.across.size,
                      pitch = matrix.down.pitch();
    const bool uncached = matrix.uncached;
    gather(matrix, blocks, input, chirp);
    for (std::size_t b = 0, block = blocks.first; b < blocks.count; ++b, ++block) {
      C* z = reinterpret_cast<C*>(blocks.buffers) + b * pitch;
      if (uncached || b == 0) transform(matrix.down, z, blocks_a_call(matrix, blocks), pitch);
      const Twiddles twiddles(matrix, block);
      C* square = reinterpret_cast<C*>(tiles) + block * side;
      for (std::size_t first = 0; first < size; first += side, square += step) {
        if (uncached && first + prefetch_tiles * side < size)
          prefetch(square + prefetch_tiles * step, side);
        V re[side], im[side];
        for (std::size_t i = 0; i < side; ++i) {
          const C twiddled = z[first + i] * twiddles(first + i);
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
    const std::size_t pitch = matrix.across.pitch(), count = blocks_a_call(matrix, blocks);
    C* const buffers = reinterpret_cast<C*>(blocks.buffers);
    for (std::size_t block = blocks.first; block < blocks.first + blocks.count; block += count) {
      C* const first_row = reinterpret_cast<C*>(tiles) + block * size;
      for (std::size_t b = 0; b < count; ++b) {
        C *z = buffers + b * pitch, *row = first_row + b * size;
        for (std::size_t j = 0; j < size; ++j) z[position[j]] = row[j];
      }
      transform(matrix.across, buffers, count, pitch);
      for (std::size_t b = 0; b < count; ++b) {
        C *z = buffers + b * pitch, *row = first_row + b * size;
        if (!spectrum) {
          for (std::size_t k = 0; k < size; ++k) row[k] = z[k];
          continue;
        }
        const C* own = reinterpret_cast<const C*>(spectrum) + (block + b) * (size / 2);
        const C* images =
            reinterpret_cast<const C*>(spectrum) + (matrix.row_blocks - 1 - block - b) * (size / 2);
        const auto put = [&](std::size_t k, C factor) {
          const C product = z[k] * factor;
          row[position[k]] = {product.re, -product.im};
        };
        for (std::size_t k = 0; k < size / 2; ++k) {
          put(k, own[k]);
          put(size - 1 - k, {reverse(images[k].re), reverse(images[k].im)});
        }
      }
      if (spectrum) transform(matrix.across, first_row, count, size);
    }
  }

  static void scatter(const MatrixView<Real>& matrix, Blocks<Real> blocks, ChirpView<Real> chirp,
                      Real scale, Real* output) {
    const std::size_t step = matrix.across.size, pitch = matrix.down.pitch(), count = blocks.count;
    const std::size_t size = matrix.form.size,
                      ahead = matrix.uncached ? prefetch_rows * step : size;
    const bool sine = matrix.form.sine;
    const C* const buffers = reinterpret_cast<const C*>(blocks.buffers);
    for (std::size_t row = 0, k = blocks.first * side; k < size; ++row, k += step) {
      const auto value = [&](std::size_t b) {
        const C z = buffers[b * pitch + row], w = Weights(chirp, blocks.first + b)(row);
        return scale * (sine ? w.re * z.im - w.im * z.re : w.re * z.re + w.im * z.im);
      };
      if (k + ahead + count * side <= size) prefetch(output + k + ahead, count * side);
      const std::size_t whole = min(count, (size - k) / side), rest = k + whole * side;
      for (std::size_t b = 0; b < whole; ++b) store(output + k + b * side, value(b));
      if (whole < count) store_some(output + rest, value(whole), size - rest);
    }
  }

  static void columns_back(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles,
                           ChirpView<Real> chirp, Real scale, Real* output) {
    const std::size_t size = matrix.down.size, step = matrix.across.size,
                      pitch = matrix.down.pitch();
    C* const buffers = reinterpret_cast<C*>(blocks.buffers);
    const std::uint32_t* const position = matrix.down.position;
    const bool uncached = matrix.uncached;
    for (std::size_t b = 0, block = blocks.first; b < blocks.count; ++b, ++block) {
      C* z = buffers + b * pitch;
      const Twiddles twiddles(matrix, block);
      const C* square = reinterpret_cast<const C*>(tiles) + block * side;
      for (std::size_t first = 0; first < size; first += side, square += step) {
        if (uncached && first + prefetch_tiles * side < size)
          prefetch(square + prefetch_tiles * step, side);
        V re[side], im[side];
        for (std::size_t i = 0; i < side; ++i) {
          re[i] = square[i].re;
          im[i] = square[i].im;
        }
        transpose(re);
        transpose(im);
        for (std::size_t i = 0; i < side; ++i) {
          z[position[first + i]] = C{re[i], im[i]} * twiddles(first + i);
        }
      }
      if (uncached) transform(matrix.down, z, 1, pitch);
    }
    if (!uncached) transform(matrix.down, buffers, blocks.count, pitch);
    scatter(matrix, blocks, chirp, scale, output);
  }

  static constexpr ChirpLoops<Real> table{columns, rows, columns_back};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(ChirpLoops<float>, Chirp<float>::table)
TRIGQUAD_EXPORT_LOOPS(ChirpLoops<double>, Chirp<double>::table)

}  // namespace trigquad::simd
