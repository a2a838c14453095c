#include "approx/scan/local_waves.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trigquad::detail::approx {
namespace {

// Of the ever narrower panels there, the last few show the noise.
constexpr std::size_t widths = 28, noise_widths = 6;
constexpr double above_noise = 8;
constexpr std::size_t samples_for_wavenumber = 192;
// A wave is smoother by this factor on panels that resolve it.
constexpr double smooth_part = 1e-4;

}  // namespace

std::vector<Panel> fit_panels(Store& store, const Side& side, std::span<const Range> stretches) {
  const auto edges = [&](Range stretch) {
    const double a = side.place(stretch.lower), b = side.place(stretch.upper);
    return Range{std::min(a, b), std::max(a, b)};
  };
  std::vector<double> points;
  for (const Range stretch : stretches)
    append_nodes(edges(stretch).lower, edges(stretch).upper, points);
  store.add(points);
  std::vector<Panel> panels;
  for (const Range stretch : stretches) {
    panels.emplace_back(edges(stretch).lower, edges(stretch).upper, store.known());
  }
  return panels;
}

double roughness(const Panel& panel, const Panel& reference, std::size_t components) {
  double worst = 0;
  for (std::size_t c = 0; c < components; ++c) {
    const double mean = reference.norm(c) / reference.width();
    if (mean > tiny) worst = std::max(worst, panel.error(c) / panel.width() / mean);
  }
  return worst;
}

std::optional<double> resolved_width(Store& store, const Side& side, double place,
                                     double threshold) {
  std::vector<Range> stretches;
  for (double width = power_of_two_below(place / 2); stretches.size() < widths; width /= 2) {
    stretches.push_back({place, place + width});
  }
  const std::vector<Panel> panels = fit_panels(store, side, stretches);
  std::vector<double> rough;
  for (const Panel& panel : panels) rough.push_back(roughness(panel, panels[0], side.components));
  const double noise = std::ranges::max(std::span(rough).last(noise_widths));
  const double resolved = std::max(threshold, above_noise * noise);
  const auto first = std::ranges::find_if(rough, [&](double r) { return r <= resolved; });
  if (first == rough.begin()) return {};
  return power_of_two_below(place / 2) / std::exp2(double(first - rough.begin()));
}

double mean_wavenumber(Store& store, const Side& side, double start, double step) {
  constexpr std::size_t count = samples_for_wavenumber;
  std::vector<double> points;
  for (std::size_t j = 0; j < count; ++j) points.push_back(side.place(start + double(j) * step));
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

double measure_wavenumber(Store& store, const Side& side, double distance, double expected) {
  constexpr double radians_per_step = 0.15, widest_step = 0x1p-11;
  const double step = std::min(radians_per_step / expected, widest_step * distance);
  return mean_wavenumber(store, side, distance - step * samples_for_wavenumber / 2, step);
}

std::optional<Oscillation> local_waves(Store& store, const Side& side, double distance,
                                       double threshold) {
  const std::optional<double> width = resolved_width(store, side, distance, threshold);
  if (!width) return {};
  // A staircase of roundings is resolved between its steps, but not on many panels in a row.
  constexpr int in_a_row = 16;
  const double narrow = std::min(*width, distance / in_a_row) / 2;
  std::vector<Range> stretches;
  for (int j = 0; j < in_a_row; ++j)
    stretches.push_back({distance + j * narrow, distance + (j + 1) * narrow});
  const Range whole{distance, distance * scan_ratio};
  const Panel reference = fit_panels(store, side, {&whole, 1})[0];
  const double smooth = smooth_part * roughness(reference, reference, side.components);
  for (const Panel& panel : fit_panels(store, side, stretches)) {
    if (roughness(panel, reference, side.components) > std::max(smooth, threshold)) return {};
  }
  const double step = std::min(*width / 16, distance / 4 / samples_for_wavenumber);
  return Oscillation{distance + step * samples_for_wavenumber / 2, *width,
                     mean_wavenumber(store, side, distance, step), 0};
}

}  // namespace trigquad::detail::approx
