#include "approx/refine/first_panels.hpp"

#include <algorithm>
#include <cmath>

#include "approx/ends/at_targets.hpp"
#include "approx/refine/panel.hpp"

namespace trigquad::detail::approx {
namespace {

// Of the error budget, for the error of one panel.
constexpr double panel_share = 1.0 / 10;
constexpr double widest_before_fade = 4.6;  // the ratio of a panel's distances
// A small value may come from a faint singularity, which the samples do not show. So for relative
// accuracy, the first panel spans at most this many radians of the highest target.
constexpr double first_radians = 0.25;

const End* find_end(std::span<const End> ends, const Side& side, bool outward) {
  const auto found = std::ranges::find_if(ends, [&](const End& end) {
    return end.outward == outward && end.breakpoint == side.breakpoint && end.sign == side.sign;
  });
  return found == ends.end() ? nullptr : &*found;
}

// The distance at which the first component nears its peak of x·|f|.
double first_scale(const ScannedSide& side) {
  double least = infinity;
  for (std::size_t c = 0; c < side.components; ++c) {
    if (side.is_nonintegrable[c].outer) least = std::min(least, side.outer_scale / 4);
    const double level = side.peak(c) / 2;
    for (std::size_t sample = 0; sample < side.samples() && side.distances[sample] < least;
         ++sample) {
      if (side.density(sample, c) > level) least = side.distances[sample];
    }
  }
  return least < infinity ? power_of_two_above(2 * least) : least;
}

// The width of the panel at the breakpoint: the scale, or less if f is like a fractional power
// there.
double first_width(const ScannedSide& side, double scale, const PerComponent& budget) {
  // This far below the scale, the differences between samples show the leading power alone.
  constexpr double depth = 0x1p-13, whole_within = 0.01, highest_power = 2;
  const std::size_t sample = side.sample_at(scale * depth);
  if (sample < 2 || sample >= side.samples() || side.near.reason != Limit::Reason::none)
    return scale;
  const double ratio = side.distances[sample] / side.distances[sample - 1];
  if (std::abs(ratio * side.distances[sample - 2] / side.distances[sample - 1] - 1) > 1e-3)
    return scale;
  double width = scale;
  for (std::size_t c = 0; c < side.components; ++c) {
    const double outer = std::abs(side.value(sample, c) - side.value(sample - 1, c));
    const double inner = std::abs(side.value(sample - 1, c) - side.value(sample - 2, c));
    const double power = std::log(outer / inner) / std::log(ratio);
    const bool is_smooth = power > 0.5 && std::abs(power - std::nearbyint(power)) < whole_within;
    if (is_smooth || !(-1 < power && power < highest_power) || inner < 1e-11 * side.size(sample, c))
      continue;
    // The error of a panel from the breakpoint to the sample, which is an empirical fit over the
    // powers.
    const double error = 0.16 * std::exp2(-9 * power) * outer * side.distances[sample];
    const double wanted = side.distances[sample] * std::pow(budget[c] / error, 1 / (1 + power));
    width = std::min(width, power_of_two_below(std::max(wanted, 0x1p10 * side.near.distance)));
  }
  return width;
}

// The ratio of distances that the panel from this distance may span under targets. Only the change
// of f over it counts, and the less the more f is like a polynomial.
double ratio_at_targets(const Side& side, std::size_t c, double distance, const Weight& weight,
                        double budget) {
  // By the first, a power that is higher by 1 lowers the last coefficients. At the second, those of
  // 1/x have all but reached rounding.
  constexpr double gain_per_power = panel_terms, least_ratio = 3;
  // A steeper f than the first is no power. Past the second, it falls by more than a panel spans.
  constexpr double steepest_power = -3, panel_e_foldings = 16;
  const std::size_t first =
      std::clamp<std::size_t>(side.sample_at(distance), 1, side.samples()) - 1;
  const std::size_t last = std::min(side.sample_at(least_ratio * distance), side.samples() - 1);
  const double near = side.size(first, c), far = side.size(last, c);
  const double span = std::log(side.distances[last] / side.distances[first]);
  const double power = std::log(far / near) / span;
  if (!(std::isfinite(power) && power > steepest_power)) {
    const double density = side.peak(c, first + 1, last + 2);
    return density > budget && power < -panel_e_foldings ? 2 : widest_ratio(density, budget);
  }
  const double size = near * std::pow(distance / side.distances[first], power);
  const double change = std::min(std::abs(side.value(last, c) - side.value(first, c)) / near, 1.0);
  const double density =
      distance * size * change * std::pow(gain_per_power, -2 - std::clamp(power, -2.0, 1.0));
  const double length = weight.takes_f_as_smooth ? 2 * smooth_part_of_panel * distance : 0;
  const double part =
      weight.targets->part_of(c, std::abs(side.breakpoint) + least_ratio * distance, length);
  return std::max(widest_ratio(density * part, budget), least_ratio);
}

// The distances of the edges on a side, from the head's edge up to `last` but without it.
// It is false if they would be more than `most`.
bool add_edges(const Problem& problem, const ScannedSide& side, const End& head, const End* tail,
               double last, const PerComponent& budget, std::size_t most,
               std::vector<double>& edges) {
  edges.push_back(side.place(head.edge));
  const double scale = std::min(first_scale(side), last);
  const Weight& weight = problem.weight;
  double first = head.edge;
  if (first == 0) {
    first = first_width(side, scale, budget);
    if (problem.pointwise) first = std::min(first, first_radians / weight.targets->range().upper);
    first = std::max({first, 0x1p16 * ulp(side.breakpoint),
                      problem.pointwise ? 0x1p10 * side.near.distance : 0});
  }
  if (head.edge == 0 && !tail && first >= scale) return true;
  double distance = head.edge, waves_from = infinity, waves_until = 0;
  for (const Wave& wave : tail ? tail->waves : std::span<const Wave>{}) {
    waves_from = std::min(waves_from, wave.from);
    if (wave.wavenumber > 0) waves_until = std::max(waves_until, wave.until);
  }
  while (true) {
    double next = first;
    if (distance > 0) {
      const auto sample = std::ptrdiff_t(side.sample_at(distance));
      next = infinity;
      for (std::size_t c = 0; c < side.components; ++c) {
        const double ratio = weight.targets
                                 ? ratio_at_targets(side, c, distance, weight, budget[c])
                                 : widest_ratio(side.peak(c, sample, sample + 3), budget[c]);
        next = std::min(next, distance * ratio);
      }
      // Beyond the scale f may fall faster than a power, and a wide panel must not leap there.
      if (distance < scale) next = std::min(next, std::max(scale, 2 * distance));
    }
    if (head.beyond == End::Beyond::chirp)
      next = std::min(next, distance + head.wave_width_at(distance));
    if (tail && !tail->waves.empty() && distance >= waves_from) {
      if (distance < waves_until) next = 2 * power_of_two_below(distance);
    } else if (tail) {
      // A wave that slows down cannot be taken to have been ever faster before.
      const double width =
          tail->wave_width_at(tail->chirp > 0 ? distance : std::max(distance, tail->wave_place));
      next = width < distance ? distance + width : std::min(next, distance + width);
      next = std::min(next, waves_from);
    }
    // The last panel before a fade must show that f has no wave, however faint.
    if (tail && is_faded_at_limit(problem, *tail) && next * 1.5 > last &&
        distance * widest_before_fade < last)
      next = std::min(next, last / (widest_before_fade - 1));
    if (next + (next - distance) / 64 >= last) return true;
    if (edges.size() >= most) return false;
    edges.push_back(side.place(distance = next));
  }
}

// A narrow panel is left over beside an end, or beside a given edge. It would pass for a feature.
void join_narrow_panels(const Problem& problem, std::vector<double>& edges) {
  constexpr double least_part = 0.5;  // so that it may still be halved
  for (std::size_t j = 0; j + 1 < edges.size() && edges.size() > 2;) {
    if (is_narrow({edges[j], edges[j + 1]}, problem.breakpoints, least_part)) {
      edges.erase(edges.begin() + std::ptrdiff_t(std::max<std::size_t>(j, 1)));
    } else {
      ++j;
    }
  }
}

}  // namespace

FirstPanels first_panels(const Problem& problem, const Scan& scan, std::span<const End> ends,
                         const PerComponent& error_budget, std::span<const double> given) {
  PerComponent budget;
  for (std::size_t c = 0; c < error_budget.size(); ++c) {
    budget.push_back(panel_share * error_budget[c] *
                     (problem.polishes(scan.norm[c]) ? polished_share : 1));
  }
  constexpr std::size_t usual_edges = 32;
  std::vector<Range> panels;
  panels.reserve(usual_edges);
  for (auto side = scan.sides.begin(); side != scan.sides.end();) {
    // The stretch between two breakpoints has an infinite side, or two that face each other.
    std::vector<double> edges;
    edges.reserve(usual_edges);
    const auto end = side + (side->is_infinite() ? 1 : 2);
    for (; side != end; ++side) {
      const End* tail = find_end(ends, *side, true);
      if (!add_edges(problem, *side, *find_end(ends, *side, false), tail,
                     tail ? tail->edge : side->length, budget,
                     problem.max_evaluations / panel_terms + 1, edges))
        return {{}, edges.back()};
      if (tail) edges.push_back(side->place(tail->edge));
    }
    const auto [lower, upper] = std::ranges::minmax(edges);
    const auto first = std::ranges::upper_bound(given, lower),
               last = std::ranges::lower_bound(given, upper);
    if (first < last) {
      // Where edges are given, they are enough.
      // A later round of a pointwise problem keeps the outermost panels too.
      const double from = problem.pointwise && first != given.begin() ? lower : *first;
      const double to = problem.pointwise && last != given.end() ? upper : last[-1];
      std::erase_if(edges, [&](double edge) { return from < edge && edge < to; });
      edges.insert(edges.end(), first, last);
    }
    std::ranges::sort(edges);
    if (problem.weight.takes_f_as_smooth) join_narrow_panels(problem, edges);
    for (std::size_t j = 0; j + 1 < edges.size(); ++j) {
      if (edges[j] < edges[j + 1]) panels.push_back({edges[j], edges[j + 1]});
    }
  }
  return {panels};
}

}  // namespace trigquad::detail::approx
