#include "approx/table/grid.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace trigquad::detail::table {
namespace {

// numpy.linspace and start + j·step stay within this of their lattice, relative to the largest |x|.
constexpr double rounding_of_x = 4 * 0x1p-52;
// Of the span. Past it, as for time stamps, rounding has made the grid truly uneven.
constexpr double max_residual = 1e-13;

// residuals[j] = x[j] − (start + j·step), without the rounding of the product or the sum. Returns
// the largest magnitude, or gives up and returns infinity at one over `limit`.
double lattice_residuals(std::span<const double> x, double start, double step, double limit,
                         std::span<double> residuals) {
  // An index has at most 29 bits, so its product with the first 24 of the step is exact. Without a
  // fused multiply-add, that is several times as quick as std::fma, and the loop is vectorised.
  const double head = std::bit_cast<double>(std::bit_cast<std::uint64_t>(step) >> 29 << 29);
  const double tail = step - head;
  constexpr std::size_t run = 256;  // between checks
  double largest[4] = {};
  for (std::size_t first = 0; first < x.size(); first += run) {
    const int end = int(std::min(x.size(), first + run));
    for (int j = int(first); j < end; ++j) {
      // Knuth's exact sum: x − start = distance + lost.
      const double distance = x[j] - start, part = distance - x[j];
      const double lost = (x[j] - (distance - part)) - (start + part);
      residuals[j] = ((distance - j * head) - j * tail) + lost;
    }
    int j = int(first);
    for (; j + 4 <= end; j += 4) {
      for (int k = 0; k < 4; ++k) largest[k] = std::max(largest[k], std::abs(residuals[j + k]));
    }
    for (; j < end; ++j) largest[0] = std::max(largest[0], std::abs(residuals[j]));
    if (!(std::ranges::max(largest) <= limit)) return INFINITY;
  }
  return std::ranges::max(largest);
}

}  // namespace

double largest_residual(double first, double last) {
  return std::min(rounding_of_x * std::max(-first, last), max_residual * (last - first));
}

Grid::Grid(std::span<const double> x, std::optional<Steps> steps, std::optional<Range> interval)
    : has_exact_steps_(steps.has_value()) {
  require_memory(16.0 * double(x.size()), "the positions");
  points = Buffer<double>(x.size());
  if (steps) {
    origin = steps->first;
    for (int j = 0; j < int(size()); ++j) points[j] = j * steps->step;
    lattice = Lattice{0, steps->step};
  } else {
    // Within a factor of two, differences are exact.
    const double first = x.front(), last = x.back();
    origin = last - first <= std::min(std::abs(first), std::abs(last)) ? first : 0;
    std::ranges::transform(x, points.data(), [from = origin.high](double at) { return at - from; });
    const double step = (points[size() - 1] - points[0]) / double(size() - 1);
    Buffer<double> residuals(size());
    const double limit = largest_residual(first, last);
    const double found = lattice_residuals(points.span(), points[0], step, limit, residuals.span());
    if (found <= limit) {
      residuals_ = std::move(residuals);
      lattice = Lattice{points[0], step, found, residuals_.span()};
    }
  }
  ends = interval ? Range{(interval->lower - origin).high, (interval->upper - origin).high}
                  : Range{points[0], points[size() - 1]};
  find_panels();
}

Grid Grid::part(std::size_t first, std::size_t end) const {
  Grid part;
  part.origin = origin;
  part.points = Buffer<double>(end - first);
  std::copy_n(&points[first], part.size(), part.points.data());
  part.ends = {first <= panels.begin ? ends.lower : points[first],
               end > panels.end ? ends.upper : points[end - 1]};
  if (lattice) part.lattice = Lattice{points[first], lattice->step};
  part.has_exact_steps_ = has_exact_steps_;
  part.find_panels();
  return part;
}

Grid Grid::logarithms(std::size_t first, std::size_t end) const {
  const double unit = x(points[first]);
  const auto logarithm = [&](double point) {
    const double rise = point - points[first];
    return std::abs(rise) < unit / 2 ? std::log1p(rise / unit)
                                     : std::log(x(point)) - std::log(unit);
  };
  Grid logs;
  require_memory(8.0 * double(end - first), "the logarithms of x");
  logs.points = Buffer<double>(end - first);
  std::transform(&points[first], points.data() + end, logs.points.data(), logarithm);
  const PanelRange own{std::max(panels.begin, first), std::min(panels.end, end - 1)};
  logs.panels = {own.begin - first, own.end - first};
  logs.ends = {logarithm(lower(own.begin)), logarithm(upper(own.end - 1))};
  logs.measure_panels();
  return logs;
}

void Grid::find_panels() {
  const auto inner = points.span().subspan(1, size() - 2);
  panels.begin = std::size_t(std::ranges::upper_bound(inner, ends.lower) - inner.begin());
  const auto last = std::size_t(std::ranges::lower_bound(inner, ends.upper) - inner.begin());
  panels.end = std::max(panels.begin, last) + 1;
  measure_panels();
}

void Grid::measure_panels() {
  narrowest = widest = lattice ? lattice->step : width(panels.begin);
  for (std::size_t panel = panels.begin; panel < panels.end && !lattice; ++panel) {
    const double own = points[panel + 1] - points[panel];
    narrowest = std::min(narrowest, own), widest = std::max(widest, own);
  }
}

double Grid::reach() const {
  return std::max(-x(std::min(ends.lower, points[0])), x(std::max(ends.upper, points[size() - 1])));
}

Buffer<double> Grid::weights() const {
  require_memory(8.0 * double(size()), "the weights");
  Buffer<double> weights(size());
  const auto [first, last] = panels;
  std::fill_n(weights.data(), first, 0.0);
  std::fill(&weights[last], weights.data() + size(), 0.0);
  for (std::size_t j = first + 1; j < last; ++j) weights[j] = width(j) / 2 + width(j - 1) / 2;
  weights[first] = width(first) / 2 + (points[first] - ends.lower);
  weights[last] = width(last - 1) / 2 + (ends.upper - points[last]);
  for (const auto& [outer, inner] : {std::pair{first, first + 1}, {last, last - 1}}) {
    if (weights[outer] < 0) weights[inner] += std::exchange(weights[outer], 0);
  }
  return weights;
}

}  // namespace trigquad::detail::table
