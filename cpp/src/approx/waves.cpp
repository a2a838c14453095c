#include "approx/waves.hpp"

#include <algorithm>
#include <cmath>

#include "approx/local_waves.hpp"
#include "approx/soundness.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr std::size_t panels_per_scan = 8, rough_in_a_row = 3;
// A wave is examined this many times as far out as it first shows.
constexpr double settling = 8;
// A change of the mean wavenumber like a smaller power than this may be a beat.
constexpr double least_chirp = 0.15;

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

// Follows waves outwards from their onset, by steps over which they about double their pace, until
// they have turned through as many radians as a window spans. None if they are lost on the way.
std::optional<Oscillation> follow_quickening_waves(Store& store, const Ray& ray, double onset,
                                                   double threshold) {
  constexpr double radians = 8000;
  constexpr int most_steps = 24;
  // The scan finds the onset only roughly, and there may be no whole wave there yet.
  std::optional<Oscillation> waves;
  for (const double part : {0.5, 1.0, 1.5, 2.2}) {
    if (!waves && part * onset * scan_ratio < ray.far.distance)
      waves = local_waves(store, ray, part * onset, threshold);
  }
  if (!waves || !(waves->wavenumber > 0)) return {};
  const Oscillation first = *waves;
  for (int step = 0; step < most_steps && waves->phase(waves->place) < radians; ++step) {
    const double next = waves->place * std::exp2(1 / std::max(waves->chirp, step == 0 ? 4.0 : 1.0));
    if (next * scan_ratio > ray.far.distance) return {};
    const double wavenumber = measure_wavenumber(store, ray, next, waves->wavenumber);
    const double chirp = std::log(wavenumber / waves->wavenumber) / std::log(next / waves->place);
    if (!std::isfinite(chirp)) return {};
    waves = {next, radians_per_panel / wavenumber, wavenumber, std::max(chirp, 0.0)};
  }
  if (waves->phase(waves->place) < radians) return {};
  // A single step may only have gone from a slow stretch of steady waves to a fast one.
  const double overall =
      std::log(waves->wavenumber / first.wavenumber) / std::log(waves->place / first.place);
  if (!(std::min(waves->chirp, overall) > least_chirp)) waves->chirp = 0;
  return waves;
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

std::optional<Oscillation> find_oscillation(Store& store, const Ray& ray, Range distances) {
  const double threshold = rounding_roughness(store);
  const std::optional<double> onset = find_onset(store, ray, distances, threshold);
  if (!onset) return {};
  const double place = std::min(settling * *onset, distances.upper / scan_ratio);
  const std::optional<double> width = resolved_width(store, ray, place, threshold);
  // So few radians lie between the onset and there, unless the waves race.
  constexpr double most_widths = 0x1p14;
  if (!width || *width * most_widths < place) {
    const auto racing = follow_quickening_waves(store, ray, *onset, threshold);
    if (racing && racing->chirp > 0) return racing;
  }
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
  // The samples farther out may have been too sparse for a wave that speeds up.
  const auto followed =
      found.chirp > 0 ? follow_quickening_waves(store, ray, *onset, threshold) : std::nullopt;
  if (followed && followed->chirp > 0) return followed;
  if (followed) found.chirp = 0;
  return found;
}

}  // namespace trigquad::detail::approx
