#include "approx/waves.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "approx/fit.hpp"
#include "approx/soundness.hpp"

namespace trigquad::detail::approx {
namespace {

// Relative to f: anything less rough than this is rounding.
constexpr double least_roughness = 1e-12;
// Panels [d, 1.5·d] resolve any power. They are tried at every second doubling, a few at a time.
constexpr double scan_ratio = 1.5, scan_step = 4;
constexpr std::size_t panels_per_scan = 8, rough_in_a_row = 3;
// A wave is examined this many times as far out as it first shows.
constexpr double settling = 8;
// Of the ever narrower panels there, the last few show the noise.
constexpr std::size_t widths = 28, noise_widths = 6;
constexpr double above_noise = 8;
// A change of the mean wavenumber like a smaller power than this may be a beat.
constexpr double least_chirp = 0.15;

std::vector<Panel> fit_panels(Store& store, const Ray& ray, std::span<const Range> stretches) {
  const auto edges = [&](Range stretch) {
    const double a = ray.place(stretch.lower), b = ray.place(stretch.upper);
    return Range{std::min(a, b), std::max(a, b)};
  };
  std::vector<double> points;
  for (const Range stretch : stretches)
    append_nodes(edges(stretch).lower, edges(stretch).upper, points);
  store.add_finite(points);
  std::vector<Panel> panels;
  for (const Range stretch : stretches) {
    panels.emplace_back(edges(stretch).lower, edges(stretch).upper, store.known());
  }
  return panels;
}

// The error of a panel relative to the mean of |f| on another, in the worst component.
double roughness(const Panel& panel, const Panel& reference, std::size_t components) {
  double worst = 0;
  for (std::size_t c = 0; c < components; ++c) {
    const double mean = reference.mass(c) / reference.width();
    if (mean > tiny) worst = std::max(worst, panel.error(c) / panel.width() / mean);
  }
  return worst;
}

// The first distance from which the panels stay rough.
std::optional<double> find_onset(Store& store, const Ray& ray, Range distances, double threshold) {
  std::optional<double> onset;
  std::size_t in_a_row = 0;
  double next = std::min(distances.lower, distances.upper / scan_ratio);
  while (next * scan_ratio <= distances.upper) {
    std::vector<Range> stretches;
    for (; stretches.size() < panels_per_scan && next * scan_ratio <= distances.upper;
         next *= scan_step) {
      stretches.push_back({next, next * scan_ratio});
    }
    if (next * scan_ratio > distances.upper)
      stretches.push_back({distances.upper / scan_ratio, distances.upper});
    const std::vector<Panel> panels = fit_panels(store, ray, stretches);
    for (std::size_t j = 0; j < panels.size(); ++j) {
      const double noise = threshold + noise_margin * ray.noise_at(stretches[j].upper);
      in_a_row = roughness(panels[j], panels[j], ray.components) > noise ? in_a_row + 1 : 0;
      if (in_a_row <= 1) onset = in_a_row ? std::optional(stretches[j].lower) : std::nullopt;
      if (in_a_row == rough_in_a_row) return onset;
    }
  }
  return onset;
}

// The widest panel at `place` that is resolved, or none if even the widest is.
std::optional<double> resolved_width(Store& store, const Ray& ray, double place, double threshold) {
  std::vector<Range> stretches;
  for (double width = power_of_two_below(place / 2); stretches.size() < widths; width /= 2) {
    stretches.push_back({place, place + width});
  }
  const std::vector<Panel> panels = fit_panels(store, ray, stretches);
  std::vector<double> rough;
  for (const Panel& panel : panels) rough.push_back(roughness(panel, panels[0], ray.components));
  const double noise = std::ranges::max(std::span(rough).last(noise_widths));
  const double resolved = std::max(threshold, above_noise * noise);
  const auto first = std::ranges::find_if(rough, [&](double r) { return r <= resolved; });
  if (first == rough.begin()) return {};
  return power_of_two_below(place / 2) / std::exp2(double(first - rough.begin()));
}

// From the third differences of even samples over their second differences, under a smooth window.
double mean_wavenumber(Store& store, const Ray& ray, double start, double step) {
  constexpr std::size_t count = 192;
  std::vector<double> points;
  for (std::size_t j = 0; j < count; ++j) points.push_back(ray.place(start + double(j) * step));
  const std::vector<std::size_t> at = store.at(points);
  const Known known = store.known();
  double fastest = 0;
  for (std::size_t c = 0; c < known.components; ++c) {
    const auto value = [&](std::size_t j) { return known.value(c, at[j]); };
    const auto second = [&](std::size_t j) { return value(j) - 2.0 * value(j + 1) + value(j + 2); };
    double seconds = 0, thirds = 0;
    for (std::size_t j = 0; j + 3 < count; ++j) {
      const double window = std::pow(std::sin(std::numbers::pi * double(j) / (count - 4)), 4);
      seconds += window * std::abs(second(j));
      thirds += window * std::abs(second(j + 1) - second(j));
    }
    fastest = std::fmax(fastest, 2 * std::asin(std::min(thirds / seconds / 2, 1.0)) / step);
  }
  return fastest;
}

}  // namespace

bool wavers(const Ray& ray, std::size_t c, Range distances, double allowed) {
  constexpr std::size_t order = 4, fewest_turns = 4;
  const std::size_t begin = ray.rung_at(distances.lower), end = ray.rung_at(distances.upper);
  if (begin + order + fewest_turns >= end) return false;
  std::vector<double> bends;
  for (std::size_t rung = begin + 1; rung < end; ++rung) {
    bends.push_back(std::log(ray.size(rung, c) / ray.size(rung - 1, c)));
  }
  for (std::size_t pass = 1; pass < order; ++pass) {
    for (std::size_t j = 0; j + 1 < bends.size(); ++j) bends[j] = bends[j + 1] - bends[j];
    bends.pop_back();
  }
  std::size_t turns = 0;
  double last = 0;
  for (std::size_t j = 0; j < bends.size(); ++j) {
    const std::size_t rung = begin + j + order / 2;
    const auto phase = [&](std::size_t at) { return ray.value(at, c) / ray.size(at, c); };
    turns += ray.density(rung, c) > allowed &&
             turns_unevenly(phase(rung - 1), phase(rung), phase(rung + 1));
    const double size = std::abs(bends[j]);
    const double noise =
        least_roughness + noise_margin * ray.noise_at(ray.distances[rung + order / 2]);
    if (!(size > noise && std::min(size, 1.0) * ray.density(rung, c) > allowed)) continue;
    turns += last * bends[j] < 0;
    last = bends[j];
  }
  return turns >= fewest_turns;
}

double Oscillation::wavenumber_at(double distance) const {
  return wavenumber * std::pow(distance / place, chirp);
}

double Oscillation::phase(double distance) const {
  return wavenumber_at(distance) * distance / (1 + chirp);
}

double Oscillation::distance_for(double radians) const {
  return place * std::pow(radians / phase(place), 1 / (1 + chirp));
}

std::optional<Oscillation> find_oscillation(Store& store, const Ray& ray, Range distances) {
  const double threshold = least_roughness * (store.roundoff() > eps ? 1e7 : 1);
  const std::optional<double> onset = find_onset(store, ray, distances, threshold);
  if (!onset) return {};
  const double place = std::min(settling * *onset, distances.upper / scan_ratio);
  const std::optional<double> width = resolved_width(store, ray, place, threshold);
  if (!width) return {};
  // A fifth of a radian or less, and the samples stay before the far limit.
  const auto step_at = [&](double start, double wanted) {
    return std::min(wanted, (ray.far.distance - start) / 256);
  };
  Oscillation found{place, *width, mean_wavenumber(store, ray, place, step_at(place, *width / 16)),
                    0};
  if (!(found.wavenumber > 0)) return {};
  const double farther = 4 * place;
  if (2 * farther > distances.upper) return found;
  const double later = mean_wavenumber(store, ray, farther, step_at(farther, *width / 16));
  const double chirp = std::log(later / found.wavenumber) / std::log(farther / place);
  constexpr double slowest_chirp = -0.9;
  if (std::abs(chirp) > least_chirp) found.chirp = std::max(chirp, slowest_chirp);
  return found;
}

}  // namespace trigquad::detail::approx
