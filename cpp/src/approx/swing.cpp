// Finds waves that quicken without end towards a knot, as those of sin(1/x) do.

#include <algorithm>
#include <cmath>

#include "approx/local_waves.hpp"
#include "approx/soundness.hpp"

namespace trigquad::detail::approx {
namespace {

// The first rung of a stretch on which some component is irregular.
std::optional<double> first_irregular(const Ray& ray) {
  constexpr std::ptrdiff_t stretch = 12, fewest = 3;
  // Nearer to a knot other than 0, the rounding of x makes any f irregular.
  const auto nearest = std::ptrdiff_t(ray.rung_at(0x1p30 * ulp(ray.knot)));
  std::optional<double> first;
  for (std::size_t c = 0; c < ray.components; ++c) {
    const std::vector<bool> irregular = irregular_rungs(ray, c);
    const auto begin = std::find(irregular.begin() + nearest, irregular.end(), true);
    const auto end = begin + std::min(stretch, irregular.end() - begin);
    if (std::count(begin, end, true) < fewest) continue;
    first =
        std::min(first.value_or(infinity), ray.distances[std::size_t(begin - irregular.begin())]);
  }
  return first;
}

// Going outwards: the distance from which panels resolve f. None if they do at once, as they do
// before the waves of a tail begin, or if they never do.
std::optional<double> end_of_roughness(Store& store, const Ray& ray, double from,
                                       double threshold) {
  const double farthest = ray.distances.back() / scan_ratio;
  for (double distance = from; distance < farthest; distance *= scan_step) {
    const Range own{distance, distance * scan_ratio};
    const Panel panel = fit_panels(store, ray, {&own, 1})[0];
    const double noise = threshold + noise_margin * ulp(ray.knot) / distance;
    if (roughness(panel, panel, ray.components) > noise) continue;
    return distance > from ? std::optional(distance) : std::nullopt;
  }
  return ray.is_infinite() || !(from < farthest) ? std::nullopt : std::optional(farthest);
}

// The least power of the distance that some component's envelope follows within `distance`.
double envelope_exponent(const Ray& ray, double distance) {
  constexpr std::ptrdiff_t span = 6;  // rungs, enough for one to be near a crest
  const auto last = std::ptrdiff_t(ray.rung_at(distance));
  double least = 0;
  for (std::size_t c = 0; c < ray.components && last > 2 * span; ++c) {
    const double apart = std::log(ray.distances[std::size_t(last - span)] / ray.distances[0]);
    const double rise = std::log(ray.peak(c, last - span, last) / ray.peak(c, 0, span));
    least = std::fmin(least, rise / apart - 1);
  }
  return least;
}

// Waves that end have the integral amplitude/wavenumber, and the rungs are calm within
// 1/wavenumber.
PerComponent last_waves(Store& store, const Ray& ray) {
  constexpr double calm = 1e-3, fading = 1e-6;
  PerComponent integrals(ray.components);
  for (std::size_t c = 0; c < ray.components; ++c) {
    if (!ray.follows_power(c, 2, calm) || !ray.follows_power(c, 3, calm)) continue;
    const std::vector<bool> irregular = irregular_rungs(ray, c);
    const auto first = std::size_t(std::ranges::find(irregular, true) - irregular.begin());
    for (std::size_t rung = first; rung < std::min(first + 3, ray.rungs()); ++rung) {
      const double swing = std::abs(ray.value(rung, c) - ray.value(rung - 1, c));
      integrals[c] = std::max(integrals[c], swing * ray.distances[rung]);
    }
    if (integrals[c] == 0) continue;
    // The rungs are calm too where waves go on, but fade beside their mean.
    const Range within{ray.distances[first] / 8, ray.distances[first] / 8 * scan_ratio};
    if (fit_panels(store, ray, {&within, 1})[0].error(c) > fading * integrals[c]) integrals[c] = 0;
  }
  return integrals;
}

std::optional<Swing> find_swing(Store& store, const Ray& ray) try {
  // The waves are measured this many times nearer than their onset, and then nearer again.
  constexpr double inside = 32, nearer = 4;
  // With a chirp above −1 the waves would be finite in number.
  constexpr double gentlest_chirp = -1.2;
  const double threshold = rounding_roughness(store);
  const std::optional<double> first = first_irregular(ray);
  if (!first) return {};
  const auto onset =
      end_of_roughness(store, ray, std::max(*first / 16, ray.distances[0]), threshold);
  if (!onset || *onset / inside / nearer <= ray.distances.front()) return {};
  std::optional<Oscillation> outer = local_waves(store, ray, *onset / inside, threshold);
  if (!outer) return {};
  const auto inner = local_waves(store, ray, *onset / inside / nearer, threshold);
  if (!inner) return {};
  const double span = std::log(inner->place / outer->place);
  outer->chirp = std::log(inner->wavenumber / outer->wavenumber) / span;
  if (!(outer->chirp < gentlest_chirp)) return {};
  return Swing{*outer, *onset, envelope_exponent(ray, outer->place), last_waves(store, ray)};
} catch (const Fault&) {
  return {};  // f breaks down there, which is for limit_by_faults to judge
}

}  // namespace

void limit_by_swing(Store& store, Ray& ray) {
  // A window spans this many radians. The shortest of its parts still has 400, and needs 300.
  constexpr double window_radians = 4000;
  if (ray.near.reason != Limit::Reason::none) return;
  ray.swing = find_swing(store, ray);
  if (!ray.swing) return;
  ray.near = {ray.swing->waves.distance_for(window_radians), Limit::Reason::swings};
  ray.near.distance = std::min(ray.near.distance, ray.swing->onset / 16);
  ray.trim();
}

}  // namespace trigquad::detail::approx
