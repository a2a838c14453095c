#include "approx/ends/chirps.hpp"

#include <algorithm>
#include <cmath>

#include "approx/scan/local_waves.hpp"

namespace trigquad::detail::approx {
namespace {

// The mesh follows a chirp on so many panels, and on fewer one that quickens.
constexpr double chirp_panels = 1400, quickening_panels = 1000;
// The least that a window spans of a wave that slows down, and of one that speeds up.
constexpr double chirp_radians = 100, shortest_chirp_radians = 1500;
// A chirp that slows down is followed over this many scales at most.
constexpr double most_scales = 0x1p14;
// An exponent of the envelope above this does not fall.
constexpr double flat_wave_exponent = -0.03;

// Whether the envelope falls over the samples beyond the scale, if only as a logarithm makes it.
bool sinks(const Side& side, const End& end, std::size_t c) {
  constexpr double least_fall = 0.8;
  const std::size_t first = side.sample_at(end.scale), third = (side.samples() - first) / 3;
  double middle = 0, last = 0;
  for (std::size_t j = 0; j < third; ++j) {
    middle = std::max(middle, side.size(first + third + j, c));
    last = std::max(last, side.size(side.samples() - 1 - j, c));
  }
  return third >= 24 && last < least_fall * middle;
}

// Where f is cut short, its last few samples show little of an envelope, and all those in its waves
// are taken.
double envelope_exponent(const Side& side, const End& end, std::size_t c) {
  const auto last = std::ssize(side.distances),
             half = (last - std::ptrdiff_t(side.sample_at(end.scale))) / 2;
  if (side.far.reason == Limit::Reason::none || half < 4) return -1 - side.outer_power(c);
  const double apart = side.distances.back() / side.distances[std::size_t(last - 1 - half)];
  return std::log(side.peak(c, last - half) / side.peak(c, last - 2 * half, last - half)) /
             std::log(apart) -
         1;
}

// Whether the rounding of the phase, up to so many radians at this distance, would use up the error
// budget.
bool is_too_noisy(const EndContext& context, const Side& side, double distance, double radians) {
  // The error that the panels then show is about a third of eps·radians·∫|f|.
  constexpr double most = 1.5;
  const auto sample = std::ptrdiff_t(side.sample_at(distance));
  for (std::size_t c = 0; c < side.components; ++c) {
    if (eps * radians * side.peak(c, sample - 3, sample + 1) > most * context.budget[c] / share)
      return true;
  }
  return false;
}

void place_edge(const EndContext& context, const Side& side, const Oscillation& waves, End& end) {
  const double affordable = double(context.store.remaining()) / values_per_panel / 4;
  const double panels = std::min(waves.chirp > 0 ? quickening_panels : chirp_panels, affordable);
  double radians = panels * end.wave_width * waves.wavenumber;
  // A wave that speeds up needs its length only for fast kernels, which a fine tolerance must
  // do without.
  while (waves.chirp > 0 && radians > shortest_chirp_radians &&
         is_too_noisy(context, side, waves.distance_for(radians), radians))
    radians /= 2;
  end.edge = std::clamp(16 * end.scale, waves.distance_for(radians),
                        waves.distance_for(waves.chirp > 0 ? radians : 2 * radians));
  // A wave that slows down soon has a wavenumber as good as 0.
  if (waves.chirp < 0)
    end.edge =
        std::min(end.edge, std::max(most_scales * end.scale, waves.distance_for(chirp_radians)));
  // From this part of the edge on, a kernel cannot check what it loses by fading the chirp.
  const double watched = (waves.chirp > 0 ? 0.7 : 0.5) * std::min(end.edge, side.far.distance);
  // A power of the distance is only a model of a chirp, so f itself is asked too.
  const double expected = waves.wavenumber_at(watched);
  const double measured = measure_wavenumber(context.store, side, watched, expected);
  end.wavenumbers = {waves.chirp > 0 ? Range{std::fmin(expected, measured) / 1.2, infinity}
                                     : Range{0, std::fmax(expected, measured) * 1.5}};
  end.edge = std::min(end.edge, side.far.distance);
}

}  // namespace

void end_in_chirp(const EndContext& context, const Side& side, const Rest& rest,
                  const Oscillation& chirp, End& end) {
  end.beyond = End::Beyond::chirp;
  end.follow(chirp);
  if (side.far.reason == Limit::Reason::none) end.cause = Cause::mixed_waves;
  place_edge(context, side, chirp, end);
  for (std::size_t c = 0; c < side.components; ++c) {
    end.rest[c] = rest.at(c, end.edge / 8);
    // Waves whose wavenumber grows faster than their amplitude still have an integral.
    const double exponent = envelope_exponent(side, end, c) - std::max(chirp.chirp - 0.2, 0.0);
    if (end.is_nonintegrable[c] && !sinks(side, end, c))
      require_fall(context, side, c, exponent - flat_wave_exponent, end);
  }
}

void begin_in_chirp(const EndContext& context, const Side& side, End& end) {
  const HeadChirp& head_chirp = *side.head_chirp;
  // The waves cancel if their phase grows faster than their ∫|f|, by this much of a power.
  constexpr double margin = 0.1;
  const double phase_power = -1 - head_chirp.waves.chirp;
  const double order = side.breakpoint == 0 ? context.problem.weight.order_at_zero : 0;
  if (head_chirp.exponent + order + 1 + phase_power < margin)
    end.failure = {Cause::diverges_at_point, side.breakpoint, head_chirp.exponent};
  end.beyond = End::Beyond::chirp;
  end.cause = Cause::endless_oscillation;
  end.edge = side.near.distance;
  end.follow(head_chirp.waves);
  const double open = end.edge * std::pow(unfaded_part_of_head, -1 / phase_power);
  end.wavenumbers = {{head_chirp.waves.wavenumber_at(open), infinity}};
  end.rest.assign(side.components, infinity);
}

}  // namespace trigquad::detail::approx
