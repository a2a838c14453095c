// Terms that cancel leave noise, which grows as they do. If they are powers, it takes many
// doublings to grow from rounding to the size of f, and the rungs show it. If they are
// exponentials, as in exp(x²)·(1 − erf x), it takes one or two, and a leap from one rung to the
// next calls for a closer look.

#include "approx/noise.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace trigquad::detail::approx {
namespace {

// Noise is measured by the fifth differences of values at these multiples of a step. At even steps
// the roundings within f would often lie on a line, and leave no difference.
constexpr double sliver_offsets[] = {0, 1.137, 1.861, 3.0733, 3.919, 5.1811, 5.9407, 7.0519};
constexpr std::size_t sliver = std::size(sliver_offsets), noise_order = 5;
static_assert(noise_cost == 2 * sliver);
// Measures at the two steps are the same noise if they differ by less than this factor.
constexpr double same_noise = 30;
// Relative noise below the first is mere rounding. A closer look goes down to the second.
constexpr double least_noise = 2e-13, least_steep_noise = 1e-14;
// A ramp has at least this many noisy rungs, with gaps of at most this many, and rises this much.
constexpr std::size_t fewest_noisy_rungs = 3, widest_gap = 4;
constexpr double least_rise = 30;
// A closer look has this many places a doubling, and so many of them must be noisy.
constexpr int places_per_doubling = 8;
constexpr std::size_t fewest_noisy_places = 5;
// For terms like exp(√x), exp(x) and exp(x²).
constexpr double bends[] = {0.5, 1, 2};
// In e-foldings.
constexpr double least_steep_rise = 9;

// Of the divided difference at these points, scaled to leave white noise as large as it is.
std::array<double, noise_order + 1> difference_weights(const double* x) {
  std::array<double, noise_order + 1> weights;
  const double unit = 1 / (x[1] - x[0]);
  double squares = 0;
  for (std::size_t j = 0; j <= noise_order; ++j) {
    double product = 1;
    for (std::size_t k = 0; k <= noise_order; ++k) product *= k == j ? 1 : (x[j] - x[k]) * unit;
    weights[j] = 1 / product;
    squares += weights[j] * weights[j];
  }
  for (double& weight : weights) weight /= std::sqrt(squares);
  return weights;
}

struct Reading {
  double distance, size;
  double level;   // relative to the size, at the step that shows more
  bool is_noise;  // the finer step shows about as much, so this is no wave and no long staircase
};

struct Line {
  double slope, at_zero, correlation;
};

// The least-squares line through the logarithms of the levels, against abscissa(distance).
template <class Abscissa>
Line fit_line(std::span<const Reading> readings, const Abscissa& abscissa) {
  double mean_x = 0, mean_y = 0, xx = 0, xy = 0, yy = 0;
  for (const Reading& reading : readings) {
    mean_x += abscissa(reading.distance) / double(readings.size());
    mean_y += std::log(reading.level) / double(readings.size());
  }
  for (const Reading& reading : readings) {
    const double x = abscissa(reading.distance) - mean_x, y = std::log(reading.level) - mean_y;
    xx += x * x, xy += x * y, yy += y * y;
  }
  return {xy / xx, mean_y - mean_x * xy / xx, std::abs(xy) / std::sqrt(xx * yy)};
}

// No ramp if the noise hardly rises, or scatters too much.
Ramp fit_power(std::span<const Reading> run) {
  constexpr double least_correlation = 0.8, least_slope = 0.15;
  if (run.size() < fewest_noisy_rungs) return {};
  const Line line = fit_line(run, [](double distance) { return std::log(distance); });
  const double span = std::log(run.back().distance / run.front().distance);
  if (std::abs(line.slope) * span < std::log(least_rise) || std::abs(line.slope) < least_slope ||
      line.correlation < least_correlation) {
    return {};
  }
  return {std::exp(-line.at_zero / line.slope), line.slope};
}

// A faint wave that fades looks like noise that falls, and may run into true noise that rises.
Ramp fit_run(std::span<const Reading> run) {
  if (const Ramp whole = fit_power(run); whole.power != 0) return whole;
  const Ramp last = fit_power({std::ranges::min_element(run, {}, &Reading::level), run.end()});
  return last.power > 0 ? last : Ramp{};
}

// Relative noise also rises steeply where f merely sinks into the rounding of terms that are
// powers, as x⁶·(1 − tanh x) does. What lies beyond that is as sound as before.
bool has_exploding_terms(std::span<const Reading> run, int direction) {
  // Of the rise in e-foldings, the part that the terms make up: too little, and surely enough.
  constexpr double least_part = 0.4, sure_part = 0.7;
  std::vector<Reading> absolute(run.begin(), run.end());
  for (Reading& reading : absolute) reading.level *= reading.size;
  const double part = std::log(absolute.back().level / absolute.front().level) /
                      std::log(run.back().level / run.front().level);
  if (part < least_part || part > sure_part) return part > sure_part;
  const auto as_power = [](double distance) { return std::log(distance); };
  const auto as_exponential = [=](double distance) {
    return std::pow(distance / run[0].distance, direction);
  };
  return fit_line(absolute, as_exponential).correlation > fit_line(absolute, as_power).correlation;
}

// The readings lead towards the end, which lies in this direction.
Ramp fit_exponential(std::span<const Reading> run, int direction) {
  constexpr double least_correlation = 0.95;
  if (run.size() < fewest_noisy_places) return {};
  const double rise = std::log(run.back().level / run.front().level);
  if (rise < least_steep_rise || !has_exploding_terms(run, direction)) return {};
  Ramp best;
  double closest = least_correlation;
  for (const double size : bends) {
    const double bend = direction * size, unit = run.front().distance;
    const Line line =
        fit_line(run, [=](double distance) { return std::pow(distance / unit, bend); });
    if (!(line.correlation > closest && line.slope > 0)) continue;
    closest = line.correlation;
    best = {unit * std::pow(-line.at_zero / line.slope, 1 / bend), -line.at_zero * bend, bend};
  }
  return best;
}

// For each component, a reading at each distance.
std::vector<std::vector<Reading>> read_noise(Store& store, const Ray& ray,
                                             std::span<const double> distances, NoiseSteps steps) {
  std::vector<double> places, widths;
  for (const double distance : distances) {
    for (const double step : {steps.coarse, steps.fine}) {
      places.push_back(ray.place(distance));
      widths.push_back(ray.sign * step * distance);
    }
  }
  const std::vector<double> noise = measure_noise(store, places, widths);
  const std::vector<std::size_t> at = store.at(places);  // each sliver begins there
  std::vector<std::vector<Reading>> readings(ray.components);
  for (std::size_t c = 0; c < ray.components; ++c) {
    for (std::size_t j = 0; j < distances.size(); ++j) {
      const double size = store.known().sizes_of(c)[at[2 * j]];
      const double coarse = noise[2 * j * ray.components + c] / size;
      const double fine = noise[(2 * j + 1) * ray.components + c] / size;
      const double level = std::max({coarse, fine, store.roundoff()});
      const bool is_noise = fine * same_noise > coarse;
      readings[c].push_back({distances[j], size, level, is_noise});
    }
  }
  return readings;
}

bool is_on_ramp(const Reading& reading, double least, const Store& store) {
  return reading.is_noise && least * (2 * store.roundoff() / eps) < reading.level &&
         reading.level < useless_noise;
}

// From the rung before the first leap of the noise in this direction to two rungs after it.
Ramp find_steep_ramp(Store& store, const Ray& ray, std::size_t c, std::vector<Reading> readings,
                     int direction) {
  if (direction < 0) std::ranges::reverse(readings);
  const auto leap = std::ranges::adjacent_find(readings, [&](Reading before, Reading after) {
    return after.is_noise && after.level > std::max(least_rise * before.level, least_noise);
  });
  if (leap == readings.end() || 3 * places_per_doubling * noise_cost > store.remaining() / 4)
    return {};
  const Range measurable = measurable_range(ray, plain_steps);
  std::vector<double> distances;
  for (int j = 0; j < 3 * places_per_doubling; ++j) {
    const double distance = leap->distance * std::exp2(double(direction * j) / places_per_doubling);
    if (measurable.lower < distance && distance < measurable.upper) distances.push_back(distance);
  }
  std::vector<Reading> run = read_noise(store, ray, distances, plain_steps)[c];
  const auto is_usable = [&](Reading each) { return is_on_ramp(each, least_steep_noise, store); };
  const auto loudest = std::ranges::max_element(
      run, {}, [&](Reading each) { return is_usable(each) ? each.level : 0; });
  if (loudest == run.end()) return {};
  // A special function recovers where it changes its method. Later, rubbish may look quiet too.
  if (loudest + 1 != run.end() && loudest[1].level < loudest->level / least_rise) return {};
  run.erase(loudest + 1, run.end());
  std::erase_if(run, std::not_fn(is_usable));
  return fit_exponential(run, direction);
}

// SciPy's Bessel functions turn to rubbish at once where their phase passes 1/eps. That shows if
// their wave had faded from f long before, so that f was quiet, and if it is loud ever after.
Ramp find_cliff(std::span<const Reading> readings) {
  constexpr double quiet = 1e-11, wavy = 1e-9, loud = 1e-3, long_before = 0x1p-24;
  constexpr std::ptrdiff_t fewest_loud = 24;
  constexpr double sheer = 64;  // the power of the ramp that stands for it
  const auto cliff = std::find_if(readings.rbegin(), readings.rend(),
                                  [](Reading each) { return !(each.level > loud); });
  if (cliff == readings.rend() || cliff - readings.rbegin() < fewest_loud ||
      !(cliff->level < quiet))
    return {};
  const bool had_a_wave = std::ranges::any_of(readings, [&](Reading each) {
    return each.level > wavy && !each.is_noise && each.distance < long_before * cliff->distance;
  });
  return had_a_wave ? Ramp{cliff->distance, sheer} : Ramp{};
}

}  // namespace

std::vector<double> measure_noise(Store& store, std::span<const double> places,
                                  std::span<const double> steps) {
  std::vector<double> points;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const double step = std::copysign(std::max(std::abs(steps[i]), 4 * ulp(places[i])), steps[i]);
    for (const double offset : sliver_offsets) points.push_back(places[i] + offset * step);
  }
  const std::vector<std::size_t> indices = store.at(points);
  const Known known = store.known();
  constexpr std::size_t differences = sliver - noise_order;
  std::vector<double> noise(places.size() * known.components);
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (std::size_t first = i * sliver; first < i * sliver + differences; ++first) {
      const auto weights = difference_weights(&points[first]);
      for (std::size_t c = 0; c < known.components; ++c) {
        Complex sum = 0;
        for (std::size_t j = 1; j <= noise_order; ++j)
          sum += weights[j] * (known.value(c, indices[first + j]) - known.value(c, indices[first]));
        noise[i * known.components + c] +=
            (std::abs(sum.real()) + std::abs(sum.imag())) / differences;
      }
    }
  }
  return noise;
}

Range measurable_range(const Ray& ray, NoiseSteps steps) {
  return {std::max(16 * ulp(ray.knot) / steps.fine, ray.clear_of_head() * (1 - eps)),
          std::min(ray.length, ray.far.distance) * (1 - 2 * sliver * steps.coarse)};
}

std::vector<Ramp> find_ramps(Store& store, const Ray& ray, std::span<const std::size_t> rungs,
                             NoiseSteps steps) {
  std::vector<double> distances;
  for (const std::size_t rung : rungs) distances.push_back(ray.distances[rung]);
  const std::vector<std::vector<Reading>> readings = read_noise(store, ray, distances, steps);
  std::vector<Ramp> ramps;
  const auto add = [&](Ramp ramp) {
    if (ramp.power != 0) ramps.push_back(ramp);
  };
  for (std::size_t c = 0; c < ray.components; ++c) {
    const auto first = std::ssize(ramps);
    std::vector<Reading> run;
    for (std::size_t j = 0, last = 0; j < rungs.size(); ++j) {
      if (!is_on_ramp(readings[c][j], least_noise, store)) continue;
      if (rungs[j] > last + widest_gap) add(fit_run(std::exchange(run, {})));
      run.push_back(readings[c][j]);
      last = rungs[j];
    }
    add(fit_run(run));
    add(find_cliff(readings[c]));
    for (const int direction : {-1, 1}) {
      // Noise that grows more slowly than this power leaps nowhere, unless by chance.
      constexpr double steep_power = 4;
      const auto is_gentle = [=](Ramp ramp) {
        return 0 < direction * ramp.power && direction * ramp.power < steep_power;
      };
      if (std::any_of(ramps.begin() + first, ramps.end(), is_gentle) ||
          (direction > 0 && !ray.is_infinite()))
        continue;
      const Ramp steep = find_steep_ramp(store, ray, c, readings[c], direction);
      if (steep.power == 0) continue;
      const auto is_replaced = [=](Ramp ramp) { return direction * ramp.power > 0; };
      ramps.erase(std::remove_if(ramps.begin() + first, ramps.end(), is_replaced), ramps.end());
      ramps.push_back(steep);
    }
  }
  return ramps;
}

}  // namespace trigquad::detail::approx
