// Real roots in O(n log n). A colleague matrix costs O(n³), and its recursive splitting O(n²).
//
// The critical points of the cells' polynomials split [0, π] into monotone pieces, each with at
// most one root. No pair of close roots can slip between samples, and a double root is a critical
// point.

#include "base/checks.hpp"
#include "kernels/chebyshev/cells.hpp"

namespace trigquad::chebyshev {

using namespace detail;
using namespace detail::taylor_cells;

namespace {

constexpr std::size_t cells_per_task = 1024;

struct Turn {
  double position, value;
};

// Ascending, with both ends.
std::vector<Turn> extrema(const Cells& cells, int workers) {
  const auto end = double(cells.last());
  std::vector<std::vector<Turn>> parts(cells.last() / cells_per_task + 1);
  parallel_for(workers, parts.size(), 1, [&](std::size_t part, std::size_t) {
    const std::size_t first = part * cells_per_task;
    for (std::size_t j = first; j < std::min(first + cells_per_task, cells.last() + 1); ++j) {
      const Polynomial q = cells.polynomial(j);
      double critical[taylor_terms];
      const int count = sign_changes(q.derivative(), critical);
      for (const double s : std::span(critical, std::size_t(count))) {
        const double position = double(j) + s / 2;
        if (position > end_zone && position < end - end_zone)
          parts[part].push_back({position, q(s).value});
      }
    }
  });
  std::vector<Turn> all{{0, cells(0).value}};
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  all.push_back({end, cells(end).value});
  std::ranges::stable_sort(all, {}, &Turn::position);
  return all;
}

// A root within rounding of an end is at that end, though it may have fallen just outside.
void snap_ends(const Cells& cells, const IntervalMap& map, std::vector<Turn>& turns) {
  const double per_angle = 2 * double(cells.last()) / std::numbers::pi;
  const double spacing = 2 * unit_roundoff * std::max(-map.lower, map.upper) * map.scale;
  for (Turn* end : {&turns.front(), &turns.back()}) {
    // dp/dt = ∓d²p/dθ² at the ends.
    const double slope = 2 * cells.polynomial(std::size_t(end->position)).c[2];
    if (std::abs(end->value) <= std::abs(slope) * per_angle * per_angle * spacing) end->value = 0;
  }
}

std::vector<double> root_positions(const Cells& cells, const std::vector<Turn>& turns, double noise,
                                   int workers) {
  const auto is_zero = [&](std::size_t i) { return std::abs(turns[i].value) <= noise; };
  std::vector<double> positions(turns.size(), NAN);
  parallel_for(workers, turns.size(), cells_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (i > 0 && is_zero(i - 1)) continue;
      if (is_zero(i)) {
        std::size_t last = i;
        while (last + 1 < turns.size() && is_zero(last + 1)) ++last;
        const double from = turns[i].position, to = turns[last].position;
        positions[i] = i == 0 ? from : last + 1 == turns.size() ? to : (from + to) / 2;
      } else if (i > 0 && (turns[i].value > 0) != (turns[i - 1].value > 0)) {
        positions[i] = solve(cells, turns[i - 1].position, turns[i].position, turns[i].value > 0);
      }
    }
  });
  std::erase_if(positions, [](double position) { return std::isnan(position); });
  return positions;
}

}  // namespace

std::vector<double> roots(std::span<const double> coefficients, Interval interval, double noise,
                          int workers) {
  const IntervalMap map(interval);
  check_finite("coefficients", coefficients);
  check_workers(workers);
  if (!(noise >= 0)) reject("noise must not be negative, not ", noise);
  std::size_t terms = coefficients.size();
  while (terms > 0 && coefficients[terms - 1] == 0) --terms;
  if (terms < 2) return {};
  coefficients = coefficients.first(terms);

  double largest = 0, sum = 0;
  for (const double c : coefficients) largest = std::max(largest, std::abs(c));
  for (const double c : coefficients) sum += std::abs(c) / largest;
  const int exponent = std::ilogb(largest);
  const Cells cells(coefficients, exponent, workers);
  auto turns = extrema(cells, workers);
  snap_ends(cells, map, turns);
  const double rounding = 4 * unit_roundoff * sum * std::ldexp(largest, -exponent);
  auto found =
      root_positions(cells, turns, std::max(rounding, std::ldexp(noise, -exponent)), workers);

  for (double& root : found) root = cells.place(root, map);
  std::ranges::sort(found);
  return found;
}

}  // namespace trigquad::chebyshev
