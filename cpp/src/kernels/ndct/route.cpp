#include "kernels/ndct/route.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/checks.hpp"
#include "base/double_double.hpp"
#include "base/memory.hpp"
#include "kernels/dct/sizes.hpp"
#include "kernels/plan_cache.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad {
namespace detail {
namespace {

// The rounding that a transform shows in practice, in units of roundoff times the amplification.
// tests/kernels/test_ndct_accuracy.py holds the worst inputs, single terms at the band's edge, to
// it.
constexpr double practical_roundings = 5;
constexpr double oversamplings[] = {1.125, 1.1875, 1.25, 1.3125, 1.375, 1.5, 1.625, 1.75,
                                    1.875, 2,      2.25, 2.5,    3,     4,   6,     8};
constexpr std::size_t max_cells = (std::size_t{1} << 30) + (std::size_t{1} << 29);
constexpr std::size_t max_direct_nodes = 128;

// Costs in nanoseconds, fitted to benchmarks/test_ndct.py with AVX2. Only their ratios matter.
double miss_cost(double bytes) { return std::clamp(std::log2(bytes / 256e3), 0.0, 10.0); }

double direct_cost(double terms, double nodes) { return nodes * (150 + 0.2 * terms); }

double grid_cost(double cells) {
  return 500 + cells * (0.17 * std::log2(cells) + 0.4 * miss_cost(8 * cells));
}

double window_cost(WindowShape shape, double cells, double nodes) {
  return nodes * (1.2 + shape.width * (0.06 + 0.012 * shape.terms) + 0.8 * miss_cost(8 * cells));
}

double cells_cost(WindowShape shape, double cells, double nodes) {
  const double terms = double(round_up(shape.terms, 4)), miss = miss_cost(8 * terms * cells);
  return cells * terms * (0.04 * shape.width + 0.1 * miss) + nodes * (0.5 + 0.1 * terms + miss);
}

// A multiple of 16, so that the DCT's blocks are full.
std::size_t grid_cells(std::size_t terms, double oversampling) {
  const auto least = std::max(std::ceil(oversampling * (double(terms) - 1) / 16), 1.0);
  return 16 * next_smooth(std::size_t(least));
}

Route cheapest_route(std::size_t terms, std::size_t nodes, double eps) {
  Route best{Route::Kind::direct};
  WindowShape best_shape{};
  double least = nodes <= max_direct_nodes ? direct_cost(double(terms), double(nodes)) : INFINITY;
  for (const WindowShape shape : shapes_for(eps)) {
    const std::size_t cells = grid_cells(terms, shape.oversampling);
    if (cells > max_cells) continue;
    const double by_window = window_cost(shape, double(cells), double(nodes));
    const double by_cells = cells_cost(shape, double(cells), double(nodes));
    const double cost = grid_cost(double(cells)) + std::min(by_window, by_cells);
    if (cost >= least) continue;
    least = cost;
    best = {by_cells < by_window ? Route::Kind::cells : Route::Kind::window, cells};
    best_shape = shape;
  }
  if (best.kind != Route::Kind::direct) {
    best.window = find_window(best_shape);
    best.amplification = best_shape.amplification();
  }
  return best;
}

// Rounds up to three leading bits, so that similar counts share an entry of the cache.
std::size_t coarsen(std::size_t count) {
  return round_up(count, std::size_t{1} << std::max(int(std::bit_width(count)) - 3, 0));
}

}  // namespace

void check_ndct_request(std::size_t terms, double eps) {
  if (terms > max_ndct_terms) reject("an NDCT has at most ", max_ndct_terms, " terms, not ", terms);
  if (!(eps >= 1e-15 && eps <= 1e-2)) reject("eps must be from 1e-15 to 1e-2, not ", eps);
}

std::vector<WindowShape> shapes_for(double eps) {
  std::vector<WindowShape> shapes;
  for (const int width : {8, 16}) {
    for (const double oversampling : oversamplings) {
      WindowShape shape{width, oversampling, max_window_terms};
      const double allowed = eps - practical_roundings * unit_roundoff * shape.amplification();
      if (shape.error() > allowed) continue;
      shape.terms = 4;
      while (shape.error() > allowed) shape.terms += 2;
      shapes.push_back(shape);
    }
  }
  return shapes;
}

std::shared_ptr<const Route> find_route(std::size_t terms, std::size_t node_count, double eps) {
  const std::size_t nodes = coarsen(node_count);
  return cached<Route>({terms, nodes, std::size_t(std::bit_cast<std::uint64_t>(eps)), 0},
                       [&] { return std::make_shared<Route>(cheapest_route(terms, nodes, eps)); });
}

}  // namespace detail

// docs/kernels.md counts the roundings.
double ndct_error_bound(std::size_t terms, double eps) {
  using namespace detail;
  check_ndct_request(terms, eps);
  double worst = 0;
  for (const WindowShape shape : shapes_for(eps)) {
    const double period = 2.0 * double(grid_cells(terms, shape.oversampling));
    const double roundings = 12 * std::log2(period) + 128;
    worst = std::max(worst, shape.error() + roundings * unit_roundoff * shape.amplification());
  }
  return worst + 0x1p-74 * double(terms);
}

}  // namespace trigquad
