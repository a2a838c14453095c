// The two passes of blocked.cpp. A block is two vectors wide: one is the real part of a complex
// FFT, and the other its imaginary part.

#include "kernels/dct/mirrored.hpp"

namespace trigquad::simd {
namespace {

// The next tile is fetched during this part of a row's FFT (benchmarks/test_dct.py).
constexpr double fetching_part = 0.8;

template <class Real>
struct Blocked {
  using V = Vector<Real>;
  using C = Complex<V>;
  using Index = std::ptrdiff_t;
  static constexpr Index side = lanes<Real>, block_width = 2 * side;

  static void transform(const FftView<Real>& fft, C* data, std::size_t count,
                        Lookahead* ahead = nullptr) {
    loops_at<FftLoops<Real>, level>().forward(fft, data, count, fft.pitch(), ahead);
  }

  // Separates the two real columns in each lane, twiddles them, and transposes them into tiles.
  // A tile holds a block's columns for the upper rows of a row block, then those for the lower.
  template <bool streamed>
  static void store_tiles(const MatrixView<Real>& matrix, std::size_t block, const C* z, C* tiles) {
    const Index rows = matrix.row_blocks * block_width;
    const Index tile_pitch = 2 * matrix.column_blocks * block_width;
    const C* images = z + matrix.down.size - matrix.form.out.half;
    const Real* coarse = matrix.coarse_of(block);
    const C* fine = reinterpret_cast<const C*>(matrix.fine_of(block));
    const Index used_rows = matrix.used_rows, size = matrix.down.size;
    const bool uncached = matrix.uncached;
    for (Index first = 0; first < rows; first += side) {
      C* target = tiles + first / block_width * tile_pitch + 2 * block * block_width +
                  first / side % 2 * block_width;
      if (uncached && !streamed && first + 2 * block_width < rows)
        prefetch(target + 2 * tile_pitch, block_width);
      if (first >= used_rows) {
        for (Index i = 0; i < block_width; ++i) target[i] = C{V{}, V{}};
        continue;
      }
      const C *square = z + first, *square_images = images - first;
      // Rows of padding are multiplied by zero, so any rows of the buffer will do for them.
      C padded[2 * side];
      if (first + side > size) {
        for (Index i = 0; i < side; ++i) {
          padded[i] = z[min(first + i, used_rows - 1)];
          padded[2 * side - 1 - i] = images[-min(first + i, used_rows - 1)];
        }
        square = padded;
        square_images = padded + 2 * side - 1;
      }
#pragma GCC unroll 2
      for (Index part = 0; part < 2; ++part) {
        V re[side], im[side];
#pragma GCC unroll 16
        for (Index i = 0; i < side; ++i) {
          const Index row = first + i;
          const C a = square[i], b = square_images[-i];
          const C column = part == 0 ? C{a.re + b.re, a.im - b.im} : C{a.im + b.im, b.re - a.re};
          const C twiddled =
              column * (fine[2 * row + part] * Complex<Real>{coarse[2 * row], coarse[2 * row + 1]});
          re[i] = twiddled.re;
          im[i] = twiddled.im;
        }
        transpose(re);
        transpose(im);
        for (Index i = 0; i < side; ++i) {
          C& element = target[part * side + i];
          streamed ? stream(&element.re, re[i]) : void(element.re = re[i]);
          streamed ? stream(&element.im, im[i]) : void(element.im = im[i]);
        }
      }
    }
  }

  static void columns(const MatrixView<Real>& matrix, Blocks<Real> blocks, Signal<Real> input,
                      const Real* on_entry, Real* tiles) {
    (on_entry ? Mirrored<Real>::template gather<true>
              : Mirrored<Real>::template gather<false>)(matrix, blocks, input, on_entry);
    // Short transforms share a call. A long one is used while it is still in the cache.
    if (!matrix.uncached)
      transform(matrix.down, reinterpret_cast<C*>(blocks.buffers), blocks.count);
    for (std::size_t b = 0; b < blocks.count; ++b) {
      C* z = reinterpret_cast<C*>(blocks.buffers) + b * matrix.down.pitch();
      if (matrix.uncached) transform(matrix.down, z, 1);
      z[matrix.down.size] = z[0];
      (matrix.streamed ? store_tiles<true> : store_tiles<false>)(matrix, blocks.first + b, z,
                                                                 reinterpret_cast<C*>(tiles));
    }
    if (matrix.streamed) finish_streaming();
  }

  static void rows(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles,
                   const Real* on_exit, Real scale, Real* output) {
    const std::size_t tile_pitch = 2 * matrix.column_blocks * block_width;
    const std::uint32_t* position = matrix.across.position;
    const std::uint32_t* images = position + matrix.across.size - matrix.form.in.half;
    const Index used_columns = matrix.used_columns;
    const bool uncached = matrix.uncached;
    for (std::size_t b = 0; b < blocks.count; ++b) {
      C* z = reinterpret_cast<C*>(blocks.buffers) + b * matrix.across.pitch();
      const C* source = reinterpret_cast<const C*>(tiles) + (blocks.first + b) * tile_pitch;
      // Both rows are Hermitian, so upper + i·lower transforms to two real rows.
      const auto combine = [&](const C* tile, Index first, Index count) {
#pragma GCC unroll 8
        for (Index i = 0; i < count; ++i) {
          const C upper = tile[i], lower = tile[block_width + i];
          z[images[-first - i]] = {upper.re + lower.im, lower.re - upper.im};
          z[position[first + i]] = {upper.re - lower.im, lower.re + upper.im};
        }
      };
      Index j = 0;
      for (; j + block_width <= used_columns; j += block_width) {
        if (uncached) prefetch(source + 2 * j + 4 * block_width, 2 * block_width);
        combine(source + 2 * j, j, block_width);
      }
      for (Index i = 0; j + i < used_columns; ++i) combine(source + 2 * j + i, j + i, 1);
      if (!uncached) continue;
      Lookahead next_tile = Lookahead::of_range(source + tile_pitch, tile_pitch * sizeof(C),
                                                fetching_part * double(matrix.across.pass_count));
      transform(matrix.across, z, 1, &next_tile);
    }
    if (!uncached) transform(matrix.across, reinterpret_cast<C*>(blocks.buffers), blocks.count);
    (on_exit ? Mirrored<Real>::template scatter<true>
             : Mirrored<Real>::template scatter<false>)(matrix, blocks, on_exit,
                                                        scale / Real(2 * headroom), output);
  }

  static constexpr BlockedLoops<Real> table{columns, rows};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(BlockedLoops<float>, Blocked<float>::table)
TRIGQUAD_EXPORT_LOOPS(BlockedLoops<double>, Blocked<double>::table)

}  // namespace trigquad::simd
