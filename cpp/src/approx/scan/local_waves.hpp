// Measures how rough f is, and how fast it oscillates, around one distance on a side.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "approx/refine/panel.hpp"
#include "approx/scan/side.hpp"

namespace trigquad::detail::approx {

// Panels [d, 1.5·d] resolve any power. A scan tries them at every second doubling.
inline constexpr double scan_ratio = 1.5, scan_step = 4;

// On stretches of distances.
std::vector<Panel> fit_panels(Store& store, const Side& side, std::span<const Range> stretches);

// The error of a panel relative to the mean of |f| on another, in the worst component.
double roughness(const Panel& panel, const Panel& reference, std::size_t components);

// The widest panel at `place` that is resolved, or none if even the widest is.
std::optional<double> resolved_width(Store& store, const Side& side, double place,
                                     double threshold);

// From the third differences of even samples over their second differences, under a smooth window.
double mean_wavenumber(Store& store, const Side& side, double start, double step);

// The same around a distance, for a wavenumber below about ten times `expected`.
double measure_wavenumber(Store& store, const Side& side, double distance, double expected);

// The waves at about this distance, without a chirp. None if f is smooth or noisy there.
std::optional<Oscillation> local_waves(Store& store, const Side& side, double distance,
                                       double threshold);

}  // namespace trigquad::detail::approx
