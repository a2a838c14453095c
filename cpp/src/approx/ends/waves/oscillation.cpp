#include "approx/ends/waves/oscillation.hpp"

#include <algorithm>
#include <cmath>

#include "approx/scan/local_waves.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr std::size_t panels_per_scan = 8, rough_in_a_row = 3;
// A wave is examined this many times as far out as it first shows.
constexpr double settling = 8;
// A change of the mean wavenumber like a smaller power than this may be a beat.
constexpr double least_chirp = 0.15;

// The first distance from which the panels stay rough.
std::optional<double> find_onset(Store& store, const Side& side, Range distances,
                                 double threshold) {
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
    const std::vector<Panel> panels = fit_panels(store, side, stretches);
    for (std::size_t j = 0; j < panels.size(); ++j) {
      const double noise = threshold + noise_margin * side.noise_at(stretches[j].upper);
      bool is_rough = false;
      for (std::size_t c = 0; c < side.components; ++c) {
        const double steps =
            noise_margin * side.steps_at(stretches[j].upper, c) * panels[j].width();
        is_rough |= panels[j].error(c) > noise * panels[j].norm(c) + steps + tiny;
      }
      in_a_row = is_rough ? in_a_row + 1 : 0;
      if (in_a_row <= 1) onset = in_a_row ? std::optional(stretches[j].lower) : std::nullopt;
      if (in_a_row == rough_in_a_row) return onset;
    }
  }
  return onset;
}

// Follows waves outwards from their onset, by steps over which they about double their pace, until
// they have turned through as many radians as a window spans. None if they are lost on the way.
std::optional<Oscillation> follow_quickening_waves(Store& store, const Side& side, double onset,
                                                   double threshold) {
  constexpr double radians = 8000;
  constexpr int most_steps = 24;
  // The scan finds the onset only roughly, and there may be no whole wave there yet.
  std::optional<Oscillation> waves;
  for (const double part : {0.5, 1.0, 1.5, 2.2}) {
    if (!waves && part * onset * scan_ratio < side.far.distance)
      waves = local_waves(store, side, part * onset, threshold);
  }
  if (!waves || !(waves->wavenumber > 0)) return {};
  const double first_width = waves->width;
  int quickening_steps = 0;
  for (int step = 0; step < most_steps && waves->phase(waves->place) < radians; ++step) {
    const double next = waves->place * std::exp2(1 / std::max(waves->chirp, step == 0 ? 4.0 : 1.0));
    if (next * scan_ratio > side.far.distance) return {};
    const double wavenumber = measure_wavenumber(store, side, next, waves->wavenumber);
    const double chirp = std::log(wavenumber / waves->wavenumber) / std::log(next / waves->place);
    if (!std::isfinite(chirp)) return {};
    quickening_steps = chirp > least_chirp ? quickening_steps + 1 : 0;
    waves = {next, radians_per_panel / wavenumber, wavenumber, std::max(chirp, 0.0)};
  }
  if (waves->phase(waves->place) < radians) return {};
  // A single step may only have gone from a slow stretch of steady waves to a fast one.
  // And the mean wavenumber rises too as a steady wave comes to stand out of the rest of f.
  if (quickening_steps < 3 ||
      !(resolved_width(store, side, waves->place, threshold).value_or(infinity) < first_width))
    waves->chirp = 0;
  return waves;
}

}  // namespace

std::optional<Oscillation> find_oscillation(Store& store, const Side& side, Range distances) {
  const double threshold = side.least_roughness;
  const std::optional<double> onset = find_onset(store, side, distances, threshold);
  if (!onset) return {};
  const double place = std::min(settling * *onset, distances.upper / scan_ratio);
  const std::optional<double> width = resolved_width(store, side, place, threshold);
  // So few radians lie between the onset and there, unless the waves race.
  constexpr double most_widths = 0x1p14;
  if (!width || *width * most_widths < place) {
    const auto racing = follow_quickening_waves(store, side, *onset, threshold);
    if (racing && racing->chirp > 0) return racing;
  }
  if (!width) return {};
  // A fifth of a radian or less, and the samples stay before the far limit.
  const auto step_at = [&](double start, double wanted) {
    return std::min(wanted, (side.far.distance - start) / 256);
  };
  Oscillation found{place, *width, mean_wavenumber(store, side, place, step_at(place, *width / 16)),
                    0};
  if (!(found.wavenumber > 0)) return {};
  const double farther = 4 * place;
  if (2 * farther > distances.upper) return found;
  const double later = mean_wavenumber(store, side, farther, step_at(farther, *width / 16));
  const double chirp = std::log(later / found.wavenumber) / std::log(farther / place);
  constexpr double slowest_chirp = -0.9;
  if (std::abs(chirp) > least_chirp && chirp > slowest_chirp) found.chirp = chirp;
  // The samples farther out may have been too sparse for a wave that speeds up.
  const auto followed =
      found.chirp > 0 ? follow_quickening_waves(store, side, *onset, threshold) : std::nullopt;
  if (followed && followed->chirp > 0) return followed;
  if (found.chirp > 0) found.chirp = 0;
  // The mean wavenumber falls too as a steady wave fades, but that goes on needing narrow panels.
  constexpr double far_places = 256, least_widening = 4;
  if (found.chirp < 0 && 2 * far_places * place <= distances.upper) {
    const std::optional<double> wider = resolved_width(store, side, far_places * place, threshold);
    if (!wider || *wider < least_widening * *width) found.chirp = 0;
  }
  return found;
}

}  // namespace trigquad::detail::approx
