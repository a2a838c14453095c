// What stands in for f between the mesh and a breakpoint, which is a head, or between the mesh and
// infinity, which is a tail.
#pragma once

#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include "approx/ends/expansion/search.hpp"
#include "approx/refine/panel.hpp"

namespace trigquad::detail::approx {

// f = value·(1 + drift·power·t)^(−1/drift)·edge/d with t = log(edge/d): a power whose exponent
// drifts as it does beside a logarithm.
struct DriftingPower {
  Complex value = 0;
  double power = 1, drift = 0;

  Complex at(double distance, double edge) const;
  // ∫f from the breakpoint to the distance.
  Complex within(double distance, double edge) const;
  // The error of that integral up to the edge.
  double error(double edge) const;
};

// Between two distances, f has a term exp(±i·wavenumber·x) with a smooth amplitude.
struct Wave {
  double wavenumber, from, until;
};

struct End {
  // What f is beyond the edge of the mesh.
  enum class Beyond {
    nothing,     // the mesh reaches the breakpoint
    negligible,  // so little that it is left out, which is the expansion with no terms
    smooth,      // smooth amplitudes that a kernel may fade out
    chirp,       // a wave whose wavenumber changes without end
    expansion,   // `expansions`
    drifting,    // `powers`, at a singularity that follows no expansion
  };
  // How an integral that diverges at the end is taken.
  enum class Divergence {
    none,
    weighted,  // it converges under the kernel's zero
    cancelled  // by the other side, as a principal value
  };
  // A treatment that was considered, for the trace.
  struct Attempt {
    Beyond beyond;
    const char* verdict;
    double number = NAN;  // that the verdict ends in
  };

  bool outward;
  double breakpoint;
  int sign;
  Beyond beyond = Beyond::nothing;
  Divergence divergence = Divergence::none;
  double edge = 0;         // the distance at which the mesh ends
  double stop = infinity;  // a tail's expansion serves up to this distance
  double limit = 0;        // f is valid as far as this distance
  double scale = 1;        // of f, which says for which kernels the tolerance is asked
  // Why the error of this end would be too large, if it is.
  Cause cause = Cause::none;

  // For each component:
  PerComponent rest = {};                   // ∫|f| of what is left out
  std::vector<bool> is_nonintegrable = {};  // what does not oscillate has no integral here
  std::vector<std::optional<FittedExpansion>> expansions = {};
  std::vector<DriftingPower> powers = {};
  std::vector<NoiseProfile> steps =
      {};  // the height of the round-off, if it grows towards this end
  std::vector<std::vector<Envelope>> ended_waves = {};  // what is left out of each wave
  std::vector<std::vector<Stretch>> near_zero = {};     // what is left out under the kernel's zero

  // A plain panel resolves the waves of this end if it has this width at this place.
  double wave_width = infinity, wave_place = 1, chirp = 0;
  // The wavenumbers that a chirp has near the edge and beyond.
  std::vector<Range> wavenumbers = {};

  // Where a tail has these, its panels hold their amplitudes.
  std::vector<Wave> waves = {};
  double settled = 0;                    // from here on, no wave begins or dies
  std::vector<Panel> continuation = {};  // amplitudes beyond the edge, for the audit

  // If values were declared invalid: the part of ∫|f| that the formula has lost if they count after
  // all, for each component.
  PerComponent lost_as_typed = {};

  Status failure = {};  // if there is one, nothing above is of use
  std::vector<Attempt> attempts = {};

  // The most on a panel.
  double steps_on(const Panel& panel, std::size_t c) const {
    if (steps.empty()) return 0;
    return std::max(steps[c].at(distance(panel.lower())), steps[c].at(distance(panel.upper())));
  }

  bool is_cut_under_kernel() const {
    return beyond == Beyond::negligible && divergence == Divergence::weighted;
  }
  bool has_failed() const { return failure.cause != Cause::none; }

  void follow(const Oscillation& found) {
    wave_width = found.panel_width(), wave_place = found.place, chirp = found.chirp;
  }

  double wave_width_at(double distance) const {
    return wave_width * std::pow(distance / wave_place, -chirp);
  }

  // `cause` with its place, if the trouble has shown at x.
  Status blame(double x) const {
    if (cause == Cause::singular_end || cause == Cause::endless_oscillation)
      return {cause, breakpoint};
    return {cause, cause == Cause::round_off || cause == Cause::untrusted ? place(limit) : x};
  }

  // As the model has it, if a kernel must fade it out.
  std::optional<OpenEnd> as_open() const {
    if (beyond != Beyond::smooth && beyond != Beyond::chirp) return {};
    return {{outward, breakpoint, sign, edge, beyond == Beyond::chirp, chirp, wavenumbers, rest}};
  }

  // One who ends an interval at np.pi means π, where sin x has its zero.
  bool is_at_multiple_of_pi() const {
    const double twelfths = breakpoint / std::numbers::pi * 12;
    return std::abs(twelfths - std::nearbyint(twelfths)) < 4 * ulp(twelfths);
  }

  double place(double distance) const { return breakpoint + sign * distance; }
  double distance(double x) const { return sign * (x - breakpoint); }
  Range between(double nearer, double farther) const {
    return sign > 0 ? Range{place(nearer), place(farther)} : Range{place(farther), place(nearer)};
  }
  // Of what is left out beyond this distance.
  Spot rest_from(double distance, double l1) const {
    return {outward ? between(distance, 1.125 * distance) : between(0, distance), l1, outward};
  }
};

// The wavenumbers whose amplitudes a panel holds. There are none if it is a plain one.
std::vector<double> wavenumbers_on(Range panel, std::span<const End> ends);

}  // namespace trigquad::detail::approx
