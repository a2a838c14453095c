// The SIMD loops of the NDCT.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/angles/scale.hpp"
#include "base/signal.hpp"
#include "kernels/ndct/window.hpp"

namespace trigquad::detail {

// Arrays of Locations have this many valid entries past the last node, for whole vectors and for
// prefetching.
inline constexpr std::size_t location_padding = 32;

// Where nodes fall on the grid, once folded into [0, π].
struct Locations {
  std::int32_t* cell;
  double* offset;     // from the middle of the cell
  std::int8_t* sign;  // of the sine: −1 where the fold mirrors it, 0 at the angle 0

  [[gnu::always_inline]] Locations operator+(std::size_t j) const {
    return {cell + j, offset + j, sign + j};
  }
};

struct GridLoops {
  // False if a node is NaN or beyond `reach`, whose place is then of no use. Writes whole vectors.
  bool (*locate)(const double* nodes, std::size_t count, SplitFactor to_cells, double reach,
                 std::size_t cells, Locations where);

  // target[k] = scale · gain((k·step)²) · source[k], for begin ≤ k < end.
  void (*apply_gain)(const Window& window, double step, double scale, const double* source,
                     double* target, std::size_t begin, std::size_t end);
};

// Between nodes and a table: the grid itself, or the cells' polynomials.
struct NodeLoops {
  void (*interpolate)(const Window& window, const double* table, bool uncached, Locations where,
                      std::size_t count, double* values);

  // The adjoint, which adds to the table. Given `excess`, it sums with Kahan's compensation, and
  // the true sum is table − excess.
  void (*spread)(const Window& window, double* table, double* excess, bool uncached,
                 Locations where, std::size_t count, const double* values);
};

struct WindowLoops : NodeLoops {};

struct CellLoops : NodeLoops {
  // A cell's row holds the window's terms, rounded up to a multiple of this.
  std::size_t row_multiple;
  void (*grid_to_cells)(const Window& window, const double* grid, std::size_t count, double* rows);
  // The adjoint, which adds to the grid.
  void (*cells_to_grid)(const Window& window, const double* rows, std::size_t count, double* grid);
};

// Ranges of terms begin at a multiple of this.
inline constexpr std::size_t direct_range = 2048;

// `quarter_turns` takes k to the angle of the k-th term at one node.
struct DirectLoops {
  double (*sum)(bool sine, Signal<double> coefficients, SplitFactor quarter_turns);

  // coefficients[k] = Σ_j values[j]·cos(k θ_j), for at most direct_range terms from `begin`.
  void (*adjoint)(bool sine, const double* values, const SplitFactor* quarter_turns,
                  std::size_t node_count, std::size_t begin, std::size_t end, double* coefficients);
};

}  // namespace trigquad::detail
