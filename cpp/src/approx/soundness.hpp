// A typed formula is good over a middle range of x, and rots outside it: by cancellation, by
// overflow, or by underflow. These detectors find that range on a ray, and trim the ray to it.
#pragma once

#include <optional>
#include <vector>

#include "approx/law.hpp"
#include "approx/ray.hpp"

namespace trigquad::detail::approx {

// Of three numbers of modulus 1: whether the second turn differs from the first by half a radian. A
// power x^(iη) turns evenly from rung to rung. A wave does not, nor does a change of sign.
inline bool turns_unevenly(Complex a, Complex b, Complex c) {
  constexpr double cosine_of_half = 0.88;
  return (a * c * std::conj(b * b)).real() < cosine_of_half;
}

// Whether log|f| bends the other way at this rung than at the last where it bent, or f changes its
// sign. A smooth function does so a few times in all; a wave or noise, at about every other rung.
std::vector<bool> irregular_rungs(const Ray& ray, std::size_t component);

// Cancellation shows as noise that grows steadily towards an end. Beyond it f may look smooth
// again, as log(1 + 1/x²) is exactly 0 from 1e8 on, so all that lies beyond is unsound. If
// `thrifty`, it is looked for only where the integral would otherwise diverge.
void limit_by_noise(Store& store, Ray& ray, bool thrifty);

// Waves that quicken without end towards the knot cannot be followed there. The ray then begins
// where a window will cut them off.
void limit_by_swing(Store& store, Ray& ray);

// A solver, or a difference that should be 0, may level off far below the peak of f. Such a floor
// is no tail.
void limit_by_floor(Ray& ray);

// Whether f beyond a limit that noise has set is too far from `law` for that noise to explain it,
// by enough to matter. Then f has a true feature there.
bool is_contradicted(const Known& known, const Ray& ray, std::size_t component, const Law& law,
                     double allowed);

// Between an x at which f is finite and one at which it is not: a place just before the fault.
double last_finite(Store& store, double finite, double fault);

// If f has died away towards an end of the interval, and is not finite from some place on to that
// end: the range of x up to that place.
std::optional<Range> range_before_fault(Store& store, const Problem& problem, double fault);

// Formulas such as x²·exp(−x) break down at extreme x; whether that matters is judged later. It
// throws Fault if f is not finite amid finite values.
void limit_by_faults(Store& store, Ray& ray);

}  // namespace trigquad::detail::approx
