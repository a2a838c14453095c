// The fast NDCT: divide by the window's transform, pad with zeros, take one DCT-I or DST-I, and
// interpolate on the real grid over [0, π], whose ends are mirrored. The adjoint runs backwards.
//
// The nodes are not sorted. Prefetching hides most of a large grid's latency, and a sort would cost
// more than the transform.

#include <algorithm>
#include <vector>

#include "base/double_double.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/ndct/method.hpp"
#include "kernels/ndct/nodes.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t margin = max_window_width / 2;  // mirrored values past each end of the grid
constexpr std::size_t numbers_per_task = 1 << 15;
constexpr std::size_t min_prefetched_size = 1 << 15;  // doubles: about a second-level cache

Buffer<double> zeros(std::size_t size, int workers) {
  Buffer<double> buffer(size);
  parallel_for(workers, size, 4 * numbers_per_task, [&](std::size_t begin, std::size_t end) {
    std::fill(buffer.data() + begin, buffer.data() + end, 0.0);
  });
  return buffer;
}

void add_multiple(Buffer<double>& sum, double factor, const Buffer<double>& term, int workers) {
  parallel_for(workers, sum.size(), numbers_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) sum[i] += factor * term[i];
  });
}

class Gridded final : public NdctMethod {
 public:
  Gridded(NdctNodes nodes, Route route, double eps, int workers)
      : route_(std::move(route)),
        window_(*route_.window),
        cells_(route_.cells),
        max_plain_sum_(eps / (unit_roundoff * route_.amplification)),
        nodes_(nodes.values, nodes.unit, cells_) {
    require_memory(8.0 * double(2 * cells_ + table_size()), "the NDCT's grid");
    if (nodes.keep) nodes_.store(workers);
  }

  void forward(Parity parity, Signal<double> coefficients, double scale, double* values,
               int workers) const override {
    Buffer<double> table = sample_on_grid(parity, coefficients, scale, workers);
    if (by_cells()) table = grid_to_cells(table, workers);
    parallel_for(workers, nodes_.size(), nodes_per_task, [&](std::size_t begin, std::size_t end) {
      BlockSpace space;
      for (std::size_t j = begin; j < end; j += node_block) {
        const std::size_t count = std::min(node_block, end - j);
        const Locations where = nodes_.block(j, count, space);
        node_loops().interpolate(window_, table.data() + origin(), uncached(), where, count,
                                 values + j);
        if (parity == Parity::sine) apply_signs(where, count, values + j, values + j);
      }
    });
  }

  void adjoint(Parity parity, const double* values, double scale, std::span<double> coefficients,
               int workers) const override {
    // Each part has a table of its own, which pays only if it has enough nodes.
    const std::size_t parts = std::clamp<std::size_t>(
        nodes_.size() / std::max(table_size() / 8, nodes_per_task), 1, std::size_t(workers));
    std::vector<Buffer<double>> tables(parts);
    const bool compensated =
        double(nodes_.size()) > max_plain_sum_ && double(nodes_.crowding()) > max_plain_sum_;
    parallel_for(workers, parts, 1, [&](std::size_t part, std::size_t) {
      tables[part] = spread(parity, values, nodes_.size() * part / parts,
                            nodes_.size() * (part + 1) / parts, compensated);
    });
    for (; tables.size() > 1; tables.pop_back()) add_multiple(tables[0], 1, tables.back(), workers);
    if (by_cells()) tables[0] = cells_to_grid(tables[0]);
    sum_over_grid(parity, tables[0].data() + margin, scale, coefficients, workers);
  }

 private:
  bool by_cells() const { return route_.kind == Route::Kind::cells; }
  std::size_t grid_size() const { return cells_ + 1 + 2 * margin; }
  std::size_t row_size() const { return round_up(window_.shape.terms, cell_loops_.row_multiple); }
  std::size_t table_size() const { return by_cells() ? cells_ * row_size() : grid_size(); }
  std::size_t origin() const { return by_cells() ? 0 : margin; }
  bool uncached() const { return table_size() > min_prefetched_size; }

  const NodeLoops& node_loops() const {
    if (by_cells()) return cell_loops_;
    return simd::loops<WindowLoops>();
  }

  static void apply_signs(Locations where, std::size_t count, const double* values,
                          double* result) {
    for (std::size_t j = 0; j < count; ++j) result[j] = values[j] * where.sign[j] + 0.0;
  }

  void apply_gain(const double* source, double scale, std::span<double> target, int workers) const {
    const double step = window_.shape.oversampling / double(cells_);
    parallel_for(workers, target.size(), numbers_per_task, [&](std::size_t begin, std::size_t end) {
      simd::loops<GridLoops>().apply_gain(window_, step, scale, source, target.data(), begin, end);
    });
  }

  // In place, from `size` terms or grid values: the plain sum Σ_j grid[j]·cos(πjk/cells), or sin.
  void transform(Parity parity, double* grid, std::size_t size, int workers) const {
    const auto algorithm = find_algorithm<double>(parity, cells_);
    if (parity == Parity::cosine) {
      return algorithm->run({grid, size, 2, size > cells_ ? 2.0 : 1.0}, grid, 0.5, workers);
    }
    algorithm->run({grid + 1, std::min(size, cells_) - 1}, grid + 1, 0.5, workers);
    grid[0] = grid[cells_] = 0;
  }

  Buffer<double> sample_on_grid(Parity parity, Signal<double> coefficients, double scale,
                                int workers) const {
    Buffer<double> buffer(grid_size());
    double *grid = buffer.data() + margin, *end = grid + cells_;
    apply_gain(coefficients.data, scale, {grid, coefficients.size}, workers);
    grid[0] *= coefficients.first;
    grid[coefficients.size - 1] *= coefficients.last;
    transform(parity, grid, coefficients.size, workers);
    const double mirror = parity == Parity::cosine ? 1 : -1;
    for (std::ptrdiff_t i = 1; i <= std::ptrdiff_t(margin); ++i) {
      grid[-i] = mirror * grid[i];
      end[i] = mirror * end[-i];
    }
    return buffer;
  }

  void sum_over_grid(Parity parity, double* grid, double scale, std::span<double> coefficients,
                     int workers) const {
    double* end = grid + cells_;
    const double mirror = parity == Parity::cosine ? 1 : -1;
    for (std::ptrdiff_t i = 1; i <= std::ptrdiff_t(margin); ++i) {
      grid[i] += mirror * grid[-i];
      end[-i] += mirror * end[i];
    }
    transform(parity, grid, cells_ + 1, workers);
    apply_gain(grid, scale, coefficients, workers);
  }

  Buffer<double> grid_to_cells(const Buffer<double>& grid, int workers) const {
    Buffer<double> rows(table_size());
    parallel_for(workers, cells_, numbers_per_task / 8, [&](std::size_t begin, std::size_t end) {
      cell_loops_.grid_to_cells(window_, &grid[margin + begin], end - begin,
                                &rows[begin * row_size()]);
    });
    return rows;
  }

  Buffer<double> cells_to_grid(const Buffer<double>& rows) const {
    Buffer<double> grid = zeros(grid_size(), 1);
    cell_loops_.cells_to_grid(window_, rows.data(), cells_, &grid[margin]);
    return grid;
  }

  Buffer<double> spread(Parity parity, const double* values, std::size_t begin, std::size_t end,
                        bool compensated) const {
    Buffer<double> table = zeros(table_size(), 1),
                   excess = zeros(compensated ? table_size() : 0, 1);
    BlockSpace space;
    double signed_values[node_block];
    for (std::size_t j = begin; j < end; j += node_block) {
      const std::size_t count = std::min(node_block, end - j);
      const Locations where = nodes_.block(j, count, space);
      if (parity == Parity::sine) apply_signs(where, count, values + j, signed_values);
      node_loops().spread(window_, &table[origin()], compensated ? &excess[origin()] : nullptr,
                          uncached(), where, count,
                          parity == Parity::sine ? signed_values : values + j);
      if ((j - begin) % nodes_per_task == 0) poll_interrupt();
    }
    if (compensated) add_multiple(table, -1, excess, 1);
    return table;
  }

  const CellLoops& cell_loops_ = simd::loops<CellLoops>();
  Route route_;
  const Window& window_;
  std::size_t cells_;
  double max_plain_sum_;  // a sum of more terms could miss eps without compensation
  GridNodes nodes_;
};

}  // namespace

std::unique_ptr<const NdctMethod> make_gridded(NdctNodes nodes, Route route, double eps,
                                               int workers) {
  return std::make_unique<Gridded>(nodes, std::move(route), eps, workers);
}

}  // namespace trigquad::detail
