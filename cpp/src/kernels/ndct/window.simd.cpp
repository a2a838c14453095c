// Interpolation by the window, with the taps across the SIMD lanes. The taps left of a node mirror
// those on its right, so one even and one odd polynomial serve both: half of Horner's work.

#include "kernels/ndct/accumulate.hpp"
#include "kernels/ndct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

template <int width, int terms>
struct Taps {
  static constexpr int half = width / 2;
  static constexpr int size = half < lanes<double> ? half : lanes<double>;
  using V = Vector<double, size>;

  // For the taps from `tap` on the right, the weights are even + odd; on the left, even − odd.
  struct Parts {
    V even, odd;
  };

  // A copy of the window's, which no store to the grid can change, and so stays in registers.
  struct Polynomials {
    V coefficients[half / size][terms];

    TRIGQUAD_INLINE explicit Polynomials(const Window& window) {
      for (int tap = 0; tap < half; tap += size) {
        for (int p = 0; p < terms; ++p)
          coefficients[tap / size][p] = load<V>(&window.by_power[p][half + tap]);
      }
    }

    TRIGQUAD_INLINE Parts operator()(int tap, double offset) const {
      const V x = splat<V>(offset), square = x * x;
      const V* coefficient = coefficients[tap / size];
      V even = coefficient[terms - 2], odd = coefficient[terms - 1];
#pragma GCC unroll 8
      for (int p = terms - 4; p >= 0; p -= 2) {
        even = even * square + coefficient[p];
        odd = odd * square + coefficient[p + 1];
      }
      return {even, odd * x};
    }
  };

  static void interpolate(const Window& window, const double* grid, bool uncached, Locations where,
                          std::size_t count, double* values) {
    const Polynomials parts(window);
    for (std::size_t j = 0; j < count; j += size) {
      V sums[size];
#pragma GCC unroll 8
      for (int i = 0; i < size; ++i) {
        if (uncached) prefetch(grid + where.cell[j + i + prefetch_distance] + 1 - half, width);
        const double* right_taps = grid + where.cell[j + i] + 1;
#pragma GCC unroll 4
        for (int tap = half - size; tap >= 0; tap -= size) {
          const auto [even, odd] = parts(tap, where.offset[j + i]);
          const V right = load<V>(right_taps + tap);
          const V left = reverse(load<V>(right_taps - tap - size));
          V sum = odd * (right - left);
          if (tap < half - size) sum += sums[i];
          sums[i] = sum + even * (right + left);
        }
      }
      store_some(values + j, sum_each(sums), count - j);
    }
  }

  template <bool compensated>
  static void spread(const Window& window, double* grid, double* excess, bool uncached,
                     Locations where, std::size_t count, const double* values) {
    const Polynomials parts(window);
    for (std::size_t j = 0; j < count; ++j) {
      if (uncached) {
        const std::ptrdiff_t ahead = where.cell[j + prefetch_distance] + 1 - half;
        prefetch(grid + ahead, width);
        if (compensated) prefetch(excess + ahead, width);
      }
      const std::ptrdiff_t right = where.cell[j] + 1;
      const double value = values[j], offset = where.offset[j];
#pragma GCC unroll 4
      for (int tap = 0; tap < half; tap += size) {
        const auto [even, odd] = parts(tap, offset);
        add_to_table<compensated>(grid, excess, right + tap, (even + odd) * value);
        add_to_table<compensated>(grid, excess, right - tap - size, reverse(even - odd) * value);
      }
    }
  }
};

template <class Body>
void with_taps(const Window& window, const Body& body) {
  with_constant<8, max_window_width, 8>(window.shape.width, [&]<int width>() {
    with_constant<4, max_window_terms, 2>(window.shape.terms,
                                          [&]<int terms>() { body(Taps<width, terms>{}); });
  });
}

void interpolate(const Window& window, const double* grid, bool uncached, Locations where,
                 std::size_t count, double* values) {
  with_taps(window,
            [&](auto taps) { taps.interpolate(window, grid, uncached, where, count, values); });
}

void spread(const Window& window, double* grid, double* excess, bool uncached, Locations where,
            std::size_t count, const double* values) {
  with_taps(window, [&]<class T>(T) {
    (excess ? T::template spread<true> : T::template spread<false>)(window, grid, excess, uncached,
                                                                    where, count, values);
  });
}

constexpr WindowLoops table{{interpolate, spread}};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(WindowLoops, table)

}  // namespace trigquad::simd
