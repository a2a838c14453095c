#include "approx/scan/scan.hpp"

#include <algorithm>
#include <cmath>

#include "approx/loops.hpp"
#include "approx/scan/lines.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

// Dense probes reach this far below the doublings that hold a scale. The probes
// themselves may move a scale by a doubling, which calls for no more.
constexpr double reach_below = 1e-6, margin = 2;
// ∫|f| that falls by this factor within two doublings towards the centre is a bump, and may lie far
// out from the rest of f. So the probes reach as far below it as they do above a scale.
constexpr double detached = 64;
// The scale that the samples give a wave is its length. That of its envelope may be this much
// longer.
constexpr double envelope_per_wave = 64;
// Even probes across the finite breakpoints, which the probes at a fixed ratio may all miss.
constexpr std::size_t across_interval = 256;
// While f has shown only zeros, the probes get this dense a doubling, from 2^−40 to 2^40.
constexpr std::size_t search_densities[] = {8, 64, 512, 2048};
constexpr double search_range = 0x1p40;
// A doubling is a scale of f if it has nearly as much of ∫|f| as a peak. A lesser peak is set off
// from the highest by a dip to this part of its own height.
constexpr double near_peak = 0.8, dip = 0.6;
// f has settled on a power once its exponent changes by this part of the most that it does between
// two samples. One power that takes over from a close one changes it by less than the second, and
// makes no scale.
constexpr double settled = 0.2, least_bend = 0.03;
constexpr int most_rounds = 4;
constexpr std::size_t usual_doublings = 256;

// Coming from one end: the first distance at which f bends away from the power that it has there.
std::optional<double> departure(const Side& side, std::size_t c, bool from_afar) {
  // Nearer to a breakpoint than this many doubles, rounding blurs the expansion.
  constexpr double blurred_ulps = 0x1p24;
  std::size_t first = std::max<std::size_t>(side.sample_at(blurred_ulps * ulp(side.breakpoint)), 1);
  if (first < side.samples() && side.size(first, c) == 0) {
    while (first < side.samples() && side.size(first, c) == 0) ++first;
    if (!from_afar && first < side.samples()) return side.distances[first];
  }
  if (first + 4 > side.samples()) return {};
  std::vector<double> strays(side.samples() - first);
  const auto sample = [&](std::size_t step) {
    return from_afar ? side.samples() - 1 - step : first + step;
  };
  double most = least_bend / settled;
  for (std::size_t step = 1; step < strays.size(); ++step) {
    const double stray =
        std::abs(side.exponent(sample(step), c) - side.exponent(sample(step - 1), c));
    most = std::max(most, strays[step] = stray < 1 ? stray : 1);
    if (most == 1) break;
  }
  const auto off =
      std::ranges::find_if(strays, [&](double stray) { return stray > settled * most; });
  if (off == strays.end()) return {};
  return side.distances[sample(std::size_t(off - strays.begin()))];
}

// Where the irregular samples begin that go on to the far limit, if they do. A wave makes about
// every other sample irregular, but a dozen in a row may be calm by chance.
std::optional<double> start_of_oscillating(const Side& side, std::size_t c) {
  constexpr double least_share = 0.12, least_excess = 2;
  const std::vector<bool> irregular = side.irregular_samples(c);
  std::optional<double> start;
  double excess = 0, best = least_excess;
  // Round-off in a head is irregular too, until it has fallen by many digits.
  const std::size_t first =
      side.near.reason == Reason::noise ? side.sample_at(0x1p12 * side.near.distance) : 0;
  for (std::size_t sample = side.samples(); sample-- > first;) {
    excess += irregular[sample] - least_share;
    if (excess > best) best = excess, start = side.distances[sample];
  }
  return start;
}

ScannedSide with_scales(Side bare) {
  ScannedSide side{std::move(bare)};
  double inner = infinity, outer = 0;
  // Up to a horizon, all of f counts.
  const bool has_tail = side.is_infinite() && side.far.reason != Reason::unneeded;
  for (std::size_t c = 0; c < side.components; ++c) {
    const Nonintegrable is_nonintegrable{side.inner_power(c) <= least_power,
                                         has_tail && side.outer_power(c) <= least_power};
    side.is_nonintegrable.push_back(is_nonintegrable);

    const bool goes_on =
        has_tail && side.size(side.samples() - 1, c) + side.size(side.samples() / 8 * 7, c) > 0;
    const std::optional<double> oscillating =
        goes_on ? start_of_oscillating(side, c) : std::nullopt;
    side.oscillates |= oscillating.has_value();
    if (is_nonintegrable.inner || is_nonintegrable.outer || oscillating)
      inner = std::min(inner, departure(side, c, false).value_or(infinity));
    if (!is_nonintegrable.outer && !oscillating) continue;
    outer = std::max(outer, oscillating ? *oscillating : departure(side, c, true).value_or(0));
  }
  const double unit = std::max({1.0, 0x1p16 * ulp(side.breakpoint), side.near.distance});
  const double plain = std::min(unit, side.far.distance);
  side.outer_scale = outer > 0 ? outer : inner < infinity ? inner : plain;
  side.inner_scale = inner < infinity ? inner : std::min(plain, side.outer_scale);
  return side;
}

// The stretch of a side over which a component adds to ∫|f|.
Range counted_range(const ScannedSide& side, std::size_t c) {
  const double least = side.is_nonintegrable[c].inner ? side.inner_scale / 2 : side.near.distance;
  const double most = side.is_nonintegrable[c].outer ? side.outer_scale : side.far.distance;
  return {std::min(least, most / 2), std::min(most, side.length)};
}

// ∫|f| over each doubling of the distance from the centre, by the trapezoid rule.
struct NormByDoubling {
  int first = INT32_MAX;
  std::vector<double> norms;

  void add(int exponent, double norm) {
    if (norms.empty()) first = exponent;
    if (exponent < first) norms.insert(norms.begin(), std::size_t(first - exponent), 0.0);
    first = std::min(first, exponent);
    if (std::size_t(exponent - first) >= norms.size()) norms.resize(exponent - first + 1);
    norms[std::size_t(exponent - first)] += norm;
  }

  // Shares ∫|f| between two distances among their doublings.
  void spread(double from, double to, double norm) {
    const auto [nearer, farther] = std::minmax(from, to);
    int exponent = std::ilogb(farther);
    for (double upper = farther, lower = std::ldexp(1.0, exponent); upper > nearer;
         upper = lower, lower /= 2) {
      add(exponent--, norm * ((upper - std::max(lower, nearer)) / (farther - nearer)));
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
        const double norm =
            (sizes[begin] + sizes[begin + 1]) / 2 * (known.x[begin + 1] - known.x[begin]);
        if (norm > 0) spread(distance(begin), distance(begin + 1), norm);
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
std::ptrdiff_t last_scale(const std::vector<double>& norms, std::ptrdiff_t top, int direction,
                          double matters) {
  std::ptrdiff_t last = top;
  double peak = norms[std::size_t(top)], lowest = peak;
  for (std::ptrdiff_t i = top; 0 <= i && i < std::ssize(norms); i += direction) {
    const double norm = norms[std::size_t(i)];
    lowest = std::min(lowest, norm);
    if (norm > matters && (lowest < dip * norm || norm > peak)) peak = lowest = norm, last = i;
    if (norm >= near_peak * peak) last = i;
  }
  return last;
}

// Sets ∫|f| and the scales from all that is known by now.
void weigh(const Known& known, const Problem& problem, Scan& result) {
  result.norm.assign(known.components, 0);
  result.scales = {infinity, 0};
  const auto include = [&](double lower, double upper) {
    result.scales = {std::min(result.scales.lower, lower), std::max(result.scales.upper, upper)};
  };
  for (const ScannedSide& side : result.sides) {
    // Where ∫|f| has no peak, f has a scale all the same: where it leaves its first expansion.
    if (side.breakpoint == problem.centre() &&
        (side.oscillates ||
         std::ranges::count(side.is_nonintegrable, true, &Nonintegrable::outer) > 0)) {
      include(power_of_two_below(side.inner_scale), power_of_two_above(side.inner_scale));
    }
  }
  for (std::size_t c = 0; c < known.components; ++c) {
    NormByDoubling doublings;
    doublings.norms.reserve(usual_doublings);
    for (const ScannedSide& side : result.sides) {
      const auto [least, most] = counted_range(side, c);
      doublings.add(known, c, problem.centre(), side.place(least), side.place(most));
    }
    std::vector<double>& norms = doublings.norms;
    for (const double norm : norms) result.norm[c] += norm;
    if (norms.empty() || !(result.norm[c] > 0)) continue;
    const double matters = problem.error_budget(c, result.norm[c]);
    const auto top = std::ranges::max_element(norms) - norms.begin();
    result.has_bump |= top < 2 || detached * norms[std::size_t(top - 2)] < norms[std::size_t(top)];
    for (const ScannedSide& side : result.sides) {
      if (!side.oscillates) continue;
      const std::ptrdiff_t crests =
          std::ilogb(std::abs(side.place(side.outer_scale) - problem.centre())) + 2 -
          doublings.first;
      norms.resize(std::size_t(std::min(std::max(crests, top + 1), std::ssize(norms))));
    }
    for (const int direction : {-1, 1}) {
      const int last = doublings.first + int(last_scale(norms, top, direction, matters));
      include(std::ldexp(1.0, last), std::ldexp(2.0, last));
    }
  }
}

// The range of x in which f may be called.
Range callable_range(const Problem& problem) {
  return {std::max(problem.breakpoints.front(), problem.trusted.lower),
          std::min(problem.breakpoints.back(), problem.trusted.upper)};
}

// Ascending probes on one side of the centre, `density` a doubling. The samples are among them.
std::vector<double> dense_probes(const Problem& problem, int sign, Range distances,
                                 std::size_t density) {
  const auto [lower, upper] = callable_range(problem);
  const double centre = problem.centre();
  std::vector<double> points;
  distances.upper = std::min(distances.upper, sign > 0 ? upper - centre : centre - lower);
  if (!(distances.lower < distances.upper)) return points;
  std::vector<double> doubling(density);
  for (std::size_t j = 0; j < density; ++j) {
    doubling[j] = sample_offset * std::exp2(double(j) / double(density));
  }
  points.reserve(density * std::size_t(std::log2(distances.upper / distances.lower) + 2));
  const double step = std::exp2(1 / double(density));
  const double least = distances.lower / step, most = distances.upper * step;
  for (double unit = power_of_two_below(least / sample_offset); unit < most; unit *= 2) {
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
  if (problem.breakpoints.size() > 2) {
    std::erase_if(points,
                  [&](double x) { return std::ranges::binary_search(problem.breakpoints, x); });
  }
  if (sign < 0) std::ranges::reverse(points);
  return points;
}

std::vector<double> even_probes(const Problem& problem, std::size_t count) {
  const auto is_finite = [](double x) { return std::isfinite(x); };
  const auto& breakpoints = problem.breakpoints;
  const double lower =
      std::max(*std::ranges::find_if(breakpoints, is_finite), problem.trusted.lower);
  const double upper = std::min(*std::find_if(breakpoints.rbegin(), breakpoints.rend(), is_finite),
                                problem.trusted.upper);
  std::vector<double> points;
  for (std::size_t j = 0; j < count && lower < upper; ++j) {
    const double x = lower + (upper - lower) / double(count) * (double(j) + sample_offset - 1);
    if (lower < x && x < upper && !std::ranges::binary_search(breakpoints, x)) points.push_back(x);
  }
  return points;
}

bool is_all_zero(const Store& store) {
  const Known known = store.known();
  for (std::size_t c = 0; c < known.components; ++c) {
    if (std::any_of(known.sizes_of(c), known.sizes_of(c) + known.x.size(), std::identity{}))
      return false;
  }
  return true;
}

// The stretch of x between the outermost valid limits.
Range valid_range(const Problem& problem, const std::vector<ScannedSide>& sides) {
  Range valid = callable_range(problem);
  for (const Side& side : sides) {
    if (side.far.reason == Reason::none) continue;
    (side.sign > 0 ? valid.upper : valid.lower) = side.place(side.far.distance);
  }
  return valid;
}

std::vector<std::size_t> indices_of(Store& store, std::span<const std::vector<double>> runs) {
  const auto is_empty = [](const std::vector<double>& run) { return run.empty(); };
  // The usual case, a half line, needs no copy.
  if (std::ranges::all_of(runs.first(runs.size() - 1), is_empty)) return store.at(runs.back());
  std::vector<double> points;
  for (const std::vector<double>& run : runs) points.insert(points.end(), run.begin(), run.end());
  return store.at(points);
}

// Calls f once for these runs of probes, and follows the lines that they graze where f is valid.
void probe(Store& store, const Problem& problem, const std::vector<ScannedSide>& sides,
           std::span<const std::vector<double>> runs) {
  const std::vector<std::size_t> indices = indices_of(store, runs);
  const Range valid = valid_range(problem, sides);
  std::vector<Line> lines;
  std::size_t first = 0;
  for (const std::vector<double>& run : runs) {
    for (const Line& line :
         find_lines(store.known(), std::span(indices).subspan(first, run.size()))) {
      const auto is_invalid = [&](const Side& side) {
        const double distance = side.distance(line.lower);
        return 0 < distance && distance < side.near.distance;
      };
      const bool is_clear = *std::ranges::lower_bound(problem.breakpoints, line.lower) > line.upper;
      if (is_clear && valid.lower <= line.lower && line.upper <= valid.upper &&
          std::ranges::none_of(sides, is_invalid)) {
        lines.push_back(line);
      }
    }
    first += run.size();
  }
  follow_lines(store, std::move(lines));
}

// Without probes, a sample may only graze a feature. However faint it is there, it stands out of a
// tail that had died away. So the steps on either side of it are probed after all.
void probe_grazed_features(Store& store, const Side& side) {
  constexpr double sudden_rise = 1e6;
  constexpr std::size_t density = 16;
  std::vector<double> points;
  for (std::size_t c = 0; c < side.components; ++c) {
    const double highest = side.peak(c);
    double peak = 0;
    for (std::size_t sample = 1; sample + 1 < side.samples(); ++sample) {
      const double size = side.size(sample, c);
      // Round-off in a head has such spikes too.
      peak = std::max(peak, side.density(sample - 1, c));
      if (peak < highest) continue;
      if (!(size > sudden_rise * side.size(sample - 1, c) &&
            size > sudden_rise * side.size(sample + 1, c)))
        continue;
      const double step = std::exp2(1.0 / density);
      for (double distance = side.distances[sample - 1] * step;
           distance < side.distances[sample + 1]; distance *= step)
        points.push_back(side.place(distance));
    }
  }
  if (points.size() < store.remaining() / 2) store.add(points);
}

void search_for_nonzero(Store& store, const Problem& problem,
                        const std::vector<ScannedSide>& sides) {
  for (const std::size_t density : search_densities) {
    if (!is_all_zero(store)) return;
    const Range range{1 / search_range, search_range};
    const std::vector<double> runs[] = {dense_probes(problem, -1, range, density),
                                        dense_probes(problem, 1, range, density),
                                        even_probes(problem, across_interval * density / 4)};
    if (runs[0].size() + runs[1].size() + runs[2].size() > store.remaining() / 2) break;
    probe(store, problem, sides, runs);
  }
}

// The distances from the centre that the dense probes must cover.
Range needed_range(const Problem& problem, const Scan& found) {
  Range scales = found.scales;
  if (std::ranges::any_of(found.sides, &ScannedSide::oscillates)) scales.upper *= envelope_per_wave;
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

void probe_densely(Store& store, const Problem& problem, Scan& result) {
  const auto density = std::size_t(std::ceil(std::log(2.0) / std::log1p(*problem.resolution)));
  const auto [lower, upper] = valid_range(problem, result.sides);
  const double centre = problem.centre(), halves = (lower < centre) + (centre < upper);
  Range covered{infinity, 0};
  for (int round = 0; round < most_rounds && result.scales.upper > 0; ++round) {
    const Range needed = needed_range(problem, result);
    if (covered.lower <= needed.lower * margin && needed.upper <= covered.upper * margin) break;
    const Range wanted{std::min(covered.lower, needed.lower),
                       std::max(covered.upper, needed.upper)};
    const Range range = affordable_range(wanted, result.scales, halves * double(density), store);
    if (range.lower > covered.lower || range.upper < covered.upper) break;
    covered = range;
    const std::vector<double> runs[] = {dense_probes(problem, -1, covered, density),
                                        dense_probes(problem, 1, covered, density)};
    probe(store, problem, result.sides, runs);
    weigh(store.known(), problem, result);
  }
  if (!(covered.lower < covered.upper)) return;
  const double offset = std::abs(centre), reach = std::max(upper - centre, centre - lower);
  const double least = covered.lower <= *problem.resolution * offset ? 0 : covered.lower;
  result.probed = {offset + least, offset + std::min(covered.upper, reach)};
}

}  // namespace

std::vector<double> Scan::stray_faults(const Store& store) const {
  return store.all_finite() ? std::vector<double>{}
                            : approx::stray_faults(store, {sides.begin(), sides.end()});
}

Scan probe_sides(Store& store, const Problem& problem, std::vector<Side> sides) {
  Scan result;
  for (Side& side : sides) {
    result.sides.push_back(with_scales(std::move(side)));
  }
  if (problem.resolution) {
    const std::vector<double> across = even_probes(problem, across_interval);
    probe(store, problem, result.sides, {&across, 1});
  } else {
    for (const Side& side : result.sides) probe_grazed_features(store, side);
  }
  const auto has_horizon = [](const Side& side) { return side.far.reason == Reason::unneeded; };
  if (std::ranges::none_of(result.sides, has_horizon))
    search_for_nonzero(store, problem, result.sides);
  if (is_all_zero(store)) return result.failure = {Cause::all_zero}, result;
  weigh(store.known(), problem, result);
  if (problem.resolution) probe_densely(store, problem, result);
  if (!(result.scales.upper > 0)) result.scales = {1, 1};
  return result;
}

}  // namespace trigquad::detail::approx
