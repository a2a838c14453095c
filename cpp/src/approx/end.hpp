// What stands in for f between the mesh and a knot, which is a head, or infinity, which is a tail.
#pragma once

#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include "approx/error_curve.hpp"
#include "approx/law_search.hpp"

namespace trigquad::detail::approx {

// f = value·(1 + drift·power·t)^(−1/drift)·edge/d with t = log(edge/d): a power whose exponent
// drifts as it does beside a logarithm.
struct DriftingPower {
  Complex value = 0;
  double power = 1, drift = 0;

  Complex at(double distance, double edge) const;
  // ∫f from the knot to the distance.
  Complex within(double distance, double edge) const;
  // Of that integral up to the edge.
  double error(double edge) const;
};

struct End {
  enum class Closure {
    open,      // the mesh reaches the knot
    cut,       // what lies beyond the edge is left out
    ramp,      // a slow, smooth tail: the mesh goes very far, and then f falls to zero in a line
    window,    // f is cut off smoothly, which gives the frequencies that are clear of its own
    law,       // `laws` stand in beyond the edge
    drifting,  // `powers` do, at a singularity that follows no law
  };
  // How an integral that diverges at the end is taken.
  enum class Divergence {
    none,
    sine,      // only the sine transform is wanted, and that converges
    cancelled  // by the other side: a principal value
  };

  bool outward;
  double knot;
  int sign;
  Closure closure = Closure::open;
  Divergence divergence = Divergence::none;
  double edge = 0;         // the distance at which the mesh ends
  double stop = infinity;  // a tail's law serves up to this distance
  double limit = 0;        // f is sound as far as this distance
  double scale = 1;        // of f, which says at what frequencies the tolerance is asked for
  // Why the error of this end would be too large, if it is.
  Cause cause = Cause::none;
  double negligible_from = infinity;  // of a window: where a cut would do, with the budget for it

  // For each component:
  PerComponent rest = {};          // the error of what is left out; of a window, ∫|f| beyond it
  std::vector<bool> lingers = {};  // ∫|f| diverges here
  std::vector<std::optional<FittedLaw>> laws = {};
  std::vector<DriftingPower> powers = {};

  // Panels need be no wider than its waves allow, which is this width at this place.
  double wave_width = infinity, wave_place = 1, chirp = 0;
  // The frequencies of the waves that a window hides.
  std::vector<Range> resonances = {};

  void follow(const Oscillation& waves) {
    wave_width = waves.panel_width(), wave_place = waves.place, chirp = waves.chirp;
  }

  double wave_width_at(double distance) const {
    return wave_width * std::pow(distance / wave_place, -chirp);
  }

  // That cause with its place, if the trouble has shown at x.
  Status failure(double x) const {
    if (cause == Cause::singular_end || cause == Cause::endless_oscillation) return {cause, knot};
    if (cause == Cause::rots || cause == Cause::untrusted) return {cause, place(limit)};
    return {cause, cause == Cause::long_tail ? place(negligible_from) : x};
  }

  // The factor at x of a window, had it this part of its length.
  double window(double x, double length = 1) const;

  // One who ends an interval at np.pi means π, where sin x has its zero.
  bool is_at_multiple_of_pi() const {
    const double twelfths = knot / std::numbers::pi * 12;
    return std::abs(twelfths - std::nearbyint(twelfths)) < 4 * ulp(twelfths);
  }

  double place(double distance) const { return knot + sign * distance; }
  double distance(double x) const { return sign * (x - knot); }
};

// The product of the windows of these ends at x.
double windows(std::span<const End> ends, double x);

// Up to this part of its phase, a head's window leaves f untouched at every length that is
// compared.
inline constexpr double open_part_of_head_window = 0.06;

}  // namespace trigquad::detail::approx
