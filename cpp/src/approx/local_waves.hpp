// Measures how rough f is, and how fast it oscillates, around one distance on a ray.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "approx/fit.hpp"
#include "approx/ray.hpp"

namespace trigquad::detail::approx {

// Relative to f: anything less rough than this is the rounding of doubles.
inline constexpr double least_roughness = 1e-12;
// Panels [d, 1.5·d] resolve any power. A scan tries them at every second doubling.
inline constexpr double scan_ratio = 1.5, scan_step = 4;

// `least_roughness` for the type that f computes in.
double rounding_roughness(const Store& store);

// On stretches of distances.
std::vector<Panel> fit_panels(Store& store, const Ray& ray, std::span<const Range> stretches);

// The error of a panel relative to the mean of |f| on another, in the worst component.
double roughness(const Panel& panel, const Panel& reference, std::size_t components);

// The widest panel at `place` that is resolved, or none if even the widest is.
std::optional<double> resolved_width(Store& store, const Ray& ray, double place, double threshold);

// From the third differences of even samples over their second differences, under a smooth window.
double mean_wavenumber(Store& store, const Ray& ray, double start, double step);

// The same around a distance, for a wavenumber below about ten times `expected`.
double measure_wavenumber(Store& store, const Ray& ray, double distance, double expected);

// The waves at about this distance, without a chirp. None if f is smooth or noisy there.
std::optional<Oscillation> local_waves(Store& store, const Ray& ray, double distance,
                                       double threshold);

}  // namespace trigquad::detail::approx
