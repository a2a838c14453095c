#include "approx/first_panels.hpp"

#include <algorithm>
#include <cmath>

#include "approx/fit.hpp"

namespace trigquad::detail::approx {
namespace {

// Of the aim, for the error of one panel.
constexpr double panel_share = 1.0 / 10;
// A panel spans at most this part of a window, which is steep in its middle.
constexpr double widest_in_window = 1.0 / 32;

const End* find_end(std::span<const End> ends, const Ray& ray, bool outward) {
  const auto found = std::ranges::find_if(ends, [&](const End& end) {
    return end.outward == outward && end.knot == ray.knot && end.sign == ray.sign;
  });
  return found == ends.end() ? nullptr : &*found;
}

// The distance at which the first component nears its peak of x·|f|.
double first_scale(const SurveyedRay& ray) {
  double least = infinity;
  for (std::size_t c = 0; c < ray.components; ++c) {
    if (ray.lingers[c].outer) least = std::min(least, ray.outer_scale / 4);
    const double level = ray.peak(c) / 2;
    for (std::size_t rung = 0; rung < ray.rungs() && ray.distances[rung] < least; ++rung) {
      if (ray.density(rung, c) > level) least = ray.distances[rung];
    }
  }
  return least < infinity ? power_of_two_above(2 * least) : least;
}

// The width of the panel at the knot: the scale, or less if f is like a fractional power there.
double first_width(const SurveyedRay& ray, double scale, const PerComponent& allowed) {
  // This far below the scale, the differences between rungs show the leading power alone.
  constexpr double depth = 0x1p-13, whole_within = 0.01, highest_power = 2;
  const std::size_t rung = ray.rung_at(scale * depth);
  if (rung < 2 || rung >= ray.rungs() || ray.near.reason != Limit::Reason::none) return scale;
  const double ratio = ray.distances[rung] / ray.distances[rung - 1];
  if (std::abs(ratio * ray.distances[rung - 2] / ray.distances[rung - 1] - 1) > 1e-3) return scale;
  double width = scale;
  for (std::size_t c = 0; c < ray.components; ++c) {
    const double outer = std::abs(ray.value(rung, c) - ray.value(rung - 1, c));
    const double inner = std::abs(ray.value(rung - 1, c) - ray.value(rung - 2, c));
    const double power = std::log(outer / inner) / std::log(ratio);
    const bool is_smooth = power > 0.5 && std::abs(power - std::nearbyint(power)) < whole_within;
    if (is_smooth || !(-1 < power && power < highest_power) || inner < 1e-11 * ray.size(rung, c))
      continue;
    // The error of a panel from the knot to the rung, which is an empirical fit over the powers.
    const double error = 0.16 * std::exp2(-9 * power) * outer * ray.distances[rung];
    const double wanted = ray.distances[rung] * std::pow(allowed[c] / error, 1 / (1 + power));
    width = std::min(width, power_of_two_below(std::max(wanted, 0x1p10 * ray.near.distance)));
  }
  return width;
}

// The distances of the edges on a ray, from the head's edge up to `last` but without it.
void add_edges(const SurveyedRay& ray, const End& head, const End* tail, double last,
               const PerComponent& allowed, std::size_t most, std::vector<double>& edges) {
  edges.push_back(ray.place(head.edge));
  const double scale = std::min(first_scale(ray), last);
  const double first = head.edge > 0
                           ? head.edge
                           : std::max(first_width(ray, scale, allowed), 0x1p16 * ulp(ray.knot));
  if (head.edge == 0 && !tail && first >= scale) return;
  double distance = head.edge;
  while (true) {
    double next = first;
    if (distance > 0) {
      const auto rung = std::ptrdiff_t(ray.rung_at(distance));
      next = infinity;
      for (std::size_t c = 0; c < ray.components; ++c) {
        next = std::min(next, distance * widest_ratio(ray.peak(c, rung, rung + 3), allowed[c]));
      }
      // Beyond the scale f may fall faster than a power, and a wide panel must not leap there.
      if (distance < scale) next = std::min(next, std::max(scale, 2 * distance));
    }
    if (head.closure == End::Closure::window)
      next = std::min(next, distance + head.wave_width_at(distance));
    if (tail) {
      // A wave that slows down cannot be taken to have been ever faster before.
      const double width =
          tail->wave_width_at(tail->chirp > 0 ? distance : std::max(distance, tail->wave_place));
      next = width < distance ? distance + width : std::min(next, distance + width);
      if (tail->closure == End::Closure::window)
        next = std::min(next, distance + widest_in_window * last);
    }
    if (next + (next - distance) / 64 >= last) return;
    if (edges.size() >= most) throw Hopeless{{Cause::budget_spent, ray.place(distance)}};
    edges.push_back(ray.place(distance = next));
  }
}

}  // namespace

std::vector<Range> first_panels(const Problem& problem, const Survey& survey,
                                std::span<const End> ends, const PerComponent& aim,
                                std::span<const double> given) {
  PerComponent allowed;
  for (std::size_t c = 0; c < aim.size(); ++c) {
    allowed.push_back(panel_share * aim[c] *
                      (problem.polishes(survey.mass[c]) ? polished_share : 1));
  }
  std::vector<Range> panels;
  for (auto ray = survey.rays.begin(); ray != survey.rays.end();) {
    // The stretch between two knots has an infinite ray, or two that face each other.
    std::vector<double> edges;
    const auto end = ray + (ray->is_infinite() ? 1 : 2);
    for (; ray != end; ++ray) {
      const End* tail = find_end(ends, *ray, true);
      add_edges(*ray, *find_end(ends, *ray, false), tail, tail ? tail->edge : ray->length, allowed,
                problem.max_evaluations / panel_terms + 1, edges);
      if (tail) edges.push_back(ray->place(tail->edge));
    }
    const auto [lower, upper] = std::ranges::minmax(edges);
    const auto first = std::ranges::upper_bound(given, lower),
               last = std::ranges::lower_bound(given, upper);
    if (first < last) {
      // Where edges are given, they are enough.
      std::erase_if(edges, [&](double edge) { return *first < edge && edge < last[-1]; });
      edges.insert(edges.end(), first, last);
    }
    std::ranges::sort(edges);
    for (std::size_t j = 0; j + 1 < edges.size(); ++j) {
      if (edges[j] < edges[j + 1]) panels.push_back({edges[j], edges[j + 1]});
    }
  }
  return panels;
}

}  // namespace trigquad::detail::approx
