// Divides a type-3 transform into tiles.
//
// One grid for all of it has (range of x)·(range of ω) cells, however few the points are: billions,
// for two log-spaced axes. So the plane of x and ω is halved until each tile either fills its grid
// or is cheaper term by term. Time and memory then follow the points, not their range.

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/matrix.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/type3/methods.hpp"

namespace trigquad::detail {
namespace {

// In units of one direct term, from the type-3 cases of benchmarks/test_samples.py.
constexpr double cost_of_grid = 6000, cost_of_node = 12, cost_of_cell = 12;
// Halving a tile repeats the work for its nodes, which pays only if they are this sparse.
constexpr double max_cells_per_node = 6;
constexpr double min_terms_to_halve = 1 << 16;

// A difference is exact if neither number is over twice the other (Sterbenz).
Extent extent_of(double least, double most) {
  const double nearest = least > 0 ? least : -most, furthest = std::max(-least, most);
  if (nearest < 0.4 * furthest) return {0, furthest};
  const double centre = least / 2 + most / 2;
  return {centre, std::max(centre - least, most - centre)};
}

// False, with nothing done, if the tile should be halved.
bool add_whole(const ScatteredSum& tile, double least_frequency, double most_frequency) {
  const Extent points = extent_of(tile.points.front(), tile.points.back());
  const Extent frequencies = extent_of(least_frequency, most_frequency);
  const double nodes = double(tile.points.size() + tile.frequencies.size());
  const double terms = double(tile.points.size()) * double(tile.frequencies.size());
  const double series = (points.centre != 0 ? 2 : 1) * (frequencies.centre != 0 ? 2 : 1);
  const double cells = series * grid_cells_for(tile, points, frequencies);
  // Rows share their phases, so that a further row costs a fraction of the first.
  const double rows = double(tile.weights.signals), direct = terms * (0.85 / rows + 0.15);
  const double without_cells = cost_of_grid / rows + cost_of_node * nodes * std::sqrt(series);
  const bool is_sparse = !(cells <= std::min(max_cells_per_node * nodes, 0x1p27));
  if (is_sparse && direct > without_cells && terms > min_terms_to_halve) return false;
  if (without_cells + cost_of_cell * cells < direct) {
    add_by_grid(tile, points, frequencies);
  } else {
    add_directly(tile);
  }
  return true;
}

// Where ascending values, which are not all equal, pass the middle of their range.
std::size_t middle_of(std::span<const double> values) {
  const double middle = values.front() / 2 + values.back() / 2;
  const auto index = std::size_t(std::ranges::lower_bound(values, middle) - values.begin());
  return std::clamp<std::size_t>(index, 1, values.size() - 1);
}

ScatteredSum at_points(ScatteredSum tile, std::size_t first, std::size_t count) {
  tile.points = tile.points.subspan(first, count);
  tile.weights = tile.weights.columns(first, count);
  return tile;
}

ScatteredSum at_frequencies(ScatteredSum tile, std::size_t first, std::size_t count) {
  tile.frequencies = tile.frequencies.subspan(first, count);
  if (!tile.cosines.empty()) tile.cosines = tile.cosines.columns(first, count);
  if (!tile.sines.empty()) tile.sines = tile.sines.columns(first, count);
  return tile;
}

// The frequencies ascend too.
void add_by_halves(const ScatteredSum& tile) {
  poll_interrupt();
  const auto frequencies = tile.frequencies.values;
  if (add_whole(tile, frequencies.front(), frequencies.back())) return;
  const bool halves_points = tile.points.size() >= frequencies.size();
  const auto axis = halves_points ? tile.points : frequencies;
  const auto part = halves_points ? at_points : at_frequencies;
  const std::size_t middle = middle_of(axis);
  add_by_halves(part(tile, 0, middle));
  add_by_halves(part(tile, middle, axis.size() - middle));
}

void add_in_order(const ScatteredSum& sum) {
  struct Entry {
    double frequency;
    std::size_t index;
  };
  const std::size_t count = sum.frequencies.size();
  const std::size_t rows = sum.cosines.signals + sum.sines.signals;
  require_memory(8.0 * double(count) * double(3 + rows), "sorting the frequencies");
  Buffer<Entry> order(count);
  for (std::size_t k = 0; k < count; ++k) order[k] = {sum.frequencies.values[k], k};
  std::ranges::sort(order.span(), {}, &Entry::frequency);
  Buffer<double> frequencies(count);
  std::ranges::transform(order.span(), frequencies.data(), &Entry::frequency);
  Matrix cosines(sum.cosines.signals, count), sines(sum.sines.signals, count);
  const ScatteredSum sorted{
      sum.points,     sum.weights,  {frequencies.span(), sum.frequencies.angular},
      cosines.view(), sines.view(), sum.workers};
  add_by_halves(sorted);
  for (const Parity parity : {Parity::cosine, Parity::sine}) {
    if (sum.sums(parity).empty()) continue;
    for (std::size_t row = 0; row < sum.weights.signals; ++row) {
      const double* source = sorted.sums(parity)[row];
      double* target = sum.sums(parity)[row];
      for (std::size_t k = 0; k < count; ++k) target[order[k].index] += source[k];
    }
  }
}

}  // namespace

void add_scattered(const ScatteredSum& sum) {
  if (sum.weights.empty() || (sum.cosines.empty() && sum.sines.empty())) return;
  if (std::ranges::is_sorted(sum.frequencies.values)) return add_by_halves(sum);
  const auto [least, most] = std::ranges::minmax(sum.frequencies.values);
  if (!add_whole(sum, least, most)) add_in_order(sum);
}

}  // namespace trigquad::detail
