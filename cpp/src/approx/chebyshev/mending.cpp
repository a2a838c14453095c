#include "approx/chebyshev/mending.hpp"

#include <algorithm>

#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::series {
namespace {

constexpr std::size_t most_holes = 16;
// Of the width. Any nearer, a formula that cancels may be 0/0 again. It is no round number, at
// which cancellation could be exact.
constexpr double beside_hole = 1.0471975511965977e-6;
constexpr double pole_contrast = 100;
// Holes are far apart, so each sweep gains a digit or so.
constexpr int most_sweeps = 60;
// Local interpolation takes this many points, at least so many shifts apart: closer ones would
// amplify their rounding.
constexpr std::size_t stencil = 10;
constexpr double least_spacing = 1.5;

std::vector<double> points_beside(const Piece& shape, double hole) {
  const double step = std::max(beside_hole * (shape.upper - shape.lower), ulp(hole));
  std::vector<double> points;
  if (hole > shape.lower) points.push_back(std::max(hole - step, shape.lower));
  if (hole < shape.upper) points.push_back(std::min(hole + step, shape.upper));
  return points;
}

// The last quarter of the series through the values, on their grid.
std::vector<double> top_of(const std::vector<double>& values) {
  const std::size_t P = values.size() - 1;
  std::vector<double> coefficients(P + 1), top(P + 1);
  chebyshev::interpolate(values, coefficients);
  std::fill_n(coefficients.begin(), P - P / 4, 0.0);
  chebyshev::evaluate_on_grid(coefficients, top);
  return top;
}

// Outwards from node j, the nearer side first.
std::vector<std::size_t> stencil_around(std::span<const double> sampled, std::size_t j,
                                        double spacing) {
  std::vector<std::size_t> chosen{j};
  std::size_t left = j, right = j;
  while (chosen.size() < stencil) {
    std::size_t before = left, after = right;
    while (before > 0 && sampled[before] - sampled[left] < spacing) --before;
    while (after + 1 < sampled.size() && sampled[right] - sampled[after] < spacing) ++after;
    const bool has_before = sampled[before] - sampled[left] >= spacing;
    const bool has_after = sampled[right] - sampled[after] >= spacing;
    if (!has_before && !has_after) break;
    const bool takes_before =
        has_before && (!has_after || sampled[before] - sampled[j] < sampled[j] - sampled[after]);
    chosen.push_back(takes_before ? (left = before) : (right = after));
  }
  return chosen;
}

// From y[0] at at[0] to x, by Newton's series. Noise makes its terms grow again, so it ends where
// they are least. It overwrites y.
double change_to(double x, std::span<const double> at, double* y) {
  double product = 1, sum = 0, best = 0, last = infinity, least = infinity;
  for (std::size_t k = 1; k < at.size(); ++k) {
    for (std::size_t i = at.size() - 1; i >= k; --i) y[i] = (y[i] - y[i - 1]) / (at[i] - at[i - k]);
    product *= x - at[k - 1];
    const double term = y[k] * product, size = std::max(std::abs(term), last);
    sum += term;
    if (size <= least) least = size, best = sum;
    last = std::abs(term);
  }
  return best;
}

}  // namespace

std::optional<double> fault_among_holes(Store& store, const Piece& shape,
                                        std::span<const double> holes) {
  const double least = std::ranges::min(holes);
  if (holes.size() > most_holes) return least;
  std::vector<double> beside;
  for (const double hole : holes) {
    const Known known = store.known();
    for (std::size_t s = 0; s < known.signals(); ++s) {
      if (std::isinf(known.signal(s)[known.index(hole)])) return hole;
    }
    for (const double x : points_beside(shape, hole)) beside.push_back(x);
  }
  return store.add_and_find_fault(beside) ? std::optional(least) : std::nullopt;
}

bool is_pole(Store& store, const Piece& shape, double hole, double scale) {
  const std::size_t index = store.at(points_beside(shape, hole)).front();
  for (std::size_t c = 0; c < store.components(); ++c) {
    if (store.known().sizes_of(c)[index] > pole_contrast * scale) return true;
  }
  return false;
}

// The top is an orthogonal projection of the values, so it is least where it vanishes at the holes.
void fill_holes(std::vector<double>& values, Batch batch, std::span<const std::size_t> holes) {
  const View<double> rows = signals_of(values, batch);
  std::vector<std::vector<double>> effects;  // of each hole's value on the top at the holes
  for (const std::size_t hole : holes) {
    std::vector<double> impulse(rows.length);
    impulse[hole] = 1;
    const std::vector<double> top = top_of(impulse);
    effects.emplace_back();
    for (const std::size_t other : holes) effects.back().push_back(top[other]);
  }
  for (std::size_t s = 0; s < rows.signals; ++s) {
    std::vector<double> y(rows.length), rests;
    for (std::size_t j = 0; j < rows.length; ++j) y[j] = rows(s, j);
    for (const std::size_t hole : holes) {
      const double neighbour = y[hole > 0 ? hole - 1 : 1];
      if (!std::isfinite(y[hole])) y[hole] = std::isfinite(neighbour) ? neighbour : 0;
    }
    const std::vector<double> top = top_of(y);
    for (const std::size_t hole : holes) rests.push_back(top[hole]);
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      for (std::size_t i = 0; i < holes.size(); ++i) {
        const double change = -rests[i] / effects[i][i];
        y[holes[i]] += change;
        for (std::size_t k = 0; k < holes.size(); ++k) rests[k] += change * effects[i][k];
      }
    }
    for (const std::size_t hole : holes) rows(s, hole) = y[hole];
  }
}

void move_to_nodes(std::vector<double>& values, Batch batch, std::span<const double> sampled,
                   std::span<const double> nodes) {
  const std::vector<double> original = values;
  const View<const double> from = signals_of(original, batch);
  const View<double> to = signals_of(values, batch);
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    const double shift = std::abs(nodes[j] - sampled[j]);
    if (shift <= 2 * eps * (1 + std::abs(nodes[j]))) continue;
    const std::vector<std::size_t> chosen = stencil_around(sampled, j, least_spacing * shift);
    for (std::size_t s = 0; s < to.signals; ++s) {
      double at[stencil], y[stencil];
      for (std::size_t i = 0; i < chosen.size(); ++i)
        at[i] = sampled[chosen[i]], y[i] = from(s, chosen[i]);
      to(s, j) += change_to(nodes[j], {at, chosen.size()}, y);
    }
  }
}

}  // namespace trigquad::detail::series
