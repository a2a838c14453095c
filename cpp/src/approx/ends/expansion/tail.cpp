#include "approx/ends/expansion/tail.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "approx/ends/ends.hpp"
#include "approx/ends/expansion/error.hpp"

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

// Past this many radians of rounding in a phase, there is nothing left to learn.
constexpr double largest_phase_noise = 1e-3;
// Up to this many, an expansion's data are enough to tell the waves apart, and panels are cheap.
constexpr double nearest_start_radians = 12, farthest_start_radians = 0x1p13;
// Without waves, an expansion may begin at these powers of two times the scale.
constexpr int start_exponents[] = {0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64};
constexpr double noise_step = 1.618034 * 0x1p-16, noise_step_radians = 1.618034 * 0x1p-11;
// A fit takes a time like the cube of the number of waves: a second for this many.
constexpr std::size_t most_waves = 24;
constexpr double faded_harmonic = 1e-10;
// An exponent this steep at the limit is more likely a damping.
constexpr double steepest_power = -2.5;

void add_start(ExpansionRequest& request, double start,
               double least_span = least_extrapolating_span) {
  const double checked = request.noise.wavenumber > 0 ? least_span_of_waves : least_checked_span;
  const double farthest =
      power_of_two_below(request.limit / (request.extrapolates ? least_span : checked));
  start = std::min(start, farthest);
  if (request.starts.empty() || start > request.starts.back()) request.starts.push_back(start);
}

ExpansionRequest basic_request(const Side& side, const End& end, const TailRequest& tail) {
  ExpansionRequest request{tail.component,
                           true,
                           side.far.distance,
                           side.far.reason != Reason::none,
                           {},
                           {},
                           infinity,
                           {},
                           {}};
  request.noise.growth = side.far.noise;
  request.rate = [&end, &tail](const FittedExpansion& fitted) {
    return rate(fitted, end, tail.weight, tail.budget);
  };
  return request;
}

// No expansion begins where f is not yet valid, or where doubles are too coarse for its distances.
double nearest_start(const Side& side, double wanted) {
  return power_of_two_above(
      std::max({wanted, 4 * side.clear_of_head(), std::abs(side.breakpoint) / 16}));
}

std::optional<FittedExpansion> find_plain_expansion(Store& store, const Side& side, const End& end,
                                                    const TailRequest& tail) {
  ExpansionRequest request = basic_request(side, end, tail);
  const std::size_t c = tail.component;
  if (side.samples() < 3) return {};
  const double scale =
      nearest_start(side, std::max(std::min(end.scale, request.limit / 32), tail.from));
  // A true expansion holds from a few scales on. One that needs a late start and has few data then
  // is more likely bending to a term that it lacks. But a formula that overflows has an exponential
  // in it, whose terms no expansion has and which take some tens of scales to fade.
  const bool overflows = side.far.reason == Reason::fault;
  const double least_span = overflows ? 8 : 32;
  const double latest =
      request.extrapolates ? power_of_two_below(std::max(8 * end.scale, request.limit / least_span))
                           : infinity;
  for (const int exponent : start_exponents)
    add_start(request, std::min(std::ldexp(scale, exponent), std::max(latest, scale)),
              overflows ? 2 : least_extrapolating_span);
  if (request.starts.front() < side.clear_of_head()) return {};
  const double clean = std::min(2 * scale, request.limit);
  request.noise.floor = noise_floor(store, side, c, clean, noise_step * clean);
  if (side.far.reason == Reason::untrusted) {
    request.noise.floor = std::max(
        request.noise.floor,
        ripple(store, side, c, {std::max(clean, 2 * side.clear_of_head()), request.limit}));
  }
  if (request.extrapolates && side.far.noise.empty()) {
    // Before it overflows, a factor such as exp(x) has a rounding that grows with x.
    const double last_noise =
        noise_floor(store, side, c, request.limit, noise_step * request.limit);
    if (last_noise > 2 * request.noise.floor)
      request.noise.growth = {{request.limit / 2, request.limit}, {last_noise, 2 * last_noise}};
  }
  const std::size_t last = side.samples() - 1;
  const double slope = side.exponent(last, c).real(), earlier = side.exponent(last - 1, c).real();
  if (!std::isfinite(slope + earlier)) return {};
  request.seeds = {{.exponent = store.parts() == 2 ? side.exponent(last, c) : slope}};
  std::optional<FittedExpansion> power = find_expansion(store, side, request);
  if (power && request.rate(*power).is_ideal()) return power;
  if (!request.extrapolates || !tail.may_be_damped ||
      !(slope < std::min(earlier, steepest_power / 8)))
    return power;
  // The slope of log|f| against log d is exponent − damping·d.
  const auto middle = [&](std::size_t sample) {
    const double a = side.distances[sample - 1], b = side.distances[sample];
    return (b - a) / std::log(b / a);
  };
  const double damping = (earlier - slope) / (middle(last) - middle(last - 1));
  const double exponent = slope + damping * middle(last);
  request.seeds = {{.damping = damping, .exponent = std::nearbyint(2 * exponent) / 2}};
  const std::optional<FittedExpansion> damped = find_expansion(store, side, request);
  if (!damped || !(damped->expansion.terms[0].damping > 0)) return power;
  return !power || request.rate(*damped).excess < request.rate(*power).excess ? damped : power;
}

// The data go as far out as they tell anything.
std::optional<FittedExpansion> find_wave_expansion(Store& store, const Side& side, const End& end,
                                                   const TailRequest& tail,
                                                   const Spectrum& spectrum) {
  ExpansionRequest request = basic_request(side, end, tail);
  double fastest = 0, closest = infinity;
  for (const Term& line : spectrum.lines) {
    fastest = std::max(fastest, std::abs(line.wavenumber));
    if (line.wavenumber != 0 && store.parts() == 1)
      closest = std::min(closest, 2 * line.wavenumber);
    for (const Term& other : spectrum.lines) {
      if (&other != &line)
        closest = std::min(closest, std::abs(other.wavenumber - line.wavenumber));
    }
  }
  if (fastest == 0) return find_plain_expansion(store, side, end, tail);
  request.noise.wavenumber = fastest * (2 * store.roundoff() / eps);
  request.limit = std::min(request.limit, largest_phase_noise / (eps * request.noise.wavenumber));
  request.extrapolates &= request.limit == side.far.distance;
  request.is_thorough = tail.from > 0 || request.extrapolates;
  request.seeds = spectrum.lines;
  request.seed_reach = spectrum.reach;
  const double farthest =
      tail.from > 0 ? 64 * std::max(tail.from, nearest_start_radians / std::min(closest, fastest))
                    : std::clamp(4 * end.scale, farthest_start_radians / fastest,
                                 4 * farthest_start_radians / fastest);
  // A fit takes a time like the cube of the number of waves, so many waves get few fits.
  const bool is_crowded = spectrum.lines.size() > few_waves;
  const double nearest =
      is_crowded ? farthest / 4
                 : std::min(nearest_start_radians / std::min(closest, fastest), farthest / 16);
  for (double start =
           nearest_start(side, std::max(std::min(nearest, request.limit / 16), tail.from));
       start < 2 * farthest; start *= 2) {
    add_start(request, start);
  }
  if (request.starts.empty() || request.starts.front() < side.clear_of_head()) return {};
  const double clean = std::min(2 * request.starts.front(), request.limit);
  // With the nearest power of two, the components share the points.
  const double step = noise_step_radians / power_of_two_below(std::numbers::sqrt2 * fastest);
  request.noise.floor = noise_floor(store, side, tail.component, clean, step);
  // Harmonics that fade into the noise of the spectrum go on below it.
  if (is_crowded && spectrum.faintest < faded_harmonic) request.noise.floor += spectrum.faintest;

  std::optional<FittedExpansion> fitted = find_expansion(store, side, request);
  if (fitted || !request.extrapolates || !tail.may_be_damped) return fitted;
  // The exponents came from the heights at 0.35 and at 0.7 of the limit.
  for (Term& seed : request.seeds) {
    seed.damping = -std::log(2.0) * std::exchange(seed.exponent, 0).real() / (0.35 * request.limit);
    if (!(seed.damping > 0)) return {};
  }
  fitted = find_expansion(store, side, request);
  const auto is_damped = [](const Term& term) { return term.damping > 0; };
  return fitted && std::ranges::all_of(fitted->expansion.terms, is_damped) ? fitted : std::nullopt;
}

}  // namespace

std::optional<FittedExpansion> find_tail_expansion(Store& store, const Side& side, const End& end,
                                                   const Spectrum& spectrum,
                                                   const TailRequest& tail) {
  if (spectrum.lines.size() > most_waves) return {};
  return find_wave_expansion(store, side, end, tail, spectrum);
}

}  // namespace trigquad::detail::approx
