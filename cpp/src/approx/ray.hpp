// A ray is one side of a knot. Its rungs are probes at doubling distances from the knot: they show
// f at every scale, its power laws at both ends, and the range over which its values are sound.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "approx/oscillation.hpp"
#include "approx/store.hpp"

namespace trigquad::detail::approx {

// Rungs are this times a power of two from their knot. It is no simple number, so that they miss
// the zeros of sin(πx) and the edges of panels.
inline constexpr double rung_offset = 1.324717957244746;

// What is measured of f may be this many times its mean noise.
inline constexpr double noise_margin = 100;

// Relative noise that grows like (distance/collapse)^power. With a bend it does so only near the
// collapse, and is an exponential of distance^bend: the terms that cancel explode.
struct Ramp {
  double collapse = 1;
  double power = 0;
  double bend = 0;

  bool explodes() const { return bend != 0; }

  double at(double distance) const {
    if (explodes()) return std::exp(power / bend * (std::pow(distance / collapse, bend) - 1));
    return power == 0 ? 0 : std::pow(distance / collapse, power);
  }

  double distance_at(double noise) const {
    if (explodes()) return collapse * std::pow(1 + bend / power * std::log(noise), 1 / bend);
    return collapse * std::pow(noise, 1 / power);
  }
};

// Where the sound values of f end, towards the knot or away from it.
struct Limit {
  enum class Reason {
    none,       // the rungs end, and f is sound as far as was seen
    untrusted,  // f may not be called beyond
    fault,      // f is not finite beyond, at `fault`
    vanishes,   // f drops to zero by underflow or overflow, though its tail goes on
    noise,      // f loses its digits along `ramp`
    swings,     // f oscillates too fast for panels from here to the knot
  };

  double distance = 0;
  Reason reason = Reason::none;
  double fault = 0;
  Ramp ramp = {};
};

struct Ray {
  double knot;
  int sign;
  double length;  // half the way to the next knot
  // If the ray is taken as infinite to extrapolate f to a finite end: the distance of that end.
  double stop = infinity;
  Limit near = {}, far = {};
  std::optional<Swing> swing = {};
  std::size_t components = 0;
  std::vector<double> distances = {};  // of the rungs, ascending
  std::vector<Complex> values = {};    // of shape (rungs, components)
  std::vector<double> sizes = {};      // their moduli

  bool is_infinite() const { return length == infinity; }
  double place(double distance) const { return knot + sign * distance; }
  double distance(double x) const { return sign * (x - knot); }
  // From this distance on, nothing at the knot can be mistaken for a part of the tail.
  double clear_of_head() const { return swing ? swing->onset : near.distance; }

  std::size_t rungs() const { return distances.size(); }
  Complex value(std::size_t rung, std::size_t c) const { return values[rung * components + c]; }
  double size(std::size_t rung, std::size_t c) const { return sizes[rung * components + c]; }
  // distance·|f|, which is ∫|f| over a factor of e in distance.
  double density(std::size_t rung, std::size_t c) const { return distances[rung] * size(rung, c); }
  // Of the power law through a rung and the one before. It is real if their phases are the same.
  Complex exponent(std::size_t rung, std::size_t c) const;
  // Whether the exponents at this rung and at the one before differ by less than `within`.
  bool follows_power(std::size_t c, std::size_t rung, double within) const;
  // The first rung at this distance or more.
  std::size_t rung_at(double distance) const;
  // The greatest density of the rungs from `begin` up to `end`, clipped to those that there are.
  double peak(std::size_t c, std::ptrdiff_t begin = 0, std::ptrdiff_t end = PTRDIFF_MAX) const;

  // The relative noise that the ramps at both limits give.
  double noise_at(double distance) const { return near.ramp.at(distance) + far.ramp.at(distance); }

  // Drops the rungs outside the limits.
  void trim();

  // β if the component rises like distance^(β−1) towards the knot, and otherwise NaN.
  double inner_power(std::size_t c) const;
  // β if the component's envelope falls like distance^(−β−1) at the far limit.
  double outer_power(std::size_t c) const;
};

// A ray on each inner side of each finite knot, with rungs only where f is sound. With
// `heed_noise`, a formula that loses its digits towards an end is unsound from there on.
std::vector<Ray> cast_rays(Store& store, const Problem& problem, bool heed_noise);

// Where f is not finite, other than at a knot or beyond the limit of a ray.
std::vector<double> stray_faults(const Store& store, const std::vector<Ray>& rays);

}  // namespace trigquad::detail::approx
