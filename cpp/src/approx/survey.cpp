#include "approx/survey.hpp"

#include <algorithm>
#include <cmath>

#include "approx/lines.hpp"
#include "approx/loops.hpp"
#include "approx/soundness.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

// Dense probes reach this far below and above the doublings that hold a scale. The probes
// themselves may move a scale by a doubling, which calls for no more.
constexpr double reach_below = 1e-6, reach_above = 1e9, margin = 2;
// Mass that falls by this factor within two doublings towards the centre is a bump, and may lie far
// out from the rest of f. So the probes reach as far below it as they do above a scale.
constexpr double detached = 64;
// The scale that the rungs give a wave is its length. That of its envelope may be this much longer.
constexpr double envelope_per_wave = 64;
// Even probes across the finite knots, which the probes at a fixed ratio may all miss.
constexpr std::size_t across_interval = 256;
// While f has shown only zeros, the probes get this dense a doubling, from 2^−40 to 2^40.
constexpr std::size_t search_densities[] = {8, 64, 512, 2048};
constexpr double search_range = 0x1p40;
// A doubling is a scale of f if it has nearly the mass of a peak. A lesser peak is set off from the
// highest by a dip to this part of its own mass.
constexpr double near_peak = 0.8, dip = 0.6;
// f has settled on a power law once its exponent has this part of its way left to go.
constexpr double settled = 0.2;
constexpr int most_rounds = 4;

// Coming from one end: the first distance at which f is off the power law that it has there.
std::optional<double> departure(const Ray& ray, std::size_t c, bool from_afar) {
  // Nearer to a knot than this many doubles, rounding blurs the law.
  constexpr double blurred_ulps = 0x1p24;
  const std::size_t first = std::max<std::size_t>(ray.rung_at(blurred_ulps * ulp(ray.knot)), 1);
  if (first + 4 > ray.rungs()) return {};
  std::vector<double> strays(ray.rungs() - first);
  const auto rung = [&](std::size_t step) {
    return from_afar ? ray.rungs() - 1 - step : first + step;
  };
  const Complex law = ray.exponent(rung(0), c);
  double most = 1e-3;
  for (std::size_t step = 0; step < strays.size(); ++step) {
    const double stray = std::sqrt(std::norm(ray.exponent(rung(step), c) - law));
    most = std::max(most, strays[step] = stray < 1 ? stray : 1);
    if (most == 1) break;
  }
  const auto off =
      std::ranges::find_if(strays, [&](double stray) { return stray > settled * most; });
  if (off == strays.end()) return {};
  return ray.distances[rung(std::size_t(off - strays.begin()))];
}

// Where the irregular rungs begin that go on to the far limit, if they do. A wave makes about every
// other rung irregular, but a dozen in a row may be calm by chance.
std::optional<double> start_of_wavering(const Ray& ray, std::size_t c) {
  constexpr double least_share = 0.12, least_excess = 2;
  const std::vector<bool> irregular = irregular_rungs(ray, c);
  std::optional<double> start;
  double excess = 0, best = least_excess;
  for (std::size_t rung = ray.rungs(); rung-- > 0;) {
    excess += irregular[rung] - least_share;
    if (excess > best) best = excess, start = ray.distances[rung];
  }
  return start;
}

SurveyedRay with_scales(Ray bare) {
  SurveyedRay ray{std::move(bare)};
  double inner = infinity, outer = 0;
  for (std::size_t c = 0; c < ray.components; ++c) {
    const Linger lingers{ray.inner_power(c) <= least_power,
                         ray.is_infinite() && ray.outer_power(c) <= least_power};
    ray.lingers.push_back(lingers);

    const bool goes_on =
        ray.is_infinite() && ray.size(ray.rungs() - 1, c) + ray.size(ray.rungs() / 8 * 7, c) > 0;
    const std::optional<double> wavering = goes_on ? start_of_wavering(ray, c) : std::nullopt;
    ray.wavers |= wavering.has_value();
    if (lingers.inner || lingers.outer || wavering)
      inner = std::min(inner, departure(ray, c, false).value_or(infinity));
    if (!lingers.outer && !wavering) continue;
    outer = std::max(outer, wavering ? *wavering : departure(ray, c, true).value_or(0));
  }
  const double unit = std::max({1.0, 0x1p16 * ulp(ray.knot), ray.near.distance});
  const double plain = std::min(unit, ray.far.distance);
  ray.outer_scale = outer > 0 ? outer : inner < infinity ? inner : plain;
  ray.inner_scale = inner < infinity ? inner : std::min(plain, ray.outer_scale);
  return ray;
}

// The stretch of a ray over which a component's mass counts.
Range counted_range(const SurveyedRay& ray, std::size_t c) {
  const double least = ray.lingers[c].inner ? ray.inner_scale / 2 : ray.near.distance;
  const double most = ray.lingers[c].outer ? ray.outer_scale : ray.far.distance;
  return {std::min(least, most / 2), std::min(most, ray.length)};
}

// ∫|f| over each doubling of the distance from the centre, by the trapezoid rule.
struct MassByDoubling {
  int first = INT32_MAX;
  std::vector<double> masses;

  void add(int exponent, double mass) {
    if (masses.empty()) first = exponent;
    if (exponent < first) masses.insert(masses.begin(), std::size_t(first - exponent), 0.0);
    first = std::min(first, exponent);
    if (std::size_t(exponent - first) >= masses.size()) masses.resize(exponent - first + 1);
    masses[std::size_t(exponent - first)] += mass;
  }

  // Shares the mass between two distances among their doublings.
  void spread(double from, double to, double mass) {
    const auto [nearer, farther] = std::minmax(from, to);
    int exponent = std::ilogb(farther);
    for (double upper = farther, lower = std::ldexp(1.0, exponent); upper > nearer;
         upper = lower, lower /= 2) {
      add(exponent--, mass * ((upper - std::max(lower, nearer)) / (farther - nearer)));
    }
  }

  // Between two places on one side of the centre.
  void add(const Known& known, std::size_t c, double centre, double a, double b) {
    const auto trapezoid = simd::loops<ApproxLoops>().trapezoid;
    const auto distance = [&](std::size_t j) {
      return std::max(std::abs(known.x[j] - centre), tiny);
    };
    const double* sizes = known.sizes_of(c);
    const std::size_t end = std::min(known.index(std::max(a, b)) + 1, known.x.size());
    for (std::size_t begin = known.index(std::min(a, b)); begin + 1 < end;) {
      const double unit = power_of_two_below(distance(begin));
      const double edge = known.x[begin] > centre ? centre + 2 * unit : centre - unit;
      if (known.x[begin + 1] >= edge) {
        const double mass =
            (sizes[begin] + sizes[begin + 1]) / 2 * (known.x[begin + 1] - known.x[begin]);
        if (mass > 0) spread(distance(begin), distance(begin + 1), mass);
        ++begin;
        continue;
      }
      const std::size_t stop = std::min(known.index(edge), end);
      add(std::ilogb(unit), trapezoid(&known.x[begin], sizes + begin, stop - begin));
      begin = stop - 1;
    }
  }
};

// The last doubling that is a scale, on the way from the highest peak in this direction.
std::ptrdiff_t last_scale(const std::vector<double>& masses, std::ptrdiff_t top, int direction,
                          double matters) {
  std::ptrdiff_t last = top;
  double peak = masses[std::size_t(top)], lowest = peak;
  for (std::ptrdiff_t i = top; 0 <= i && i < std::ssize(masses); i += direction) {
    const double mass = masses[std::size_t(i)];
    lowest = std::min(lowest, mass);
    if (mass > matters && (lowest < dip * mass || mass > peak)) peak = lowest = mass, last = i;
    if (mass >= near_peak * peak) last = i;
  }
  return last;
}

// Sets the mass and the scales from all that is known by now.
void weigh(const Known& known, const Problem& problem, Survey& result) {
  result.mass.assign(known.components, 0);
  result.scales = {infinity, 0};
  const auto include = [&](double lower, double upper) {
    result.scales = {std::min(result.scales.lower, lower), std::max(result.scales.upper, upper)};
  };
  for (const SurveyedRay& ray : result.rays) {
    // Where ∫|f| has no peak, f has a scale all the same: where it leaves its first law.
    if (ray.knot == problem.centre() &&
        (ray.wavers || std::ranges::count(ray.lingers, true, &Linger::outer) > 0)) {
      include(power_of_two_below(ray.inner_scale), power_of_two_above(ray.inner_scale));
    }
  }
  for (std::size_t c = 0; c < known.components; ++c) {
    MassByDoubling doublings;
    for (const SurveyedRay& ray : result.rays) {
      const auto [least, most] = counted_range(ray, c);
      doublings.add(known, c, problem.centre(), ray.place(least), ray.place(most));
    }
    std::vector<double>& masses = doublings.masses;
    for (const double mass : masses) result.mass[c] += mass;
    if (masses.empty() || !(result.mass[c] > 0)) continue;
    const double matters = problem.aim(result.mass[c]);
    const auto top = std::ranges::max_element(masses) - masses.begin();
    result.has_bump |=
        top < 2 || detached * masses[std::size_t(top - 2)] < masses[std::size_t(top)];
    for (const SurveyedRay& ray : result.rays) {
      if (!ray.wavers) continue;
      const std::ptrdiff_t crests =
          std::ilogb(std::abs(ray.place(ray.outer_scale) - problem.centre())) + 2 - doublings.first;
      masses.resize(std::size_t(std::min(std::max(crests, top + 1), std::ssize(masses))));
    }
    for (const int direction : {-1, 1}) {
      const int last = doublings.first + int(last_scale(masses, top, direction, matters));
      include(std::ldexp(1.0, last), std::ldexp(2.0, last));
    }
  }
}

// The range of x in which f may be called.
Range callable_range(const Problem& problem) {
  return {std::max(problem.knots.front(), problem.trusted.lower),
          std::min(problem.knots.back(), problem.trusted.upper)};
}

// Ascending probes on one side of the centre, `density` a doubling. The rungs are among them.
std::vector<double> dense_probes(const Problem& problem, int sign, Range distances,
                                 std::size_t density) {
  const auto [lower, upper] = callable_range(problem);
  const double centre = problem.centre();
  std::vector<double> points;
  distances.upper = std::min(distances.upper, sign > 0 ? upper - centre : centre - lower);
  if (!(distances.lower < distances.upper)) return points;
  std::vector<double> doubling(density);
  for (std::size_t j = 0; j < density; ++j) {
    doubling[j] = rung_offset * std::exp2(double(j) / double(density));
  }
  points.reserve(density * std::size_t(std::log2(distances.upper / distances.lower) + 2));
  const double step = std::exp2(1 / double(density));
  const double least = distances.lower / step, most = distances.upper * step;
  for (double unit = power_of_two_below(least / rung_offset); unit < most; unit *= 2) {
    const auto place = [=](double offset) { return centre + sign * (unit * offset); };
    const auto is_unwanted = [=](double offset) {
      const double distance = unit * offset, x = place(offset);
      return !(least <= distance && distance <= most && lower < x && x < upper);
    };
    // The wanted ones are in a row, so only the two ends are tested.
    const auto begin = std::ranges::find_if_not(doubling, is_unwanted);
    auto end = doubling.end();
    while (end != begin && is_unwanted(end[-1])) --end;
    points.resize(points.size() + std::size_t(end - begin));
    std::transform(begin, end, points.end() - (end - begin), place);
  }
  if (problem.knots.size() > 2) {
    std::erase_if(points, [&](double x) { return std::ranges::binary_search(problem.knots, x); });
  }
  if (sign < 0) std::ranges::reverse(points);
  return points;
}

std::vector<double> even_probes(const Problem& problem, std::size_t count) {
  const auto is_finite = [](double x) { return std::isfinite(x); };
  const auto& knots = problem.knots;
  const double lower = std::max(*std::ranges::find_if(knots, is_finite), problem.trusted.lower);
  const double upper =
      std::min(*std::find_if(knots.rbegin(), knots.rend(), is_finite), problem.trusted.upper);
  std::vector<double> points;
  for (std::size_t j = 0; j < count && lower < upper; ++j) {
    const double x = lower + (upper - lower) / double(count) * (double(j) + rung_offset - 1);
    if (lower < x && x < upper && !std::ranges::binary_search(knots, x)) points.push_back(x);
  }
  return points;
}

bool is_all_zero(const Store& store) {
  const Known known = store.known();
  return std::all_of(known.sizes, known.sizes + known.components * known.x.size(),
                     [](double size) { return size == 0; });
}

// The stretch of x between the outermost sound limits.
Range sound_range(const Problem& problem, const std::vector<SurveyedRay>& rays) {
  Range sound = callable_range(problem);
  for (const Ray& ray : rays) {
    if (ray.far.reason == Reason::none) continue;
    (ray.sign > 0 ? sound.upper : sound.lower) = ray.place(ray.far.distance);
  }
  return sound;
}

std::vector<std::size_t> indices_of(Store& store, std::span<const std::vector<double>> runs) {
  const auto is_empty = [](const std::vector<double>& run) { return run.empty(); };
  // The usual case, a half line, needs no copy.
  if (std::ranges::all_of(runs.first(runs.size() - 1), is_empty)) return store.at(runs.back());
  std::vector<double> points;
  for (const std::vector<double>& run : runs) points.insert(points.end(), run.begin(), run.end());
  return store.at(points);
}

// Calls f once for these runs of probes, and follows the lines that they graze where f is sound.
void probe(Store& store, const Problem& problem, const std::vector<SurveyedRay>& rays,
           std::span<const std::vector<double>> runs) {
  const std::vector<std::size_t> indices = indices_of(store, runs);
  const Range sound = sound_range(problem, rays);
  std::vector<Line> lines;
  std::size_t first = 0;
  for (const std::vector<double>& run : runs) {
    for (const Line& line :
         find_lines(store.known(), std::span(indices).subspan(first, run.size()))) {
      const auto is_unsound = [&](const Ray& ray) {
        const double distance = ray.distance(line.lower);
        return 0 < distance && distance < ray.near.distance;
      };
      const bool is_clear = *std::ranges::lower_bound(problem.knots, line.lower) > line.upper;
      if (is_clear && sound.lower <= line.lower && line.upper <= sound.upper &&
          std::ranges::none_of(rays, is_unsound)) {
        lines.push_back(line);
      }
    }
    first += run.size();
  }
  follow_lines(store, std::move(lines));
}

void search_for_mass(Store& store, const Problem& problem, const std::vector<SurveyedRay>& rays) {
  for (const std::size_t density : search_densities) {
    if (!is_all_zero(store)) return;
    const Range range{1 / search_range, search_range};
    const std::vector<double> runs[] = {dense_probes(problem, -1, range, density),
                                        dense_probes(problem, 1, range, density),
                                        even_probes(problem, across_interval * density / 4)};
    if (runs[0].size() + runs[1].size() + runs[2].size() > store.remaining() / 2) break;
    probe(store, problem, rays, runs);
  }
  if (is_all_zero(store)) throw Hopeless{{Cause::all_zero}};
}

// The distances from the centre that the dense probes must cover.
Range needed_range(const Problem& problem, const Survey& found) {
  Range scales = found.scales;
  if (std::ranges::any_of(found.rays, &SurveyedRay::wavers)) scales.upper *= envelope_per_wave;
  const double offset = std::abs(problem.centre());
  // Beside a centre other than 0, the resolution asks for no probe nearer than this.
  const double needless = std::min(*problem.resolution * offset, scales.lower / 64);
  return {
      std::max({(found.has_bump ? 1 / reach_above : reach_below) * scales.lower, needless, tiny}),
      std::min(reach_above * (scales.upper + offset), 1 / tiny)};
}

// The middle part of `wanted` that half the remaining budget can cover.
Range affordable_range(Range wanted, Range scales, double probes_per_doubling, const Store& store) {
  const double doublings = double(store.remaining()) / 2 / probes_per_doubling;
  const double part = doublings / std::log2(wanted.upper / wanted.lower);
  if (part >= 1) return wanted;
  const double middle = std::sqrt(scales.lower) * std::sqrt(scales.upper);
  return {middle * std::pow(wanted.lower / middle, part),
          middle * std::pow(wanted.upper / middle, part)};
}

void probe_densely(Store& store, const Problem& problem, Survey& result) {
  const auto density = std::size_t(std::ceil(std::log(2.0) / std::log1p(*problem.resolution)));
  const auto [lower, upper] = sound_range(problem, result.rays);
  const double centre = problem.centre(), sides = (lower < centre) + (centre < upper);
  Range covered{infinity, 0};
  for (int round = 0; round < most_rounds && result.scales.upper > 0; ++round) {
    const Range needed = needed_range(problem, result);
    if (covered.lower <= needed.lower * margin && needed.upper <= covered.upper * margin) break;
    const Range wanted{std::min(covered.lower, needed.lower),
                       std::max(covered.upper, needed.upper)};
    const Range range = affordable_range(wanted, result.scales, sides * double(density), store);
    if (range.lower > covered.lower || range.upper < covered.upper) break;
    covered = range;
    const std::vector<double> runs[] = {dense_probes(problem, -1, covered, density),
                                        dense_probes(problem, 1, covered, density)};
    probe(store, problem, result.rays, runs);
    weigh(store.known(), problem, result);
  }
  if (!(covered.lower < covered.upper)) return;
  const double offset = std::abs(centre), reach = std::max(upper - centre, centre - lower);
  const double least = covered.lower <= *problem.resolution * offset ? 0 : covered.lower;
  result.probed = {offset + least, offset + std::min(covered.upper, reach)};
}

}  // namespace

std::vector<double> Survey::stray_faults(const Store& store) const {
  return store.all_finite() ? std::vector<double>{}
                            : approx::stray_faults(store, {rays.begin(), rays.end()});
}

Survey survey(Store& store, const Problem& problem, bool heed_noise) {
  Survey result;
  for (Ray& ray : cast_rays(store, problem, heed_noise)) {
    result.rays.push_back(with_scales(std::move(ray)));
  }
  if (problem.resolution) {
    const std::vector<double> across = even_probes(problem, across_interval);
    probe(store, problem, result.rays, {&across, 1});
  }
  search_for_mass(store, problem, result.rays);
  weigh(store.known(), problem, result);
  if (problem.resolution) probe_densely(store, problem, result);
  if (!(result.scales.upper > 0)) result.scales = {1, 1};
  return result;
}

}  // namespace trigquad::detail::approx
