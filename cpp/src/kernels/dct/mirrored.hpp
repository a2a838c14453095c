// Between a signal in memory and the blocks of blocked.simd.cpp, which see one period of it, mirror
// image included. For that file only.
#pragma once

#include "base/simd/vector.hpp"
#include "kernels/dct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

// In rows. Rows a power of two apart share cache sets, so a longer reach would evict its own lines.
constexpr std::ptrdiff_t prefetch_rows = 8;

template <class Real>
struct Mirrored {
  using V = Vector<Real>;
  using C = Complex<V>;
  using Index = std::ptrdiff_t;
  static constexpr Index side = lanes<Real>, block_width = 2 * side;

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

  // Of the runs of `width` elements that begin at first + i·step, those within [begin, end).
  struct Span {
    Index from, to;

    Span(Index first, Index step, Index width, Index begin, Index end) {
      from = first >= begin ? 0 : (begin - first + step - 1) / step;
      to = max(from, end - width < first ? 0 : (end - width - first) / step + 1);
    }
  };

  // The usual count of blocks is made a constant, so that loops over them unroll.
  template <class Body>
  TRIGQUAD_INLINE static void with_count(Index count, const Body& body) {
    constexpr Index usual = blocks_at_once(sizeof(C));
    if (count == usual) return body(std::integral_constant<Index, usual>{});
    body(count);
  }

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

  // Rows [from, to) of some blocks, whose first begins at `source` and runs in the `direction`.
  template <bool turned, Index direction>
  static void gather_rows(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* source,
                          Index from, Index to, const Real* on_entry) {
    const Index step = direction * Index(matrix.across.size), pitch = matrix.down.pitch();
    const Real real = Real(headroom) * (direction < 0 ? matrix.form.in.mirror : 1);
    const std::uint32_t* const position = matrix.down.position;
    const Index foreseen = matrix.uncached ? to - prefetch_rows : 0, ahead = prefetch_rows * step;
    with_count(blocks.count, [&](auto count) {
      const Index width = count * block_width;
      for (Index r = from; r < to; ++r, source += step) {
        const Factor<turned> factor(real, on_entry, r);
        C* target = reinterpret_cast<C*>(blocks.buffers) + position[r];
        if (r < foreseen) prefetch(source + ahead - (direction < 0 ? width : 0), width);
        for (Index b = 0; b < count; ++b) {
          target[b * pitch] =
              factor.on_entry(direction > 0 ? load_block(source + b * block_width)
                                            : reversed(load_block(source - (b + 1) * block_width)));
        }
      }
    });
  }

  template <bool turned>
  static void gather(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Signal<Real>& input,
                     const Real* on_entry) {
    const Side in = matrix.form.in;
    const Index step = matrix.across.size, rows = matrix.down.size, pitch = matrix.down.pitch();
    const Index width = blocks.count * block_width;
    // The elements in [begin, end) are the input as it stands.
    const Index size = input.size, begin = input.first != 1, end = size - (input.last != 1);
    // Row 0 of the blocks runs up from the element `low`, or down from before the element `high`.
    const Index low = blocks.first * block_width - in.first;
    const Index high = 2 * (matrix.form.N - in.first) - in.half + 1 - low;
    const Span up(low, step, width, begin, end), down(-high, step, width, -end, -begin);
    for (Index r = 0; r < rows;) {
      if (r >= up.from && r < up.to) {
        gather_rows<turned, 1>(matrix, blocks, input.data + low + r * step, r, up.to, on_entry);
        r = up.to;
      } else if (r >= down.from && r < down.to) {
        const Index to = min(down.to, rows);
        gather_rows<turned, -1>(matrix, blocks, input.data + high - r * step, r, to, on_entry);
        r = to;
      } else {
        C* target = reinterpret_cast<C*>(blocks.buffers) + matrix.down.position[r];
        for (Index i = r * step; i < r * step + width; i += block_width, target += pitch) {
          Real block[block_width];
          C value{V{}, V{}};
          if (low + i >= begin && low + i + block_width <= end) {
            value = Factor<false>(Real(headroom), nullptr, 0)
                        .on_entry(load_block(input.data + low + i));
          } else if (high - i <= end && high - i - block_width >= begin) {
            value = Factor<false>(Real(headroom) * in.mirror, nullptr, 0)
                        .on_entry(reversed(load_block(input.data + high - i - block_width)));
          } else if (low + i < size || high - i - block_width < size) {
            edge_block(matrix.form, input, low + i + in.first, block);
            value = load_block(block);
          }
          *target = Factor<turned>(1, on_entry, r).on_entry(value);
        }
        ++r;
      }
    }
  }

  // Columns [from, to) of `valid` rows, whose first begins at `target` and runs in the `direction`.
  template <bool turned, Index direction>
  static void scatter_columns(const MatrixView<Real>& matrix, const C* buffers, Index valid,
                              Real* target, Index from, Index to, const Real* on_exit, Real scale) {
    const Index step = direction * Index(matrix.down.size), pitch = matrix.across.pitch();
    const Real real = scale * (direction < 0 ? matrix.form.out.mirror : 1);
    const Index foreseen = matrix.uncached ? to - prefetch_rows : 0, ahead = prefetch_rows * step;
    const Index whole = valid / block_width * block_width;
    with_count(valid / block_width, [&](auto count) {
      const Index width = count * block_width;
      Real* run = target;
      for (Index q = from; q < to && count > 0; ++q, run += step) {
        const Factor<turned> factor(real, on_exit, q);
        if (q < foreseen) prefetch(run + ahead - (direction < 0 ? width : 0), width);
        for (Index b = 0; b < count; ++b) {
          const C block = factor.on_exit(buffers[q + b * pitch]);
          direction > 0 ? store_block(run + b * block_width, block)
                        : store_block(run - (b + 1) * block_width, reversed(block));
        }
      }
    });
    if (whole == valid) return;
    target += direction * whole - (direction < 0);
    for (Index q = from; q < to; ++q, target += step) {
      Real block[block_width];
      store_block(
          block,
          Factor<turned>(real, on_exit, q).on_exit(buffers[q + whole / block_width * pitch]));
      copy_few<direction>(block, valid - whole, target);
    }
  }

  template <bool turned>
  static void scatter(const MatrixView<Real>& matrix, Blocks<Real> blocks, const Real* on_exit,
                      Real scale, Real* output) {
    const Side out = matrix.form.out;
    const Index step = matrix.down.size, columns = matrix.across.size, size = matrix.form.size;
    const Index pitch = matrix.across.pitch(), first = blocks.first * block_width;
    const C* const buffers = reinterpret_cast<const C*>(blocks.buffers);
    // Rows past the middle are padding: their outputs belong to other blocks.
    const Index valid = min<Index>(blocks.count * block_width, matrix.used_rows - first);
    // Column 0 of the blocks runs up from the element `low`, or down from before the element
    // `high`.
    const Index low = first - out.first,
                high = 2 * (matrix.form.N - out.first) - out.half + 1 - low;
    const Span up(low, step, valid, 0, size), down(-high, step, valid, -size, 0);
    for (Index q = 0; q < columns;) {
      if (q >= up.from && q < up.to) {
        scatter_columns<turned, 1>(matrix, buffers, valid, output + low + q * step, q, up.to,
                                   on_exit, scale);
        q = up.to;
      } else if (q >= down.from && q < down.to) {
        const Index to = min(down.to, columns);
        scatter_columns<turned, -1>(matrix, buffers, valid, output + high - q * step, q, to,
                                    on_exit, scale);
        q = to;
      } else {
        Real block[block_width];
        for (Index i = 0; i < valid; ++i) {
          if (i % block_width == 0) {
            store_block(
                block,
                Factor<turned>(scale, on_exit, q).on_exit(buffers[q + i / block_width * pitch]));
          }
          const Index direct = low + q * step + i, image = high - q * step - i - 1;
          const Index element = min(direct, image);
          if (element < 0 || element >= size) continue;
          output[element] = block[i % block_width] * (image < direct ? out.mirror : 1);
        }
        ++q;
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
};

}  // namespace
}  // namespace trigquad::simd
