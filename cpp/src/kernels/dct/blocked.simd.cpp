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

  static void transform(const FftView<Real>& fft, C* data) {
    loops_at<FftLoops<Real>, level>().forward(fft, data);
  }

  TRIGQUAD_INLINE static C load_block(const Real* first) {
    return {load<V>(first), load<V>(first + side)};
  }
  TRIGQUAD_INLINE static void store_block(Real* first, C block) {
    store(first, block.re);
    store(first + side, block.im);
  }
  TRIGQUAD_INLINE static C reversed(C block) { return {reverse(block.im), reverse(block.re)}; }

  // A real factor, and entry j of a complex table if `turned`.
  template <bool turned>
  struct Factor {
    V real;
    C turn;

    TRIGQUAD_INLINE Factor(Real factor, const Real* table, Index j) : real(splat<V>(factor)) {
      if (turned) turn = {splat<V>(table[2 * j]), splat<V>(table[2 * j + 1])};
    }
    TRIGQUAD_INLINE C on_entry(C z) const {
      return turned ? z * C{turn.re * real, turn.im * real} : C{z.re * real, z.im * real};
    }
    // The real factor takes the headroom away, so here it must come last.
    TRIGQUAD_INLINE C on_exit(C z) const {
      if (turned) z = z * turn;
      return {z.re * real, z.im * real};
    }
  };

  // The block of the mirrored signal from index j on, number by number, times the headroom.
  [[gnu::noinline]] static void edge_block(const Form& form, const Signal<Real>& input, Index j,
                                           Real* block) {
    const Index period = 2 * form.N;
    for (Index i = 0; i < block_width; ++i, ++j) {
      while (j >= period) j -= period;
      const Index image = period - form.in.half - j;
      const std::size_t element = min(j, image) - form.in.first;
      const Real factor = Real(headroom) * (image < j ? form.in.mirror : 1);
      block[i] = input.times(factor, element);
    }
  }

  template <bool turned>
  static void gather(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Signal<Real>& input,
                     const Real* on_entry) {
    const Side in = matrix.form.in;
    const Index step = matrix.across.size, rows = matrix.down.size, pitch = matrix.down.pitch();
    const Index width = blocks.count * block_width;
    // The elements in [begin, end) are the input as it stands.
    const Index size = input.size, begin = input.first != 1, end = size - (input.last != 1);
    const Index ahead = matrix.uncached ? prefetch_rows * step : end;
    const Real forward = Real(headroom), backward = forward * in.mirror;
    const Real* const data = input.data;
    const std::uint32_t* const position = matrix.down.position;

    // A row of the blocks runs up from the element `low`, or down from before the element `high`.
    Index low = blocks.first * block_width - in.first;
    Index high = 2 * (matrix.form.N - in.first) - in.half + 1 - low;
    for (Index r = 0; r < rows; ++r, low += step, high -= step) {
      C* target = reinterpret_cast<C*>(blocks.buffers) + position[r];
      const auto run_up = [&](Index from, Index to) {
        const Factor<turned> factor(forward, on_entry, r);
        for (Index i = from; i < to; i += block_width, target += pitch) {
          *target = factor.on_entry(load_block(data + low + i));
        }
      };
      const auto run_down = [&](Index from, Index to) {
        const Factor<turned> factor(backward, on_entry, r);
        for (Index i = from; i < to; i += block_width, target += pitch) {
          *target = factor.on_entry(reversed(load_block(data + high - i - block_width)));
        }
      };
      if (low >= begin && low + width <= end) {
        if (low + ahead + width <= end) prefetch(data + low + ahead, width);
        run_up(0, width);
      } else if (high <= end && high - width >= begin) {
        if (high - width >= ahead) prefetch(data + high - width - ahead, width);
        run_down(0, width);
      } else {
        for (Index i = 0; i < width; i += block_width) {
          if (low + i >= begin && low + i + block_width <= end) {
            run_up(i, i + 1);
          } else if (high - i <= end && high - i - block_width >= begin) {
            run_down(i, i + 1);
          } else {
            Real block[block_width] = {};
            if (low + i < size || high - i - block_width < size) {
              edge_block(matrix.form, input, low + i + in.first, block);
            }
            *target = Factor<turned>(1, on_entry, r).on_entry(load_block(block));
            target += pitch;
          }
        }
      }
    }
  }

  // Separates the two real columns in each lane, twiddles them, and transposes them into tiles.
  // A tile holds a block's columns for the upper rows of a row block, then those for the lower.
  static void store_tiles(const MatrixView<Real>& matrix, std::size_t block, const C* z, C* tiles) {
    const Index rows = matrix.row_blocks * block_width;
    const Index tile_pitch = 2 * matrix.column_blocks * block_width;
    const C* images = z + matrix.down.size - matrix.form.out.half;
    const Real* coarse = matrix.coarse + 2 * block * rows;
    const C* fine = reinterpret_cast<const C*>(matrix.fine);
    const Index used_rows = matrix.used_rows;
    const bool uncached = matrix.uncached;
    for (Index first = 0; first < rows; first += side) {
      C* target = tiles + first / block_width * tile_pitch + 2 * block * block_width +
                  first / side % 2 * block_width;
      if (uncached && first + 2 * block_width < rows)
        prefetch(target + 2 * tile_pitch, block_width);
      if (first >= used_rows) {
        for (Index i = 0; i < block_width; ++i) target[i] = C{V{}, V{}};
        continue;
      }
#pragma GCC unroll 2
      for (Index part = 0; part < 2; ++part) {
        V re[side], im[side];
#pragma GCC unroll 16
        for (Index i = 0; i < side; ++i) {
          const Index row = first + i, used = min(row, used_rows - 1);
          const C a = z[used], b = images[-used];
          const C column = part == 0 ? C{a.re + b.re, a.im - b.im} : C{a.im + b.im, b.re - a.re};
          const C twiddled =
              column * (fine[2 * row + part] * Complex<Real>{coarse[2 * row], coarse[2 * row + 1]});
          re[i] = twiddled.re;
          im[i] = twiddled.im;
        }
        transpose(re);
        transpose(im);
        for (Index i = 0; i < side; ++i) target[part * side + i] = {re[i], im[i]};
      }
    }
  }

  static void columns(const MatrixView<Real>& matrix, Blocks<Real> blocks, Signal<Real> input,
                      const Real* on_entry, Real* tiles) {
    (on_entry ? gather<true> : gather<false>)(matrix, blocks, input, on_entry);
    for (std::size_t b = 0; b < blocks.count; ++b) {
      C* z = reinterpret_cast<C*>(blocks.buffers) + b * matrix.down.pitch();
      transform(matrix.down, z);
      z[matrix.down.size] = z[0];
      store_tiles(matrix, blocks.first + b, z, reinterpret_cast<C*>(tiles));
    }
  }

  template <bool turned>
  static void scatter(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* on_exit,
                      Real scale, Real* output) {
    const Side out = matrix.form.out;
    const Index step = matrix.down.size, columns = matrix.across.size, size = matrix.form.size;
    const Index pitch = matrix.across.pitch(), first = blocks.first * block_width;
    // Rows past the middle are padding: their outputs belong to other blocks.
    const Index valid = min<Index>(blocks.count * block_width, matrix.used_rows - first);
    const Index whole = valid / block_width * block_width;
    const Index ahead = matrix.uncached ? prefetch_rows * step : size;
    const Real backward = scale * out.mirror;

    // A column of the blocks runs up from the element `low`, or down from before the element
    // `high`.
    Index low = first - out.first, high = 2 * (matrix.form.N - out.first) - out.half + 1 - low;
    for (Index q = 0; q < columns; ++q, low += step, high -= step) {
      const C* source = reinterpret_cast<const C*>(blocks.buffers) + q;
      Real block[block_width];
      if (low >= 0 && low + valid <= size) {
        if (low + ahead + valid <= size) prefetch(output + low + ahead, valid);
        const Factor<turned> factor(scale, on_exit, q);
        for (Index i = 0; i < whole; i += block_width, source += pitch) {
          store_block(output + low + i, factor.on_exit(*source));
        }
        if (whole == valid) continue;
        store_block(block, factor.on_exit(*source));
        copy_few<1>(block, valid - whole, output + low + whole);
      } else if (high <= size && high >= valid) {
        if (high - valid >= ahead) prefetch(output + high - valid - ahead, valid);
        const Factor<turned> factor(backward, on_exit, q);
        for (Index i = 0; i < whole; i += block_width, source += pitch) {
          store_block(output + high - i - block_width, reversed(factor.on_exit(*source)));
        }
        if (whole == valid) continue;
        store_block(block, factor.on_exit(*source));
        copy_few<-1>(block, valid - whole, output + high - whole - 1);
      } else {
        for (Index i = 0; i < valid; ++i) {
          if (i % block_width == 0) {
            store_block(block,
                        Factor<turned>(scale, on_exit, q).on_exit(source[i / block_width * pitch]));
          }
          const Index up = low + i, down = high - i - 1, element = min(up, down);
          if (element < 0 || element >= size) continue;
          output[element] = block[i % block_width] * (down < up ? out.mirror : 1);
        }
      }
    }
  }

  // Fewer numbers than a block has. Unrolled, or the compiler would call memcpy.
  template <Index direction>
  TRIGQUAD_INLINE static void copy_few(const Real* source, Index count, Real* target) {
#pragma GCC unroll 32
    for (Index i = 0; i < block_width - 1; ++i) {
      target[direction * i] = source[i];
      if (i + 1 == count) break;
    }
  }

  static void rows(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* tiles,
                   const Real* on_exit, Real scale, Real* output) {
    const std::size_t tile_pitch = 2 * matrix.column_blocks * block_width;
    const std::uint32_t* position = matrix.across.position;
    const std::uint32_t* images = position + matrix.across.size - matrix.form.in.half;
    const Index used_columns = matrix.used_columns;
    for (std::size_t b = 0; b < blocks.count; ++b) {
      C* z = reinterpret_cast<C*>(blocks.buffers) + b * matrix.across.pitch();
      const C* source = reinterpret_cast<const C*>(tiles) + (blocks.first + b) * tile_pitch;
      // Both rows are Hermitian, so upper + i·lower transforms to two real rows.
      for (Index j = 0; j < used_columns; ++j) {
        const C* column = source + j + (j & -block_width);
        const C upper = column[0], lower = column[block_width];
        z[images[-j]] = {upper.re + lower.im, lower.re - upper.im};
        z[position[j]] = {upper.re - lower.im, lower.re + upper.im};
      }
      transform(matrix.across, z);
    }
    (on_exit ? scatter<true> : scatter<false>)(matrix, blocks, on_exit, scale / Real(2 * headroom),
                                               output);
  }

  static constexpr BlockedLoops<Real> table{columns, rows};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(BlockedLoops<float>, Blocked<float>::table)
TRIGQUAD_EXPORT_LOOPS(BlockedLoops<double>, Blocked<double>::table)

}  // namespace trigquad::simd
