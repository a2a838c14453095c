// Interpolation by one polynomial a cell, with the nodes across the SIMD lanes. The window is
// applied once a cell, not once a node. In the adjoint, a cell's row holds its nodes' moments.

#include "kernels/ndct/accumulate.hpp"
#include "kernels/ndct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr int side = lanes<double>;

template <int terms>
struct Rows {
  TRIGQUAD_INLINE static std::ptrdiff_t row(Locations where, std::size_t j) {
    return std::ptrdiff_t(where.cell[j]) * terms;
  }

  static void interpolate(const double* rows, bool uncached, Locations where, std::size_t count,
                          double* values) {
    for (std::size_t j = 0; j < count; j += side) {
      for (int i = 0; uncached && i < side; ++i) {
        prefetch(rows + row(where, j + i + prefetch_distance), terms);
      }
      const Doubles offset = load<Doubles>(where.offset + j);
      Doubles sum{};
#pragma GCC unroll 8
      for (int p = terms - side; p >= 0; p -= side) {
        Doubles block[side];
        for (int i = 0; i < side; ++i) block[i] = load<Doubles>(rows + row(where, j + i) + p);
        transpose(block);
        for (int i = side; i-- > 0;) sum = p + i == terms - 1 ? block[i] : sum * offset + block[i];
      }
      store_some(values + j, sum, count - j);
    }
  }

  template <bool compensated>
  static void spread(double* rows, double* excess, bool uncached, Locations where,
                     std::size_t count, const double* values) {
    for (std::size_t j = 0; j < count; j += side) {
      std::ptrdiff_t start[side];
      for (int i = 0; i < side; ++i) start[i] = row(where, j + i);
      for (int i = 0; uncached && i < side; ++i) {
        const std::ptrdiff_t ahead = row(where, j + i + prefetch_distance);
        prefetch(rows + ahead, terms);
        if (compensated) prefetch(excess + ahead, terms);
      }
      const Doubles offset = load<Doubles>(where.offset + j);
      Doubles moment = load_some<Doubles>(values + j, count - j);
#pragma GCC unroll 8
      for (int p = 0; p < terms; p += side) {
        Doubles block[side];
        for (int i = 0; i < side; ++i, moment *= offset) block[i] = moment;
        transpose(block);
        for (int i = 0; i < side; ++i)
          add_to_table<compensated>(rows, excess, start[i] + p, block[i]);
      }
    }
  }

  static void from_grid(const Window& window, const double* grid, std::size_t count, double* rows) {
    const int width = window.shape.width;
    for (std::size_t cell = 0; cell < count; ++cell) {
      const double* taps = grid + cell + 1 - width / 2;
      // From the outside in, so that the small weights are summed first.
      Doubles left[terms / side] = {}, right[terms / side] = {};
      for (int tap = 0, mirror = width - 1; tap < mirror; ++tap, --mirror) {
        for (int i = 0; i < terms / side; ++i) {
          left[i] += load<Doubles>(&window.by_tap[tap][i * side]) * taps[tap];
          right[i] += load<Doubles>(&window.by_tap[mirror][i * side]) * taps[mirror];
        }
      }
      for (int i = 0; i < terms / side; ++i)
        store(rows + cell * terms + i * side, left[i] + right[i]);
    }
  }

  static void to_grid(const Window& window, const double* rows, std::size_t count, double* grid) {
    const int width = window.shape.width;
    // Neighbouring cells are not taken in a row: a load that straddles two recent stores stalls.
    for (std::size_t first = 0; first < count; first += 256) {
      for (std::size_t lane = 0; lane < side; ++lane) {
        for (std::size_t cell = first + lane; cell < min(count, first + 256); cell += side) {
          for (int tap = 0; tap < width; tap += side) {
            Doubles sum{};
#pragma GCC unroll 16
            for (int p = terms - 1; p >= 0; --p) {
              sum += load<Doubles>(&window.by_power[p][tap]) * rows[cell * terms + p];
            }
            add_to_table<false>(grid, nullptr, std::ptrdiff_t(cell) + 1 - width / 2 + tap, sum);
          }
        }
      }
    }
  }
};

template <class Body>
void with_rows(const Window& window, const Body& body) {
  with_constant<side, max_window_terms, side>(window.shape.terms,
                                              [&]<int terms>() { body(Rows<terms>{}); });
}

void interpolate(const Window& window, const double* rows, bool uncached, Locations where,
                 std::size_t count, double* values) {
  with_rows(window, [&](auto each) { each.interpolate(rows, uncached, where, count, values); });
}

void spread(const Window& window, double* rows, double* excess, bool uncached, Locations where,
            std::size_t count, const double* values) {
  with_rows(window, [&]<class R>(R) {
    (excess ? R::template spread<true> : R::template spread<false>)(rows, excess, uncached, where,
                                                                    count, values);
  });
}

void grid_to_cells(const Window& window, const double* grid, std::size_t count, double* rows) {
  with_rows(window, [&](auto each) { each.from_grid(window, grid, count, rows); });
}

void cells_to_grid(const Window& window, const double* rows, std::size_t count, double* grid) {
  with_rows(window, [&](auto each) { each.to_grid(window, rows, count, grid); });
}

constexpr CellLoops table{{interpolate, spread}, side, grid_to_cells, cells_to_grid};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(CellLoops, table)

}  // namespace trigquad::simd
