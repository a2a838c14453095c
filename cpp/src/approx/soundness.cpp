#include "approx/soundness.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

// Noise is measured by the fifth differences of this many values, which amplify it by about 16.
constexpr std::size_t sliver = 8, noise_order = 5;
constexpr double difference_gain = 16;
// Steps relative to the distance. Noise is the same at both, and a wave is smooth at the finer.
// They are no powers of two, at which every value would be rounded alike.
constexpr double coarse_step = 1.618034 * 0x1p-13, fine_step = 1.414214 * 0x1p-19;
constexpr double same_noise = 30;
// Relative noise below the first is mere rounding. Above the second, f is of no use.
constexpr double least_noise = 2e-13, useless_noise = 1e-5;
// A ramp has at least this many noisy rungs, with gaps of at most this many, and rises this much.
constexpr std::size_t fewest_noisy_rungs = 3, widest_gap = 4;
constexpr double least_rise = 30;
// Noise that grows like x takes this many doublings from rounding to where the rungs show it.
constexpr std::size_t ramp_reach = 40;
// Of log|f|, from one rung to the next: a smaller bend may be rounding.
constexpr double least_bend = 1e-6;

// Below this part of the peak of x·|f|, nothing that f does matters.
constexpr double insignificant = 1e-16;
constexpr std::size_t probes_before_fault = 24;

bool is_finite(Complex value) { return std::isfinite(value.real() + value.imag()); }

struct Noisy {
  std::size_t rung;
  double log_distance, log_noise;
};

// The line through the noise of these rungs, or no ramp if it hardly rises or scatters too much.
Ramp fit_ramp(std::span<const Noisy> run) {
  if (run.size() < fewest_noisy_rungs) return {};
  double mean_x = 0, mean_y = 0, xx = 0, xy = 0, yy = 0;
  for (const Noisy& point : run) {
    mean_x += point.log_distance / double(run.size());
    mean_y += point.log_noise / double(run.size());
  }
  for (const Noisy& point : run) {
    const double x = point.log_distance - mean_x, y = point.log_noise - mean_y;
    xx += x * x, xy += x * y, yy += y * y;
  }
  constexpr double least_correlation = 0.8, least_slope = 0.15;
  const double slope = xy / xx, span = run.back().log_distance - run.front().log_distance;
  if (std::abs(slope) * span < std::log(least_rise) || std::abs(slope) < least_slope ||
      std::abs(xy) < least_correlation * std::sqrt(xx * yy)) {
    return {};
  }
  return {std::exp(mean_x - mean_y / slope), slope};
}

bool lingers(const Ray& ray, std::size_t c) {
  const double ends = std::max(ray.density(0, c),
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
      count += drops ? fewest_noisy_rungs : 1;
      begin = std::min(begin, rung), end = rung;
    }
    if (count >= fewest_noisy_rungs) first = std::min(first, begin), last = std::max(last, end);
  }
  std::vector<std::size_t> rungs;
  if (first > last) return rungs;
  const double least = 16 * ulp(ray.knot) / fine_step;
  const double most = std::min(ray.length, ray.far.distance) * (1 - 2 * sliver * coarse_step);
  for (std::size_t rung = first - std::min(first, ramp_reach);
       rung < std::min(ray.rungs(), last + ramp_reach); ++rung) {
    const auto sizes = std::span(ray.sizes).subspan(rung * ray.components, ray.components);
    const double distance = ray.distances[rung];
    if (least < distance && distance < most && std::ranges::max(sizes) > 0) rungs.push_back(rung);
  }
  return rungs;
}

// The ramps of one component, given its noise at the coarse and at the fine step, by turns.
std::vector<Ramp> find_ramps(const Ray& ray, std::size_t c, std::span<const std::size_t> rungs,
                             std::span<const double> noise, double floor) {
  std::vector<Ramp> ramps;
  std::vector<Noisy> run;
  const auto close_run = [&] {
    if (const Ramp ramp = fit_ramp(run); ramp.power != 0) ramps.push_back(ramp);
    run.clear();
  };
  for (std::size_t j = 0; j < rungs.size(); ++j) {
    const std::size_t rung = rungs[j];
    const double size = ray.size(rung, c);
    const double coarse = noise[2 * j * ray.components + c] / size;
    const double fine = noise[(2 * j + 1) * ray.components + c] / size;
    // The roundings in a sliver may happen to lie on a line, so the larger counts.
    const double level = std::max(coarse, fine);
    if (!(floor < level && level < useless_noise && fine * same_noise > coarse)) continue;
    if (!run.empty() && rung > run.back().rung + widest_gap) close_run();
    run.push_back({rung, std::log(ray.distances[rung]), std::log(level)});
  }
  close_run();
  return ramps;
}

bool rung_is_finite(const Ray& ray, std::size_t rung) {
  const auto values = std::span(ray.values).subspan(rung * ray.components, ray.components);
  return std::ranges::all_of(values, is_finite);
}

// Whether the component falls or grows by the same factor at each of the rungs up to this one.
bool follows_power(const Ray& ray, std::size_t c, std::size_t rung, double within) {
  if (rung < 2 || !(ray.size(rung - 2, c) > 0)) return false;
  return std::abs((ray.exponent(rung, c) - ray.exponent(rung - 1, c)).real()) < within;
}

// Whether these rungs lie on one power law, in every component.
bool is_plain_power(const Ray& ray, std::size_t begin, std::size_t end) {
  for (std::size_t rung = begin + 2; rung < end; ++rung) {
    for (std::size_t c = 0; c < ray.components; ++c) {
      const bool has_values =
          ray.size(rung, c) > 0 && ray.size(rung - 1, c) > 0 && ray.size(rung - 2, c) > 0;
      if (has_values && !follows_power(ray, c, rung, 0.05)) return false;
    }
  }
  return true;
}

bool overflows_at(Store& store, const Ray& ray, std::size_t rung) {
  const double beside = ray.place(ray.distances[rung] * (1 - coarse_step));
  store.add({&beside, 1});
  return store.last_call_overflowed();
}

// A power law that drops to zero has underflowed, or has a denominator that overflowed.
void limit_by_false_zeros(Store& store, Ray& ray) {
  // Beyond this, nobody means a function to be cut off.
  constexpr double absurd_distance = 0x1p50, lingering = 1e-2;
  const bool is_single = store.roundoff() > eps;
  const double underflow = is_single ? 1e-34 : 1e-300;
  for (std::size_t c = 0; c < ray.components; ++c) {
    std::size_t end = ray.rungs();
    while (end > 0 && ray.size(end - 1, c) < underflow) --end;
    if (end == 0 || end == ray.rungs()) continue;
    const bool is_far = ray.distances[end] > absurd_distance;
    const auto last = std::ptrdiff_t(end);
    const bool is_decay =
        ray.peak(c, last - 24, last - 12) < lingering * ray.peak(c, last - 12, last) &&
        !follows_power(ray, c, end - 1, 1e-3);
    // The envelope of a wave that has sunk into the rounding of a sum, as Si(x) − π/2 does.
    const bool lingered =
        is_far && ray.peak(c, last - 2, last) > lingering * ray.peak(c, last - 24, last - 12);
    if (!lingered && !follows_power(ray, c, end - 1, is_far ? 1e-3 : 0.05)) continue;
    if ((is_far && !is_decay) || ray.size(end, c) > 0 ||
        (store.ever_overflowed() && overflows_at(store, ray, end) &&
         !overflows_at(store, ray, end - 1))) {
      ray.far = {std::min(ray.far.distance, ray.distances[end - 1]), Reason::vanishes};
    }
  }
}

// Moves the far limit from the last finite rung up to just before the fault.
void approach_fault(Store& store, Ray& ray) {
  const double from = ray.far.distance, ratio = ray.distance(ray.far.fault) / from;
  std::vector<double> points;
  for (std::size_t j = 1; j < probes_before_fault; ++j) {
    points.push_back(ray.place(from * std::pow(ratio, double(j) / probes_before_fault)));
  }
  const std::vector<std::size_t> indices = store.at(points);
  std::size_t finite = 0;
  while (finite < points.size() && store.known().is_finite(indices[finite])) ++finite;
  if (finite < points.size()) ray.far.fault = points[finite];
  // The last finite values may already have lost digits to underflow.
  if (finite > 1) ray.far.distance = ray.distance(points[finite - 2]);
}

}  // namespace

std::vector<double> measure_noise(Store& store, std::span<const double> places,
                                  std::span<const double> steps) {
  std::vector<double> points;
  for (std::size_t i = 0; i < places.size(); ++i) {
    // A whole number of doubles, so that the points are evenly spaced.
    const double grain = 2 * ulp(places[i]), step = std::nearbyint(steps[i] / grain) * grain;
    const double start = std::nearbyint(places[i] / grain) * grain;
    for (std::size_t j = 0; j < sliver; ++j) points.push_back(start + double(j) * step);
  }
  const std::vector<std::size_t> indices = store.at(points);
  const Known known = store.known();
  std::vector<double> noise;
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (std::size_t c = 0; c < known.components; ++c) {
      Complex values[sliver];
      for (std::size_t j = 0; j < sliver; ++j) values[j] = known.value(c, indices[i * sliver + j]);
      for (std::size_t order = 1; order <= noise_order; ++order) {
        for (std::size_t j = 0; j + order < sliver; ++j) values[j] = values[j + 1] - values[j];
      }
      double sum = 0;
      for (std::size_t j = 0; j + noise_order < sliver; ++j) {
        sum += std::abs(values[j].real()) + std::abs(values[j].imag());
      }
      noise.push_back(sum / (difference_gain * (sliver - noise_order)));
    }
  }
  return noise;
}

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
  const std::vector<std::size_t> rungs = suspect_rungs(ray, thrifty);
  if (rungs.empty() || 2 * sliver * rungs.size() > store.remaining() / 4) return;
  std::vector<double> places, steps;
  for (const std::size_t rung : rungs) {
    for (const double step : {coarse_step, fine_step}) {
      places.push_back(ray.place(ray.distances[rung]));
      steps.push_back(ray.sign * step * ray.distances[rung]);
    }
  }
  const std::vector<double> noise = measure_noise(store, places, steps);
  const double floor = least_noise * (2 * store.roundoff() / eps);
  Limit near = ray.near, far = ray.far;
  for (std::size_t c = 0; c < ray.components; ++c) {
    for (const Ramp ramp : find_ramps(ray, c, rungs, noise, floor)) {
      const double distance = ramp.collapse * std::pow(useless_noise, 1 / ramp.power);
      const Limit limit{distance, Reason::noise, 0, ramp};
      // A fading wave looks like noise once it is too fast for both steps. Beyond it f has no
      // scale.
      const bool is_wave =
          ray.is_infinite() && is_plain_power(ray, ray.rung_at(distance), ray.rungs());
      if (ramp.power < 0 && !is_wave && distance > near.distance) near = limit;
      if (ramp.power > 0 && distance < far.distance && ray.is_infinite()) far = limit;
    }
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
    const double distance =
        is_steep ? ray.distances[first] : ramp.collapse * std::pow(useless_noise, 1 / power);
    if (power > 0 && distance < ray.far.distance) ray.far = {distance, Reason::noise, 0, ramp};
  }
  ray.trim();
}

bool is_contradicted(const Known& known, const Ray& ray, bool outward, std::size_t c,
                     const std::function<Complex(double)>& law, double allowed) {
  constexpr double explained = 300, power_margin = 0.2;
  const Limit& limit = outward ? ray.far : ray.near;
  if (limit.reason != Reason::noise || ray.rungs() < 2) return false;
  const std::size_t last = outward ? ray.rungs() - 1 : 0, inner = outward ? last - 1 : 1;
  const double slope = ray.exponent(std::max(last, inner), c).real();
  const double direction = outward ? 1 : -1;
  const double growth = std::fmax(direction * (limit.ramp.power + slope), 0) + power_margin;
  const double noise = std::max(ray.size(last, c), ray.size(inner, c) * eps) *
                       std::max(limit.ramp.at(ray.distances[last]), eps);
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

void limit_by_faults(Store& store, Ray& ray) {
  // Among faults, f may also be 0, as 1/∞ is.
  const auto is_sound = [&](std::size_t rung) {
    const auto sizes = std::span(ray.sizes).subspan(rung * ray.components, ray.components);
    return rung_is_finite(ray, rung) && std::ranges::max(sizes) > 0;
  };
  std::size_t begin = 0, end = ray.rungs();
  if (!store.all_finite()) {
    for (std::size_t rung = ray.rungs(); ray.is_infinite() && rung-- > 0 && !is_sound(rung);) {
      if (!rung_is_finite(ray, rung)) end = rung;
    }
    for (std::size_t rung = 0; rung < end && !is_sound(rung); ++rung) {
      if (!rung_is_finite(ray, rung)) begin = rung + 1;
    }
    if (begin >= end) {
      const std::size_t middle = std::min(ray.rung_at(1), ray.rungs() - 1);
      const std::size_t rung = rung_is_finite(ray, middle) ? begin - 1 : middle;
      throw Fault{ray.place(ray.distances[rung])};
    }
    for (std::size_t rung = begin; rung < end; ++rung) {
      if (!rung_is_finite(ray, rung)) throw Fault{ray.place(ray.distances[rung])};
    }
  }
  if (begin > 0)
    ray.near = {ray.distances[begin], Reason::fault, ray.place(ray.distances[begin - 1])};
  if (end < ray.rungs()) {
    ray.far = {ray.distances[end - 1], Reason::fault, ray.place(ray.distances[end])};
    ray.trim();
    approach_fault(store, ray);
  }
  if (ray.near.reason == Reason::none) ray.near.distance = ray.distances.front();
  if (ray.far.reason == Reason::none) ray.far.distance = ray.distances.back();
  if (ray.is_infinite()) limit_by_false_zeros(store, ray);
  ray.trim();
}

}  // namespace trigquad::detail::approx
