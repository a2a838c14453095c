#include "approx/validity/noise_profile.hpp"

#include <cmath>
#include <span>

namespace trigquad::detail::approx {
namespace {

// The y at x, on the broken line through the logarithms. The xs rise or fall.
double interpolated(std::span<const double> xs, std::span<const double> ys, double x) {
  std::size_t j = 1;
  while (j + 1 < xs.size() && (x > xs[j]) == (xs[1] > xs[0])) ++j;
  // Beyond the table, a longer baseline evens out the scatter of the levels.
  const bool is_beyond =
      j > 1 && (x > xs[j]) == (xs[1] > xs[0]) && std::abs(std::log(xs[j] / xs[j - 1])) > 1;
  const std::size_t i = j - 1 - is_beyond;
  return ys[j] * std::pow(x / xs[j], std::log(ys[j] / ys[i]) / std::log(xs[j] / xs[i]));
}

}  // namespace

void NoiseProfile::add_before(double distance, double level) {
  distances.insert(distances.begin(), distance);
  levels.insert(levels.begin(), level);
}

void NoiseProfile::add_after(double distance, double level) {
  distances.push_back(distance);
  levels.push_back(level);
}

double NoiseProfile::at(double distance) const {
  return levels.size() < 2 ? 0 : interpolated(distances, levels, distance);
}

double NoiseProfile::distance_at(double level) const {
  return interpolated(levels, distances, level);
}

}  // namespace trigquad::detail::approx
