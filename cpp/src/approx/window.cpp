// The smooth factors that cut f off where it oscillates and follows no law. A wave loses next to
// nothing of its integral to a step that takes hundreds of radians to fall.

#include <cmath>

#include "approx/end.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr double sharpness = 12;

// Both fall from 1 to 0, to within rounding, as `part` goes from 0 to 1.
double even_step(double part) { return std::erfc(sharpness * (part - 0.5)) / 2; }
double late_step(double part) { return std::erfc(sharpness * (2 * part - 1.5)) / 2; }

// At a knot, f may have a smooth mean beside its waves, as 1 − cos(1/x) has. What a step takes of
// that mean is a power series in the step's distance from the knot. So several steps are
// extrapolated to the distance 0, by Lagrange's formula, which removes the first terms.
double head_window(double part, double phase_power) {
  constexpr double lengths[] = {1, 0.67, 0.45, 0.3, 0.2};
  if (part < open_part_of_head_window) return 1;
  double sum = 0;
  for (const double length : lengths) {
    double weight = 1;
    for (const double other : lengths) {
      if (other != length) weight /= 1 - std::pow(length / other, 1 / phase_power);
    }
    sum += weight * late_step(part / length);
  }
  return sum;
}

}  // namespace

double End::window(double x, double length) const {
  if (closure != Closure::window || distance(x) <= 0) return 1;
  if (!outward) return head_window(std::pow(distance(x) / edge, 1 + chirp) / length, 1 + chirp);
  // Under a chirp that speeds up, a late step leaves more frequencies untouched.
  return (chirp > 0 ? late_step : even_step)(distance(x) / (length * edge));
}

double windows(std::span<const End> ends, double x) {
  double product = 1;
  for (const End& end : ends) product *= end.window(x);
  return product;
}

}  // namespace trigquad::detail::approx
