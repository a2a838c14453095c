#include "approx/window_ends.hpp"

#include <algorithm>
#include <cmath>

#include "approx/local_waves.hpp"
#include "approx/tail_law.hpp"

namespace trigquad::detail::approx {
namespace {

// A wave that has jumps or kinks costs many times as much a panel.
constexpr double rough_window_panels = 200;
constexpr std::size_t rough_lines = 40;
// The least that a window spans of a wave that slows down, and of one that speeds up.
constexpr double chirp_radians = 100, shortest_chirp_radians = 1500;
// Without waves, a window spans this many scales.
constexpr double smooth_window = 0x1p14;
// An exponent of the envelope above this does not fall.
constexpr double flat_wave_exponent = -0.03;

// Whether the envelope falls over the rungs beyond the scale, if only as a logarithm makes it.
bool sinks(const Ray& ray, const End& end, std::size_t c) {
  constexpr double least_fall = 0.8;
  const std::size_t first = ray.rung_at(end.scale), third = (ray.rungs() - first) / 3;
  double middle = 0, last = 0;
  for (std::size_t j = 0; j < third; ++j) {
    middle = std::max(middle, ray.size(first + third + j, c));
    last = std::max(last, ray.size(ray.rungs() - 1 - j, c));
  }
  return third >= 24 && last < least_fall * middle;
}

// Where f is cut short, its last few rungs show little of an envelope, and all those in its waves
// are taken.
double envelope_exponent(const Ray& ray, const End& end, std::size_t c) {
  const auto last = std::ssize(ray.distances),
             half = (last - std::ptrdiff_t(ray.rung_at(end.scale))) / 2;
  if (ray.far.reason == Limit::Reason::none || half < 4) return -1 - ray.outer_power(c);
  const double apart = ray.distances.back() / ray.distances[std::size_t(last - 1 - half)];
  return std::log(ray.peak(c, last - half) / ray.peak(c, last - 2 * half, last - half)) /
             std::log(apart) -
         1;
}

// Whether the rounding of the phase, up to so many radians at this distance, would use up the aim.
bool is_too_noisy(const Closing& closing, const Ray& ray, double distance, double radians) {
  // The error that the panels then show is about a third of eps·radians·∫|f|.
  constexpr double most = 1.5;
  const auto rung = std::ptrdiff_t(ray.rung_at(distance));
  for (std::size_t c = 0; c < ray.components; ++c) {
    if (eps * radians * ray.peak(c, rung - 3, rung + 1) > most * closing.allowed[c] / share)
      return true;
  }
  return false;
}

void place_window_on_waves(const Closing& closing, const Ray& ray, const Oscillation& waves,
                           End& end) {
  bool is_rough = false;
  int drift = (waves.chirp > 0) - (waves.chirp < 0);
  end.resonances.clear();
  for (std::size_t c = 0; c < ray.components; ++c) {
    // Waves whose wavenumber grows faster than their amplitude still have an integral.
    const double exponent = envelope_exponent(ray, end, c) - std::max(waves.chirp - 0.2, 0.0);
    if (end.lingers[c] && exponent > flat_wave_exponent && !sinks(ray, end, c))
      refuse_flat_tail(closing, ray, c);
    if (waves.chirp != 0) continue;
    const Spectrum spectrum = find_waves(closing.store, ray, c, waves, 0);
    is_rough |= spectrum.lines.size() > rough_lines;
    if (spectrum.drift != 0) drift = spectrum.drift;
    for (const Term& line : spectrum.lines) {
      end.resonances.push_back({std::abs(line.wavenumber), std::abs(line.wavenumber)});
    }
  }
  const double affordable = double(closing.store.remaining()) / values_per_panel / 4;
  const double panels = std::min(
      is_rough ? rough_window_panels : window_panels * (waves.chirp > 0 ? 0.72 : 1), affordable);
  double radians = panels * end.wave_width * waves.wavenumber;
  // A wave that speeds up needs its length only for high frequencies, which a fine tolerance must
  // do without.
  while (waves.chirp > 0 && radians > shortest_chirp_radians &&
         is_too_noisy(closing, ray, waves.distance_for(radians), radians))
    radians /= 2;
  end.edge = std::clamp(16 * end.scale, waves.distance_for(radians),
                        waves.distance_for(waves.chirp > 0 ? radians : 2 * radians));
  // A wave that slows down has all its frequencies near 0, so that it is as good as none.
  if (waves.chirp < 0)
    end.edge =
        std::min(end.edge, std::max(smooth_window * end.scale, waves.distance_for(chirp_radians)));
  // Up to this part of a window, its shorter rivals show which frequencies it spoils.
  const double watched = (waves.chirp > 0 ? 0.7 : 0.5) * std::min(end.edge, ray.far.distance);
  // A power of the distance is only a model of a chirp, so f itself is asked too.
  const double expected = waves.wavenumber_at(watched);
  const double measured =
      drift == 0 ? expected : measure_wavenumber(closing.store, ray, watched, expected);
  // A wave that drifts passes through these frequencies beyond the window.
  if (drift > 0) end.resonances.push_back({std::fmin(expected, measured) / 1.2, infinity});
  if (drift < 0) end.resonances.push_back({0, std::fmax(expected, measured) * 1.5});
}

// Whether a probe nearer to the knot than a window has met far more than the waves.
bool hides_a_feature(const Closing& closing, const Ray& ray, std::size_t c) {
  constexpr double standing_out = 4, exponent_doubt = 0.2;
  const Known known = closing.store.known();
  const double edge = ray.near.distance;
  const Indices outside = known.between(ray.place(edge), ray.place(16 * edge));
  double height = 0;
  for (std::size_t j = outside.begin; j < outside.end; ++j) {
    const double ratio = edge / ray.distance(known.x[j]);
    height = std::max(height, known.sizes_of(c)[j] * std::pow(ratio, ray.swing->exponent));
  }
  const auto [begin, end] = known.between(ray.knot, ray.place(edge));
  for (std::size_t j = begin; j < end; ++j) {
    const double distance = ray.distance(known.x[j]), size = known.sizes_of(c)[j];
    const double envelope =
        height * std::pow(distance / edge, ray.swing->exponent - exponent_doubt);
    if (size > standing_out * envelope && size * distance > closing.allowed[c]) return true;
  }
  return false;
}

}  // namespace

End with_tail_window(const Closing& closing, const Ray& ray, End end, const Rest& rest,
                     const std::optional<Oscillation>& oscillation) {
  if (!oscillation && !closing.problem.regularize) {
    throw Hopeless{{Cause::tail_unknown, ray.place(end.scale)}};
  }
  end.closure = End::Closure::window;
  end.edge = smooth_window * end.scale;
  end.resonances = {{0, 0}};
  if (oscillation) place_window_on_waves(closing, ray, *oscillation, end);
  end.edge = std::min(end.edge, ray.far.distance);
  for (std::size_t c = 0; c < ray.components; ++c) {
    end.rest[c] = rest.at(c, end.edge / 8);
    check_no_abrupt_change(closing.store, ray, c, end.edge, oscillation, closing.allowed[c]);
  }
  return end;
}

End with_head_window(const Closing& closing, const Ray& ray, End end) {
  const Swing& swing = *ray.swing;
  // A window has no term for these in its error, so they must be far below it.
  constexpr double negligible = 1e-2;
  for (std::size_t c = 0; c < ray.components; ++c) {
    if (swing.last_waves[c] > negligible * closing.allowed[c] || hides_a_feature(closing, ray, c))
      throw NoiseMisjudged{{Cause::none}};
  }
  // The waves cancel if their phase grows faster than their ∫|f|, by this much of a power.
  constexpr double margin = 0.1;
  const double phase_power = -1 - swing.waves.chirp;
  const bool is_sine = closing.problem.kind == Kind::sine && ray.knot == 0;
  if (swing.exponent + is_sine + 1 + phase_power < margin)
    throw Hopeless{{Cause::diverges_at_point, ray.knot, swing.exponent}};
  end.closure = End::Closure::window;
  end.cause = Cause::endless_oscillation;
  end.edge = ray.near.distance;
  end.follow(swing.waves);
  const double open = end.edge * std::pow(open_part_of_head_window, -1 / phase_power);
  end.resonances = {{swing.waves.wavenumber_at(open), infinity}};
  end.rest.assign(ray.components, infinity);
  return end;
}

}  // namespace trigquad::detail::approx
