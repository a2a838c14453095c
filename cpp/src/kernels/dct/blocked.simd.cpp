// The two passes of blocked.cpp. A block is two vectors wide: one is the real part of a complex
// FFT, and the other its imaginary part.

#include "base/simd/vector.hpp"
#include "kernels/dct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

// In rows. Rows a power of two apart share cache sets, so a longer reach would evict its own lines.
constexpr std::ptrdiff_t prefetch_rows = 8;

template <class Real>
struct Blocked {
  using V = Vector<Real>;
  using C = Complex<V>;
  using Index = std::ptrdiff_t;
  static constexpr Index side = lanes<Real>, block_width = 2 * side;

  // One column of a row block: the upper rows, then the lower.
  struct Tile {
    C upper, lower;
  };

  static void transform(const FftView<Real>& fft, C* data) {
    loops_at<FftLoops<Real>, level>().forward(fft, data);
  }

  // Element j of the even or odd extension.
  static Real extended(const MatrixView<Real>& matrix, Signal<Real> input, std::size_t j) {
    const std::size_t period = 2 * matrix.N;
    if (j >= period) j %= period;
    if (j <= matrix.N) return input[j - matrix.sine];
    return matrix.sine ? -input[period - j - 1] : input[period - j];
  }

  static void gather(const MatrixView<Real>& matrix, Blocks<Real> blocks, Signal<Real> input) {
    const Index step = matrix.across.size, period = 2 * matrix.N, shift = matrix.sine;
    const Index count = blocks.count, width = count * block_width, pitch = matrix.down.pitch();
    // The extension's elements in [begin, end) are the input as it stands.
    const Index begin = shift + (input.first != 1), last = shift + Index(input.size);
    const Index end = last - (input.last != 1);
    const Real mirror = matrix.sine ? -1 : 1;
    const Index ahead = matrix.uncached ? prefetch_rows * step : 2 * matrix.N;
    C* const buffers = reinterpret_cast<C*>(blocks.buffers);
    const std::uint32_t* position = matrix.down.position;
    const std::uint32_t* const stop = position + matrix.down.size;

    for (Index j = blocks.first * block_width; position < stop;) {
      if (j >= begin && j + width <= end) {
        for (; j + width <= end; j += step) {
          const Real* row = input.data + (j - shift);
          if (j + ahead < end) prefetch(row + ahead, width);
          C* target = buffers + *position++;
          for (Index b = 0; b < count; ++b, row += block_width, target += pitch) {
            *target = {load<V>(row), load<V>(row + side)};
          }
        }
      } else if (period - j < end && period - j - width + 1 >= begin) {
        for (; period - j - width + 1 >= begin; j += step) {
          const Real* row = input.data + (period - j + 1 - shift);
          if (j + ahead < period) prefetch(row - width - ahead, width);
          C* target = buffers + *position++;
          for (Index b = 0; b < count; ++b, row -= block_width, target += pitch) {
            *target = {mirror * reverse(load<V>(row - side)),
                       mirror * reverse(load<V>(row - block_width))};
          }
        }
      } else {
        const bool padding = j >= last && period - j - width + 1 >= last;
        C* target = buffers + *position++;
        for (Index b = 0; b < count; ++b, target += pitch) {
          Real row[block_width] = {};
          for (Index i = 0; !padding && i < block_width; ++i) {
            row[i] = extended(matrix, input, j + b * block_width + i);
          }
          *target = {load<V>(row), load<V>(row + side)};
        }
        j += step;
      }
    }
  }

  // Separates the two real columns in each lane, twiddles them, and transposes them into tiles.
  static void store_tiles(const MatrixView<Real>& matrix, std::size_t block, const C* z,
                          Tile* tiles) {
    const std::size_t size = matrix.down.size, rows = matrix.row_blocks * block_width;
    const std::size_t tile_pitch = matrix.column_blocks * block_width;
    const Real* coarse = matrix.coarse + 2 * block * rows;
    const C* fine = reinterpret_cast<const C*>(matrix.fine);
    for (std::size_t first = 0; first < rows; first += side) {
      Tile* target = tiles + first / block_width * tile_pitch + block * block_width;
      C* half = first % block_width == 0 ? &target->upper : &target->lower;
      if (matrix.uncached && first + 2 * block_width < rows)
        prefetch(target + 2 * tile_pitch + first % block_width, side);
#pragma GCC unroll 2
      for (Index part = 0; part < 2; ++part) {
        V re[side], im[side];
#pragma GCC unroll 16
        for (Index i = 0; i < side; ++i) {
          const std::size_t row = first + i, k = min(row, size / 2);
          const C a = z[k], b = z[size - k];
          const C column = part == 0 ? C{a.re + b.re, a.im - b.im} : C{a.im + b.im, b.re - a.re};
          const C twiddled =
              column * (fine[2 * row + part] * Complex<Real>{coarse[2 * row], coarse[2 * row + 1]});
          re[i] = twiddled.re;
          im[i] = twiddled.im;
        }
        transpose(re);
        transpose(im);
        for (Index i = 0; i < side; ++i) half[2 * (part * side + i)] = {re[i], im[i]};
      }
    }
  }

  static void columns(const MatrixView<Real>& matrix, Blocks<Real> blocks, Signal<Real> input,
                      Real* tiles) {
    gather(matrix, blocks, input);
    for (std::size_t b = 0; b < blocks.count; ++b) {
      C* z = reinterpret_cast<C*>(blocks.buffers) + b * matrix.down.pitch();
      transform(matrix.down, z);
      z[matrix.down.size] = z[0];
      store_tiles(matrix, blocks.first + b, z, reinterpret_cast<Tile*>(tiles));
    }
  }

  static void scatter(const MatrixView<Real>& matrix, Blocks<Real> blocks, Real scale,
                      Real* output) {
    const Index step = matrix.down.size, N = matrix.N, shift = matrix.sine;
    const Index pitch = matrix.across.pitch(), first = blocks.first * block_width;
    // Rows past the middle are padding: their outputs belong to other blocks.
    const Index valid = min<Index>(blocks.count * block_width, step / 2 + 1 - first);
    const Index whole = valid / block_width, width = whole * block_width;
    const Real mirrored_scale = matrix.sine ? -scale : scale;
    const Index ahead = matrix.uncached ? prefetch_rows * step : 2 * matrix.N;
    const C* const buffers = reinterpret_cast<const C*>(blocks.buffers);

    const auto one_by_one = [&](Index column) {
      for (Index i = 0, k = first + column * step; i < valid; ++i, ++k) {
        const Real value =
            blocks.buffers[(i / block_width * pitch + column) * block_width + i % block_width];
        const Index folded = min(k, 2 * N - k);
        if (folded >= shift && folded <= N - shift)
          output[folded - shift] = value * (k > N ? mirrored_scale : scale);
      }
    };
    for (Index column = 0, k = first; k < 2 * N; ++column, k += step) {
      const C* source = buffers + column;
      if (k >= shift && k < N && k + valid - 1 <= N - shift) {
        Real* row = output + (k - shift);
        if (k + ahead < N) prefetch(row + ahead, valid);
        for (Index b = 0; b < whole; ++b, row += block_width, source += pitch) {
          store(row, source->re * scale);
          store(row + side, source->im * scale);
        }
      } else if (k >= N + shift) {
        Real* row = output + (2 * N - k + 1 - shift);
        if (k + ahead < 2 * N) prefetch(row - valid - ahead, valid);
        for (Index b = 0; b < whole; ++b, row -= block_width, source += pitch) {
          store(row - side, reverse(source->re * mirrored_scale));
          store(row - block_width, reverse(source->im * mirrored_scale));
        }
      } else {
        one_by_one(column);
        continue;
      }
      const Real* rest = reinterpret_cast<const Real*>(source);
      for (Index i = width; i < valid; ++i, ++rest) {
        if (k < N) {
          output[k + i - shift] = *rest * scale;
        } else {
          output[2 * N - k - i - shift] = *rest * mirrored_scale;
        }
      }
    }
  }

  static void rows(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles,
                   Real scale, Real* output) {
    const std::size_t size = matrix.across.size, tile_pitch = matrix.column_blocks * block_width;
    const std::uint32_t* position = matrix.across.position;
    for (std::size_t b = 0; b < blocks.count; ++b) {
      C* z = reinterpret_cast<C*>(blocks.buffers) + b * matrix.across.pitch();
      const Tile* source = reinterpret_cast<const Tile*>(tiles) + (blocks.first + b) * tile_pitch;
      // Both rows are Hermitian, so upper + i·lower transforms to two real rows.
      for (std::size_t j = 0; j <= size / 2; ++j) {
        const auto [upper, lower] = source[j];
        z[position[size - j]] = {upper.re + lower.im, lower.re - upper.im};
        z[position[j]] = {upper.re - lower.im, lower.re + upper.im};
      }
      transform(matrix.across, z);
    }
    scatter(matrix, blocks, scale / 2, output);
  }

  static constexpr BlockedLoops<Real> table{columns, rows};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(BlockedLoops<float>, Blocked<float>::table)
TRIGQUAD_EXPORT_LOOPS(BlockedLoops<double>, Blocked<double>::table)

}  // namespace trigquad::simd
