#include "approx/tail_law.hpp"

#include <algorithm>
#include <cmath>

#include "approx/closing.hpp"
#include "approx/doubt.hpp"

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

// Past this many radians of rounding in a phase, there is nothing left to learn.
constexpr double largest_phase_noise = 1e-3;
// Up to this many, a law's data are enough to tell the waves apart, and panels are cheap.
constexpr double nearest_start_radians = 12, farthest_start_radians = 0x1p13;
// Without waves, a law may begin at these powers of two times the scale.
constexpr int start_exponents[] = {0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64};
constexpr double noise_step = 1.618034 * 0x1p-16, noise_step_radians = 1.618034 * 0x1p-11;
constexpr int most_magnifications = 2;
constexpr double faded_harmonic = 1e-10;
// An exponent this steep at the limit is more likely a damping.
constexpr double steepest_power = -2.5;
// A change is abrupt if the misfit grows by this factor within a doubling.
constexpr double abrupt = 1e4;

void add_start(LawRequest& request, double start, double least_span = least_extrapolating_span) {
  const double checked = request.noise.wavenumber > 0 ? least_span_of_waves : least_checked_span;
  const double farthest =
      power_of_two_below(request.limit / (request.extrapolates ? least_span : checked));
  start = std::min(start, farthest);
  if (request.starts.empty() || start > request.starts.back()) request.starts.push_back(start);
}

LawRequest basic_request(const Ray& ray, const End& end, const TailRequest& tail) {
  LawRequest request{tail.component,
                     true,
                     ray.far.distance,
                     ray.far.reason != Reason::none,
                     {},
                     {},
                     infinity,
                     {},
                     {}};
  request.noise.ramp = ray.far.ramp;
  request.score = [&end, allowed = tail.allowed](const FittedLaw& fitted) {
    return score(fitted, end, allowed);
  };
  return request;
}

// No law begins where f is not yet sound, or where doubles are too coarse for its distances.
double nearest_start(const Ray& ray, double wanted) {
  return power_of_two_above(std::max({wanted, 4 * ray.clear_of_head(), std::abs(ray.knot) / 16}));
}

std::optional<FittedLaw> find_plain_law(Store& store, const Ray& ray, const End& end,
                                        const TailRequest& tail) {
  LawRequest request = basic_request(ray, end, tail);
  const std::size_t c = tail.component;
  if (ray.rungs() < 3) return {};
  const double scale = nearest_start(ray, std::min(end.scale, request.limit / 32));
  // A true law holds from a few scales on. One that needs a late start and has few data then is
  // more likely bending to a term that it lacks. But a formula that overflows has an exponential
  // in it, whose terms no law has and which take some tens of scales to fade.
  const bool overflows = ray.far.reason == Reason::fault;
  const double least_span = overflows ? 8 : 32;
  const double latest =
      request.extrapolates ? power_of_two_below(std::max(8 * end.scale, request.limit / least_span))
                           : infinity;
  for (const int exponent : start_exponents)
    add_start(request, std::min(std::ldexp(scale, exponent), std::max(latest, scale)),
              overflows ? 2 : least_extrapolating_span);
  if (request.starts.front() < ray.clear_of_head()) return {};
  const double clean = std::min(2 * scale, request.limit);
  request.noise.floor = noise_floor(store, ray, c, clean, noise_step * clean);
  if (ray.far.reason == Reason::untrusted) {
    request.noise.floor =
        std::max(request.noise.floor,
                 ripple(store, ray, c, {std::max(clean, 2 * ray.clear_of_head()), request.limit}));
  }
  if (request.extrapolates && ray.far.ramp.power == 0) {
    // Before it overflows, a factor such as exp(x) has a rounding that grows with x.
    const double last_noise = noise_floor(store, ray, c, request.limit, noise_step * request.limit);
    if (last_noise > 2 * request.noise.floor)
      request.noise.ramp = {request.limit / (2 * last_noise), 1};
  }
  const std::size_t last = ray.rungs() - 1;
  const double slope = ray.exponent(last, c).real(), earlier = ray.exponent(last - 1, c).real();
  if (!std::isfinite(slope + earlier)) return {};
  request.seeds = {{.exponent = store.parts() == 2 ? ray.exponent(last, c) : slope}};
  std::optional<FittedLaw> power = find_law(store, ray, request);
  if (power && request.score(*power) < 1) return power;
  if (!request.extrapolates || !tail.may_be_damped ||
      !(slope < std::min(earlier, steepest_power / 8)))
    return power;
  // The slope of log|f| against log d is exponent − damping·d.
  const auto middle = [&](std::size_t rung) {
    const double a = ray.distances[rung - 1], b = ray.distances[rung];
    return (b - a) / std::log(b / a);
  };
  const double damping = (earlier - slope) / (middle(last) - middle(last - 1));
  const double exponent = slope + damping * middle(last);
  request.seeds = {{.damping = damping, .exponent = std::nearbyint(2 * exponent) / 2}};
  const std::optional<FittedLaw> damped = find_law(store, ray, request);
  if (!damped || !(damped->law.terms[0].damping > 0)) return power;
  return !power || request.score(*damped) < request.score(*power) ? damped : power;
}

// With the data ending at `limit`, or as far out as they tell anything.
std::optional<FittedLaw> find_wave_law(Store& store, const Ray& ray, const End& end,
                                       const TailRequest& tail, const Spectrum& spectrum,
                                       double limit) {
  LawRequest request = basic_request(ray, end, tail);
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
  if (fastest == 0) return find_plain_law(store, ray, end, tail);
  request.noise.wavenumber = fastest * (2 * store.roundoff() / eps);
  request.limit =
      std::min({request.limit, largest_phase_noise / (eps * request.noise.wavenumber), limit});
  request.extrapolates &= request.limit == ray.far.distance;
  request.seeds = spectrum.lines;
  request.seed_reach = spectrum.reach;
  const double farthest = std::max(farthest_start_radians / fastest, 4 * end.scale);
  // A fit takes a time like the cube of the number of waves, so many waves get few fits.
  const bool is_crowded = spectrum.lines.size() > few_waves;
  const double nearest =
      is_crowded ? farthest / 4
                 : std::min(nearest_start_radians / std::min(closest, fastest), farthest / 16);
  for (double start = nearest_start(ray, std::min(nearest, request.limit / 16));
       start < 2 * farthest; start *= 2) {
    add_start(request, start);
  }
  if (request.starts.empty() || request.starts.front() < ray.clear_of_head()) return {};
  const double clean = std::min(2 * request.starts.front(), request.limit);
  request.noise.floor =
      noise_floor(store, ray, tail.component, clean, noise_step_radians / fastest);
  // Harmonics that fade into the noise of the spectrum go on below it.
  if (is_crowded && spectrum.faintest < faded_harmonic) request.noise.floor += spectrum.faintest;

  std::optional<FittedLaw> fitted = find_law(store, ray, request);
  if (fitted || !request.extrapolates || !tail.may_be_damped) return fitted;
  // The exponents came from the heights at 0.35 and at 0.7 of the limit.
  for (Term& seed : request.seeds) {
    seed.damping = -std::log(2.0) * std::exchange(seed.exponent, 0).real() / (0.35 * request.limit);
    if (!(seed.damping > 0)) return {};
  }
  fitted = find_law(store, ray, request);
  const auto is_damped = [](const Term& term) { return term.damping > 0; };
  return fitted && std::ranges::all_of(fitted->law.terms, is_damped) ? fitted : std::nullopt;
}

}  // namespace

std::optional<FittedLaw> find_tail_law(Store& store, const Ray& ray, const End& end,
                                       const TailRequest& tail) {
  if (!tail.oscillation) return find_plain_law(store, ray, end, tail);
  std::pair<std::size_t, bool> tried;
  for (int level = 0; level <= most_magnifications && tail.oscillation->chirp == 0; ++level) {
    const Spectrum spectrum = find_waves(store, ray, tail.component, *tail.oscillation, level);
    if (spectrum.lines.empty() || spectrum.lines.size() > most_waves) break;
    // A closer look helps if it splits a line, or shows that the one at 0 is a slow wave.
    const std::pair seen(spectrum.lines.size(),
                         std::ranges::count(spectrum.lines, 0.0, &Term::wavenumber) == 0);
    if (std::exchange(tried, seen) >= seen) continue;
    if (auto fitted = find_wave_law(store, ray, end, tail, spectrum, infinity)) return fitted;
  }
  // The waves may be no more than the ripple of an interpolated table.
  return ray.far.reason == Reason::untrusted ? find_plain_law(store, ray, end, tail) : std::nullopt;
}

void check_no_abrupt_change(Store& store, const Ray& ray, std::size_t c, double edge,
                            const std::optional<Oscillation>& oscillation, double allowed) {
  if (!oscillation) return;
  // A step of height h in an amplitude costs h/ν at the distance ν from the wave's frequency.
  const auto check = [&](std::size_t rung, double height) {
    const double clearance = 0.01 * oscillation->wavenumber_at(ray.distances[rung]);
    if (height / clearance > allowed)
      throw Hopeless{{Cause::tail_changes, ray.place(ray.distances[rung])}};
  };
  // The envelope must not drop or leap, whether or not f follows a law.
  constexpr std::ptrdiff_t span = 3;
  for (std::size_t rung = ray.rung_at(edge); rung + span < ray.rungs(); ++rung) {
    const auto at = std::ptrdiff_t(rung);
    const double before = ray.peak(c, at - span, at), after = ray.peak(c, at, at + span);
    const bool is_cut_off =
        after == 0 && ray.density(rung - 1, c) * abrupt > ray.peak(c, at - 4 * span, at);
    if (is_cut_off || after > abrupt * abrupt * before)
      check(rung, std::max(before, after) / ray.distances[rung]);
  }
  if (oscillation->chirp != 0) return;
  const Spectrum spectrum = find_waves(store, ray, c, *oscillation, 0);
  if (spectrum.lines.empty() || spectrum.lines.size() > 2 * few_waves) return;
  const End end{.outward = true, .knot = ray.knot, .sign = ray.sign, .scale = edge / 0x1p12};
  const auto fitted =
      find_wave_law(store, ray, end, {c, oscillation, infinity, false}, spectrum, edge);
  if (!fitted) return;
  double earlier = 1;
  for (std::size_t rung = ray.rung_at(edge); rung < ray.rungs(); ++rung) {
    const double distance = ray.distances[rung];
    const double residual = std::abs(ray.value(rung, c) - fitted->law(distance));
    const double misfit = residual / (fitted->law.envelope(distance) * fitted->noise.at(distance));
    if (misfit > abrupt * earlier) check(rung, residual);
    earlier = std::max(earlier, misfit);
  }
}

}  // namespace trigquad::detail::approx
