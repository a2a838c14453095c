// Where a formula loses its digits, or sinks into a floor.

#include <algorithm>
#include <cmath>

#include "approx/noise.hpp"
#include "approx/soundness.hpp"

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

// Fewer than the first are what any smooth function has. The second take a wave or noise.
constexpr std::size_t fewest_irregular_rungs = 3, fewest_wavering_rungs = 6;
// Noise that grows like x takes this many doublings from rounding to where the rungs show it.
constexpr std::size_t ramp_reach = 40;
// Of log|f|, from one rung to the next: a smaller bend may be rounding.
constexpr double least_bend = 1e-6;
// Below this part of the peak of x·|f|, nothing that f does matters.
constexpr double insignificant = 1e-16;

bool lingers(const Ray& ray, std::size_t c) {
  // Rubbish may be exactly 0 at most rungs.
  constexpr std::ptrdiff_t innermost = 24;
  const bool is_patchy =
      ray.size(0, c) == 0 || ray.size(std::min<std::size_t>(1, ray.rungs() - 1), c) == 0;
  const double ends = std::max(ray.peak(c, 0, is_patchy ? innermost : 1),
                               ray.is_infinite() ? ray.peak(c, std::ssize(ray.distances) - 4) : 0);
  return ends > insignificant * ray.peak(c);
}

// The rungs near those at which some component is irregular, or ends abruptly.
std::vector<std::size_t> suspect_rungs(const Ray& ray, bool thrifty) {
  std::size_t first = ray.rungs(), last = 0;
  for (std::size_t c = 0; c < ray.components; ++c) {
    // If x·|f| does not fall towards an end, its peak may itself be rubbish.
    const bool unbounded = lingers(ray, c);
    if (thrifty && !unbounded) continue;
    // Beside a pole, a part of f may rot without a trace in the rungs, and still spoil the law.
    if (!thrifty && ray.knot == 0 && ray.inner_power(c) <= least_power)
      first = 0, last = std::max(last, ray.rungs() / 2);
    const double level = unbounded ? 0 : insignificant * ray.peak(c);
    const std::vector<bool> irregular = irregular_rungs(ray, c);
    std::size_t count = 0, begin = ray.rungs(), end = 0;
    for (std::size_t rung = 1; rung < ray.rungs(); ++rung) {
      const bool drops = (ray.size(rung, c) == 0) != (ray.size(rung - 1, c) == 0);
      if (!(drops || irregular[rung])) continue;
      if (!(std::max(ray.density(rung, c), ray.density(rung - 1, c)) > level)) continue;
      count += drops ? fewest_irregular_rungs : 1;
      begin = std::min(begin, rung), end = rung;
    }
    if (count >= fewest_irregular_rungs) first = std::min(first, begin), last = std::max(last, end);
  }
  std::vector<std::size_t> rungs;
  if (first > last) return rungs;
  const auto [least, most] = measurable_range(ray, plain_steps);
  for (std::size_t rung = first - std::min(first, ramp_reach);
       rung < std::min(ray.rungs(), last + ramp_reach); ++rung) {
    const auto sizes = std::span(ray.sizes).subspan(rung * ray.components, ray.components);
    const double distance = ray.distances[rung];
    if (least < distance && distance < most && std::ranges::max(sizes) > 0) rungs.push_back(rung);
  }
  return rungs;
}

// Whether these rungs lie on one power law, in every component.
bool is_plain_power(const Ray& ray, std::size_t begin, std::size_t end) {
  for (std::size_t rung = begin + 2; rung < end; ++rung) {
    for (std::size_t c = 0; c < ray.components; ++c) {
      const bool has_values =
          ray.size(rung, c) > 0 && ray.size(rung - 1, c) > 0 && ray.size(rung - 2, c) > 0;
      if (has_values && !ray.follows_power(c, rung, 0.05)) return false;
    }
  }
  return true;
}

// Two waves that cancel, as in cos √(x² + 1) − cos x, lose their digits with those of their phases.
// The plain steps are too wide to see that noise.
std::vector<Ramp> ramps_of_cancelling_waves(Store& store, const Ray& ray) {
  // The phase of any wave has a noise that grows like x, so this must be faster.
  constexpr double least_growth = 1.5;
  // The finer steps see through the waves for about so many doublings.
  constexpr std::size_t reach = 18;
  const auto [least, most] = measurable_range(ray, steps_for_waves);
  std::vector<std::size_t> rungs;
  for (std::size_t c = 0; c < ray.components && rungs.empty(); ++c) {
    const std::vector<bool> irregular = irregular_rungs(ray, c);
    const auto sound = irregular.begin() + std::ptrdiff_t(ray.rung_at(least));
    if (std::count(sound, irregular.end(), true) < std::ptrdiff_t(fewest_wavering_rungs)) continue;
    const auto first = std::size_t(std::find(sound, irregular.end(), true) - irregular.begin());
    for (std::size_t rung = first; rung < std::min(first + reach, ray.rung_at(most)); ++rung)
      rungs.push_back(rung);
  }
  std::vector<Ramp> ramps = find_ramps(store, ray, rungs, steps_for_waves);
  std::erase_if(ramps, [](Ramp ramp) { return ramp.power < least_growth || ramp.explodes(); });
  return ramps;
}

void limit_by_ramps(Ray& ray, std::span<const Ramp> ramps) {
  Limit near = ray.near, far = ray.far;
  for (const Ramp ramp : ramps) {
    const double distance = ramp.distance_at(useless_noise);
    if (ramp.power > 0 && distance < far.distance && ray.is_infinite())
      far = {distance, Reason::noise, 0, ramp};
  }
  for (const Ramp ramp : ramps) {
    const double distance = ramp.distance_at(useless_noise);
    // A fading wave looks like noise once it is too fast for both steps. Beyond it f has no scale.
    const std::size_t end = far.distance > distance ? ray.rung_at(far.distance) : ray.rungs();
    const bool is_wave =
        ray.is_infinite() && !ramp.explodes() && is_plain_power(ray, ray.rung_at(distance), end);
    // Beside a knot other than 0, the rounding of x itself is a ramp, which laws allow for.
    const bool is_rounding_of_x = ramp.collapse < 4 * ulp(ray.knot) && ramp.power > -1.2;
    if (ramp.power < 0 && !is_wave && !is_rounding_of_x && distance > near.distance)
      near = {distance, Reason::noise, 0, ramp};
  }
  // Ramps that rise towards each other have a false plateau on one side, as c/(1 − c) is −1 where c
  // is rubbish. If neither side is a plain power, they are a noisy place in the middle.
  if (far.distance <= near.distance) {
    const bool is_inner_false = is_plain_power(ray, 0, ray.rung_at(far.distance));
    if (is_inner_false == is_plain_power(ray, ray.rung_at(near.distance), ray.rungs())) return;
    (is_inner_false ? far : near) = is_inner_false ? ray.far : ray.near;
  }
  if (!(8 * near.distance < std::min(far.distance, ray.length))) return;
  ray.near = near, ray.far = far;
  ray.trim();
}

}  // namespace

std::vector<bool> irregular_rungs(const Ray& ray, std::size_t c) {
  std::vector<bool> irregular(ray.rungs());
  int last_bend = 0;
  for (std::size_t rung = 1; rung + 1 < ray.rungs(); ++rung) {
    const double size = ray.size(rung, c);
    const double before = ray.size(rung - 1, c), after = ray.size(rung + 1, c);
    if (!(before > 0 && size > 0 && after > 0)) continue;
    const Complex a = ray.value(rung - 1, c) / before, b = ray.value(rung, c) / size;
    irregular[rung] = turns_unevenly(a, b, ray.value(rung + 1, c) / after);
    const double spacing = ray.distances[rung + 1] / ray.distances[rung] *
                           (ray.distances[rung - 1] / ray.distances[rung]);
    const double bend = after / size * (before / size) - 1;
    if (std::abs(spacing - 1) > least_bend / 64 || std::abs(bend) < least_bend ||
        std::abs(bend) < noise_margin * ray.noise_at(ray.distances[rung]))
      continue;
    if (last_bend * bend < 0) irregular[rung] = true;
    last_bend = bend > 0 ? 1 : -1;
  }
  return irregular;
}

void limit_by_noise(Store& store, Ray& ray, bool thrifty) {
  std::vector<std::size_t> rungs = suspect_rungs(ray, thrifty);
  // Endless waves would pass for noise, so they are looked for first.
  if (thrifty || !rungs.empty()) limit_by_swing(store, ray);
  if (ray.swing) rungs = suspect_rungs(ray, thrifty);
  if (rungs.empty() || noise_cost * rungs.size() > store.remaining() / 4) return;
  limit_by_ramps(ray, find_ramps(store, ray, rungs, plain_steps));
  if (ray.is_infinite() && ray.far.reason != Reason::noise)
    limit_by_ramps(ray, ramps_of_cancelling_waves(store, ray));
}

void limit_by_floor(Ray& ray) {
  constexpr double highest_floor = 1e-13, flatness = 8;
  constexpr std::size_t far_rungs = 12;
  if (!ray.is_infinite() || ray.far.reason != Reason::none || ray.rungs() < 3 * far_rungs) return;
  for (std::size_t c = 0; c < ray.components; ++c) {
    double floor = 0, top = 0;
    for (std::size_t j = 1; j <= far_rungs; ++j)
      floor = std::max(floor, ray.size(ray.rungs() - j, c));
    std::size_t first = ray.rungs();
    while (floor > 0 && first > 0 && ray.size(first - 1, c) <= flatness * floor) --first;
    if (first < 2 || first + 3 * far_rungs > ray.rungs()) continue;
    for (std::size_t rung = 0; rung < first; ++rung) {
      // f may be singular at the knot, so its height is taken where x·|f| is within its scale.
      if (ray.density(rung, c) >= ray.peak(c, 0, std::ptrdiff_t(first))) top = ray.size(rung, c);
    }
    if (floor > highest_floor * top) continue;
    const double last = ray.size(first - 1, c), power = std::log2(ray.size(first - 2, c) / last);
    const Ramp ramp{ray.distances[first - 1] * std::pow(last / floor, 1 / power), power};
    // A power law that sinks slowly into the floor is sound only well before it.
    const bool is_steep = last * useless_noise > floor;
    const double distance = is_steep ? ray.distances[first] : ramp.distance_at(useless_noise);
    if (power > 0 && distance < ray.far.distance) ray.far = {distance, Reason::noise, 0, ramp};
  }
  ray.trim();
}

bool is_contradicted(const Known& known, const Ray& ray, std::size_t c, const Law& law,
                     double allowed) {
  constexpr double explained = 300, power_margin = 0.2;
  const bool outward = law.outward;
  const Limit& limit = outward ? ray.far : ray.near;
  // Rubbish that explodes can have any size.
  if (limit.reason != Reason::noise || limit.ramp.explodes() || ray.rungs() < 2) return false;
  const std::size_t last = outward ? ray.rungs() - 1 : 0, inner = outward ? last - 1 : 1;
  // A rung may lie anywhere on a wave, so then the law knows the size of f better.
  const bool has_waves =
      std::ranges::count(law.terms, 0.0, &Term::wavenumber) < std::ssize(law.terms);
  const auto size = [&](std::size_t rung) {
    return has_waves ? law.envelope(ray.distances[rung]) : ray.size(rung, c);
  };
  const double slope =
      std::log(size(last) / size(inner)) / std::log(ray.distances[last] / ray.distances[inner]);
  const double direction = outward ? 1 : -1;
  const double growth = std::fmax(direction * (limit.ramp.power + slope), 0) + power_margin;
  const double noise =
      std::max(size(last), size(inner) * eps) * std::max(limit.ramp.at(ray.distances[last]), eps);
  const auto [begin, end] =
      known.between(ray.place(limit.distance), ray.place(outward ? infinity : 0));
  for (std::size_t j = begin; j < end; ++j) {
    const double distance = ray.distance(known.x[j]);
    const double bound =
        explained * noise * std::pow(distance / ray.distances[last], direction * growth);
    if (known.sizes_of(c)[j] <= bound) continue;
    const double off = std::abs(known.value(c, j) - law(distance));
    if (off > bound && off * distance > allowed) return true;
  }
  return false;
}

}  // namespace trigquad::detail::approx
