#include "approx/ends/at_targets.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "approx/ends/rest.hpp"
#include "approx/refine/features.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

// The first tolerances of the targets are a guess, and a deeper cut costs only a part of a panel.
constexpr double part_of_head_budget = 1e-2;
// f is wild if it is this many times as high in the head as over the next few samples.
constexpr double wild = 2;
constexpr std::size_t next_samples = 3;
// Within the innermost value, x²·|f| is taken to fall like this power, if that value hardly counts.
constexpr double innermost_power = 0.1, innermost_part = 1e-3;

// A panel of this part of the edge holds too few radians of a wave to spoil the fading.
constexpr double calm_width = 0.2;
// Of the budget: what is unresolved below this is left alone.
constexpr double harmless_error = 1e-3;
// Of the rise of f, from one stretch of the last panel to the next.
constexpr double least_steepening = 1e-4;

// Whether |f| rises, and ever more steeply.
bool climbs(const End& tail, const Panel& panel, std::size_t c, std::size_t parts) {
  const double near = std::max(tail.edge - panel.width(), tail.edge / 4);
  double t[] = {near, std::sqrt(near) * std::sqrt(tail.edge), tail.edge};
  for (double& each : t) each = (tail.place(each) - panel.middle()) / (panel.width() / 2);
  double values[2][3] = {};
  for (std::size_t part = 0; part < parts; ++part) {
    simd::loops<ApproxLoops>().series(&panel.coefficients()[(c * parts + part) * panel_terms], t, 3,
                                      values[part]);
  }
  const auto size = [&](int j) { return std::hypot(values[0][j], values[1][j]); };
  const double inner = size(1) / size(0), outer = size(2) / size(1);
  return inner > 1 && outer > inner * (1 + least_steepening);
}

}  // namespace

std::vector<Stretch> stretches_in(const End& head, const Known& known, std::size_t c) {
  // The first value beyond the edge closes the last stretch.
  auto [begin, end] = known.between(0, head.place(head.edge));
  head.sign > 0 ? ++end : --begin;
  std::vector<Stretch> stretches;
  double distance = 0, size = 0, moment = 0;
  for (std::size_t step = 0; step < end - begin; ++step) {
    const std::size_t j = head.sign > 0 ? begin + step : end - 1 - step;
    if (!known.is_finite(j) || known.x[j] == 0) continue;
    const double own = std::min(std::abs(known.x[j]), head.edge);
    const double height = std::max(std::exchange(size, known.sizes_of(c)[j]), known.sizes_of(c)[j]);
    stretches.push_back({own, sparse_safety * height * (own - std::exchange(distance, own))});
    moment += own * stretches.back().l1;
  }
  if (stretches.empty()) return {{head.edge, infinity}};
  Stretch& innermost = stretches.front();
  innermost.l1 /= innermost.length * innermost.l1 <= innermost_part * moment ? innermost_power : 0;
  return stretches;
}

bool cut_under_kernel(const EndContext& context, const Side& side, End& head) {
  const Weight& weight = context.problem.weight;
  if (!weight.takes_f_as_smooth || weight.order_at_zero < 1 || side.breakpoint != 0 ||
      (side.near.reason != Limit::Reason::none && side.near.reason != Limit::Reason::fault) ||
      side.samples() <= next_samples)
    return false;
  End cut = head;
  cut.edge = side.distances[side.samples() - 1 - next_samples];
  for (std::size_t c = 0; c < side.components; ++c) {
    double cost = 0, edge = 0;
    for (const auto [length, l1] : stretches_in(cut, context.store.known(), c)) {
      cost += l1 * weight.targets->part_of(c, length, 0);
      if (!(cost <= part_of_head_budget * context.budget[c])) break;
      edge = length;
    }
    // At a sample, so that other tolerances and later passes share the panels.
    const auto after = std::ranges::upper_bound(side.distances, edge);
    if (after == side.distances.begin()) return false;
    cut.edge = after[-1];
  }
  bool is_wild = side.near.reason != Limit::Reason::none;
  const std::size_t last = side.sample_at(cut.edge);
  for (std::size_t c = 0; c < side.components; ++c) {
    double within = 0, beyond = 0;
    for (std::size_t sample = 0; sample < last + next_samples; ++sample) {
      double& height = sample < last ? within : beyond;
      height = std::max(height, side.size(sample, c));
    }
    is_wild |= within > wild * beyond;
    cut.near_zero.push_back(stretches_in(cut, context.store.known(), c));
    if (!(cut.near_zero[c].front().l1 < infinity)) return false;
  }
  if (!is_wild) return false;
  cut.beyond = End::Beyond::negligible;
  cut.divergence = End::Divergence::weighted;
  cut.failure = {};
  head = std::move(cut);
  return true;
}

bool is_faded_at_limit(const Problem& problem, const End& tail) {
  return problem.horizon < infinity && tail.beyond == End::Beyond::smooth && tail.waves.empty() &&
         tail.cause != Cause::slow_tail;
}

bool is_calm_at_edge(Store& store, const End& tail, std::span<const Panel* const> mesh,
                     const PerComponent& budget) {
  const Panel& last = *(tail.sign > 0 ? mesh.back() : mesh.front());
  for (std::size_t c = 0; c < budget.size(); ++c) {
    const bool is_resolved = last.error(c) <= harmless_error * budget[c] || last.is_noise(c) ||
                             last.residual_if_smooth(c).is_smooth ||
                             find_noise(store, std::array{&last})[c];
    if (!is_resolved || climbs(tail, last, c, store.parts())) return false;
  }
  return std::ranges::none_of(mesh, [&](const Panel* panel) {
    const double distance = tail.distance(panel->middle());
    const auto is_noise = [&](std::size_t c) { return panel->is_noise(c); };
    return distance > tail.edge / 4 && panel->width() < calm_width * distance &&
           std::ranges::none_of(std::views::iota(std::size_t{0}, budget.size()), is_noise);
  });
}

}  // namespace trigquad::detail::approx
