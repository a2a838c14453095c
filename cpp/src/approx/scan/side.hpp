// A side is one side of a breakpoint. Its samples are probes at doubling distances from the
// breakpoint: they show f at every scale, its power laws at both ends, and the range over which its
// values are valid.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "approx/scan/oscillation.hpp"
#include "approx/store.hpp"
#include "approx/validity/noise_profile.hpp"

namespace trigquad::detail::approx {

// Samples are this times a power of two from their breakpoint. It is no simple number, so that they
// miss the zeros of sin(πx) and the edges of panels.
inline constexpr double sample_offset = 1.324717957244746;

// What is measured of f may be this many times its mean noise.
inline constexpr double noise_margin = 100;

// Below this part of the peak of x·|f|, nothing that f does matters.
inline constexpr double negligible_density = 1e-16;

// Where the valid values of f end, towards the breakpoint or away from it.
struct Limit {
  enum class Reason {
    none,        // the samples end, and f is valid as far as was seen
    untrusted,   // f may not be called beyond
    fault,       // f is not finite beyond, at `fault`
    vanishes,    // f drops to zero by underflow or overflow, though its tail goes on
    noise,       // f loses its digits as `noise` says
    oscillates,  // f oscillates too fast for panels from here to the breakpoint
    unneeded,    // the targets do not feel a smooth f beyond, so it is not called there
  };

  double distance = 0;
  Reason reason = Reason::none;
  double fault = 0;
  NoiseProfile noise = {};               // relative to f
  std::vector<NoiseProfile> steps = {};  // the height of that noise in each component

  // What is known of the noise stays.
  void move_to(double to, Reason why, double at = 0) { distance = to, reason = why, fault = at; }
};

struct Side {
  double breakpoint;
  int sign;
  double length;  // half the way to the next breakpoint
  // If the side is taken as infinite to extrapolate f to a finite end: the distance of that end.
  double stop = infinity;
  Limit near = {}, far = {};
  std::optional<HeadChirp> head_chirp = {};
  std::size_t components = 0;
  // In the type that f computes in, anything less rough than the first part of f is rounding, and a
  // value below the second has lost digits.
  double least_roughness = 0, underflow = 0;
  std::vector<double> distances = {};  // of the samples, ascending
  std::vector<Complex> values = {};    // of shape (samples, components)
  std::vector<double> sizes = {};      // their moduli

  bool is_infinite() const { return length == infinity; }
  double place(double distance) const { return breakpoint + sign * distance; }
  double distance(double x) const { return sign * (x - breakpoint); }
  // From this distance on, nothing at the breakpoint can be mistaken for a part of the tail.
  double clear_of_head() const { return head_chirp ? head_chirp->onset : near.distance; }

  std::size_t samples() const { return distances.size(); }
  Complex value(std::size_t sample, std::size_t c) const { return values[sample * components + c]; }
  double size(std::size_t sample, std::size_t c) const { return sizes[sample * components + c]; }
  // distance·|f|, which is ∫|f| over a factor of e in distance.
  double density(std::size_t sample, std::size_t c) const {
    return distances[sample] * size(sample, c);
  }
  // Of the power law through a sample and the one before. It is real if their phases are the same.
  Complex exponent(std::size_t sample, std::size_t c) const;
  // Whether the exponents at this sample and at the one before differ by less than `within`.
  bool follows_power(std::size_t c, std::size_t sample, double within) const;
  // The first sample at this distance or more.
  std::size_t sample_at(double distance) const;
  // The greatest density of the samples from `begin` up to `end`, clipped to those that there are.
  double peak(std::size_t c, std::ptrdiff_t begin = 0, std::ptrdiff_t end = PTRDIFF_MAX) const;

  // Whether the fourth differences of log|f| change their sign at each sample, or f turns unevenly.
  // A smooth function does so a few times in all; a wave or noise at most samples.
  std::vector<bool> irregular_samples(std::size_t c, double faintest = 0) const;

  // The height of a component's round-off in the tail, beyond the rounding of x and of the value.
  double steps_at(double distance, std::size_t c) const {
    return far.steps.empty() ? 0 : far.steps[c].at(distance);
  }
  // The relative noise that the profiles at both limits give.
  double noise_at(double distance) const {
    return near.noise.at(distance) + far.noise.at(distance);
  }

  // Drops the samples outside the limits.
  void trim();

  // β if the component rises like distance^(β−1) towards the breakpoint, and otherwise NaN.
  double inner_power(std::size_t c) const;
  // β if the component's envelope falls like distance^(−β−1) at the far limit.
  double outer_power(std::size_t c) const;
};

struct Sides {
  std::vector<Side> sides;
  Status failure = {};
};

// The first stage: a side on each inner side of each finite breakpoint, with its samples.
Sides sample_sides(Store& store, const Problem& problem);

// Where they are sparse.
void add_all_samples(Store& store, Side& side);

// Continues the samples at one end, if ∫|f| has not settled there but will. It says whether it did.
bool extend(Store& store, Side& side);

// Where f is not finite, other than at a breakpoint or beyond the limit of a side.
std::vector<double> stray_faults(const Store& store, const std::vector<Side>& sides);

}  // namespace trigquad::detail::approx
