#include "approx/scan/side.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

// Powers of two: the distances that are always probed, and those that a slow power law calls for.
constexpr int nearest = -100, farthest = 130;
constexpr int nearest_limit = -900, farthest_limit = 490, extension = 120;
// However large a breakpoint or short a side, its samples span this many doublings if doubles
// allow.
constexpr int least_span = 70;
// Without dense probes, or with many breakpoints, samples are this many doublings apart at first.
constexpr int sparse_stride = 6, crowded_stride = 4;
// All are taken over this many doublings before a horizon, where the targets feel f most.
constexpr int doublings_before_horizon = 24;
constexpr std::size_t many_breakpoints = 16;
// Between sparse samples, all are added where x·|f| is within this of its peak.
constexpr double worth_filling = 1e-3;
// An untrusted stretch at a finite end is reached from the other side if it is longer than this
// part of the way: an expansion from the end itself would have too little data.
constexpr double longest_untrusted_head = 1.0 / 16;

int exponent_of(double distance) { return std::ilogb(distance / sample_offset); }

// The samples with exponents from `first` up to `last`, at least one, moved within the limits.
void add_samples(Side& side, int first, int last, int stride = 1) {
  const std::ptrdiff_t before = std::ssize(side.distances);
  double distance = std::ldexp(sample_offset, first);
  const double factor = std::ldexp(1.0, stride), most = std::min(side.length, side.far.distance);
  side.distances.reserve(side.samples() + std::size_t(std::max(last - first, 0) / stride + 1));
  for (int exponent = first; exponent < std::max(last, first + 1); exponent += stride) {
    const double wanted = std::min(std::max(distance, side.near.distance), most);
    side.distances.push_back(side.distance(side.place(wanted)));
    distance *= factor;
  }
  std::inplace_merge(side.distances.begin(), side.distances.begin() + before, side.distances.end());
  side.distances.erase(std::unique(side.distances.begin(), side.distances.end()),
                       side.distances.end());
}

void add_first_samples(Side& side, int stride) {
  int last =
      std::max(farthest, side.breakpoint == 0 ? 0 : std::ilogb(side.breakpoint) + least_span);
  const double most = std::min(side.length, side.far.distance);
  if (most < infinity) last = std::min(exponent_of(most) + 1 + stride, farthest_limit * 2);
  int first = side.breakpoint == 0 ? std::min(nearest, last - least_span)
                                   : std::ilogb(ulp(side.breakpoint));
  if (side.near.distance > 0) first = exponent_of(side.near.distance);
  add_samples(side, first, last, stride);
}

// A distance that does not pass `x` when it is rounded to a place.
double safe_distance(const Side& side, double x, double towards) {
  const double distance = side.distance(x);
  if (side.place(distance) == x) return distance;
  return distance + std::copysign(2 * std::max(ulp(x), ulp(distance)), towards - distance);
}

Sides bare_sides(const Problem& problem) {
  std::vector<Side> sides;
  for (std::size_t i = 0; i + 1 < problem.breakpoints.size(); ++i) {
    const double ends[] = {problem.breakpoints[i], problem.breakpoints[i + 1]};
    const double trusted[] = {std::max(ends[0], problem.trusted.lower),
                              std::min(ends[1], problem.trusted.upper)};
    const double length = ends[1] / 2 - ends[0] / 2;
    const double gaps[] = {trusted[0] - ends[0], ends[1] - trusted[1]};
    const auto is_tail = [&](int end) {
      return std::isinf(ends[end]) ||
             (gaps[end] > 2 * longest_untrusted_head * length && gaps[end] >= gaps[1 - end] &&
              (end == 1 || gaps[0] > gaps[1]) && ends[end] != 0);
    };
    for (const int end : {0, 1}) {
      if (is_tail(end)) continue;
      Side side{ends[end], 1 - 2 * end, is_tail(1 - end) ? infinity : length};
      side.far.distance = infinity;
      if (gaps[end] > 0) {
        side.near = {safe_distance(side, trusted[end], infinity), Limit::Reason::untrusted};
      }
      if (side.is_infinite() && trusted[1 - end] != ends[1 - end]) {
        side.far = {safe_distance(side, trusted[1 - end], 0), Limit::Reason::untrusted};
        side.stop = side.distance(ends[1 - end]);
      }
      // Nearer to a breakpoint than this, the doubles leave no room for a tail.
      const double horizon =
          std::max({problem.horizon, 0x1p32 * ulp(side.breakpoint), 0x1p10 * side.near.distance});
      if (!problem.resolution && std::isinf(ends[1 - end]) &&
          horizon < std::min(side.far.distance, std::exp2(farthest)))
        side.far = {horizon, Limit::Reason::unneeded};
      if (side.near.distance > side.length) return {{}, {Cause::untrusted, trusted[end]}};
      sides.push_back(std::move(side));
    }
  }
  return {sides};
}

// One call of f serves all the sides.
void read_samples(Store& store, std::span<Side> sides) {
  std::vector<double> points;
  points.reserve(sides.size() * sides[0].samples());
  for (const Side& side : sides) {
    for (const double distance : side.distances) points.push_back(side.place(distance));
  }
  const std::vector<std::size_t> indices = store.at(points);
  const Known known = store.known();
  const std::size_t* index = indices.data();
  for (Side& side : sides) {
    side.components = known.components;
    side.least_roughness = store.roundoff() > eps ? 1e-5 : 1e-12;
    side.underflow = store.underflow();
    side.values.resize(side.samples() * side.components);
    side.sizes.resize(side.values.size());
    for (std::size_t sample = 0; sample < side.samples(); ++sample, ++index) {
      for (std::size_t c = 0; c < side.components; ++c) {
        side.values[sample * side.components + c] = known.value(c, *index);
        side.sizes[sample * side.components + c] = known.sizes_of(c)[*index];
      }
    }
  }
}

// Adds the samples that sparse ones call for.
void fill_in_samples(Side& side) {
  double least = infinity, most = 0;
  for (std::size_t c = 0; c < side.components; ++c) {
    const double level = worth_filling * side.peak(c);
    for (std::size_t sample = 0; sample < side.samples(); ++sample) {
      const double next = side.distances[std::min(sample + 1, side.samples() - 1)];
      if (side.density(sample, c) > level) least = std::min(least, side.distances[sample]);
      // Up to the next sample, f could be as large as it is here. Where it then plunges, that says
      // little about where a tail may be cut.
      const double size = side.size(sample, c);
      const bool plunges = sample + 1 < side.samples() && side.size(sample + 1, c) < eps * size;
      if (size * next > level * (plunges ? negligible_density : 1)) most = std::max(most, next);
    }
  }
  // If x·|f| is still large at the last sample, f has shown no scale yet, so every sample is needed
  // to find it.
  const bool is_nonintegrable =
      most == 0 || least == side.distances.front() ||
      (most == side.distances.back() && side.far.reason != Limit::Reason::unneeded);
  // One sparse step below the samples before a horizon is not worth a call of f.
  const double filled_from =
      side.far.reason == Limit::Reason::unneeded
          ? std::ldexp(side.far.distance, -doublings_before_horizon - sparse_stride)
          : infinity;
  if (is_nonintegrable) {
    add_first_samples(side, 1);
  } else if (least < filled_from) {
    add_samples(side, exponent_of(least), exponent_of(most));
  }
}

bool add_farther_samples(Side& side) {
  const int first = exponent_of(side.distances.front()), last = exponent_of(side.distances.back());
  const bool inwards =
      side.breakpoint == 0 && side.near.reason == Limit::Reason::none && first > nearest_limit;
  const bool outwards =
      side.is_infinite() && side.far.reason == Limit::Reason::none && last + 1 < farthest_limit;
  for (std::size_t c = 0; c < side.components; ++c) {
    const double level = negligible_density * side.peak(c);
    // At a pole, the leading power must come to stand alone.
    const bool is_unsettled_pole = std::abs(side.inner_power(c)) <= least_power &&
                                   first > nearest - 2 * extension &&
                                   !side.follows_power(c, 2, 64 * eps);
    if (inwards && side.density(0, c) > level &&
        (is_unsettled_pole || !(side.inner_power(c) <= least_power))) {
      side.near.distance = 0;
      add_samples(side, std::max(first - extension, nearest_limit), first);
      return true;
    }
    if (outwards && side.density(side.samples() - 1, c) > level &&
        side.outer_power(c) > least_power) {
      side.far.distance = infinity;
      add_samples(side, last + 1, std::min(last + extension, farthest_limit));
      return true;
    }
  }
  return false;
}

}  // namespace

std::size_t Side::sample_at(double distance) const {
  return std::size_t(std::ranges::lower_bound(distances, distance) - distances.begin());
}

Complex Side::exponent(std::size_t sample, std::size_t c) const {
  const Complex before = value(sample - 1, c) / size(sample - 1, c),
                own = value(sample, c) / size(sample, c);
  const double turn = own == before ? 0 : std::arg(own * std::conj(before));
  return Complex(std::log(size(sample, c) / size(sample - 1, c)), turn) /
         std::log(distances[sample] / distances[sample - 1]);
}

bool Side::follows_power(std::size_t c, std::size_t sample, double within) const {
  if (sample < 2 || !(size(sample - 2, c) > 0)) return false;
  return std::abs((exponent(sample, c) - exponent(sample - 1, c)).real()) < within;
}

std::vector<bool> Side::irregular_samples(std::size_t c, double faintest) const {
  // A power x^(iη) turns evenly from sample to sample. A wave does not, nor does a change of sign.
  constexpr double least_alignment = 0.88;
  std::vector<bool> irregular(samples());
  // The differences of log|f| of the orders 1 to 3, and for how many samples they are known.
  double differences[3] = {}, last_sign = 0;
  std::size_t run = 0;
  for (std::size_t sample = 1; sample < samples(); ++sample) {
    const double ratio = size(sample, c) / size(sample - 1, c);
    if (!std::isnormal(ratio) || std::min(size(sample, c), size(sample - 1, c)) < underflow) {
      run = 0;
      continue;
    }
    const bool is_even = run > 0 && std::abs(distances[sample] * distances[sample - 2] /
                                                 (distances[sample - 1] * distances[sample - 1]) -
                                             1) < 4 * eps;
    const auto has_turned = [&](std::size_t at) {
      const Complex a = value(at - 1, c), b = value(at, c);
      return a.imag() != 0 || b.imag() != 0 || (a.real() < 0) != (b.real() < 0);
    };
    if (run > 0 && (has_turned(sample - 1) || has_turned(sample))) {
      const auto phase = [&](std::size_t at) { return value(at, c) / size(at, c); };
      const Complex turn =
          phase(sample - 2) * phase(sample) * std::conj(phase(sample - 1) * phase(sample - 1));
      irregular[sample - 1] = irregular[sample - 1] || turn.real() < least_alignment;
    }
    run = is_even ? run + 1 : 1;
    double difference = ratio == 1 ? 0 : std::log(ratio);
    for (std::size_t order = 0; order < 3; ++order)
      difference -= std::exchange(differences[order], difference);
    const double least = std::max(faintest, least_roughness) * (1 + std::abs(differences[0]));
    if (run < 4 || std::abs(difference) < least) continue;
    const double noise =
        noise_at(distances[sample]) + steps_at(distances[sample], c) / size(sample, c);
    if (std::abs(difference) < least + noise_margin * noise) continue;
    if (last_sign * difference < 0) irregular[sample - 1] = true;
    last_sign = difference;
  }
  return irregular;
}

double Side::peak(std::size_t c, std::ptrdiff_t begin, std::ptrdiff_t end) const {
  double most = 0;
  end = std::min(end, std::ptrdiff_t(samples()));
  for (auto sample = std::max<std::ptrdiff_t>(begin, 0); sample < end; ++sample) {
    most = std::max(most, density(std::size_t(sample), c));
  }
  return most;
}

void Side::trim() {
  const auto begin = std::ptrdiff_t(sample_at(near.distance));
  const auto end = std::ranges::upper_bound(distances, far.distance) - distances.begin();
  const auto keep = [&](auto& rows, std::size_t width) {
    rows.erase(rows.begin() + end * std::ptrdiff_t(width), rows.end());
    rows.erase(rows.begin(), rows.begin() + begin * std::ptrdiff_t(width));
  };
  keep(values, components);
  keep(sizes, components);
  keep(distances, 1);
}

double Side::inner_power(std::size_t c) const {
  // The first samples beside a breakpoint other than 0 are a few doubles from it, where f is noisy.
  const std::size_t first = near.reason == Limit::Reason::none ? 2 : 0;
  const std::size_t step = near.reason == Limit::Reason::none ? 3 : 1, last = first + 2 * step;
  if (samples() <= last || head_chirp) return NAN;
  constexpr double least_rise = 1.01;
  const double inner = size(first, c), middle = size(first + step, c), outer = size(last, c);
  if (!(inner > least_rise * middle && middle > least_rise * outer && outer > 0)) return NAN;
  // Where f is cut short on its way to a finite value, the rise dies down towards the breakpoint.
  constexpr double least_steadiness = 0.75;
  if (std::log(inner / middle) / std::log(distances[first + step] / distances[first]) <
      least_steadiness * std::log(middle / outer) /
          std::log(distances[last] / distances[first + step]))
    return NAN;
  return 1 + std::log(outer / inner) / std::log(distances[last] / distances[first]);
}

double Side::outer_power(std::size_t c) const {
  // Long enough for an oscillation to show its envelope, where the samples reach that far.
  const auto end = std::ptrdiff_t(samples());
  const std::ptrdiff_t span = std::min<std::ptrdiff_t>(
      far.reason == Limit::Reason::none || far.distance > 0x1p48 ? 12 : 2, end / 2);
  const double earlier = peak(c, end - 2 * span, end - span), later = peak(c, end - span, end);
  if (!(later > 0)) return infinity;
  const double apart = distances[std::size_t(end - 1)] / distances[std::size_t(end - 1 - span)];
  return std::log(earlier / later) / std::log(apart);
}

Sides sample_sides(Store& store, const Problem& problem) {
  auto [sides, failure] = bare_sides(problem);
  if (sides.empty()) return {{}, failure};
  const bool sparse = !problem.resolution, crowded = problem.breakpoints.size() > many_breakpoints;
  for (Side& side : sides) {
    const bool beside_another = crowded && side.breakpoint != 0 && !side.is_infinite();
    add_first_samples(side, sparse ? sparse_stride : beside_another ? crowded_stride : 1);
    if (side.far.reason != Limit::Reason::unneeded) continue;
    const int last = exponent_of(side.far.distance) + 1;
    add_samples(side, last - doublings_before_horizon, last);
  }
  read_samples(store, sides);
  if (sparse) {
    bool has_more = false;
    for (Side& side : sides) {
      const std::size_t before = side.samples();
      fill_in_samples(side);
      has_more |= side.samples() > before;
    }
    if (has_more) read_samples(store, sides);
  }
  return {std::move(sides)};
}

void add_all_samples(Store& store, Side& side) {
  add_first_samples(side, 1);
  read_samples(store, {&side, 1});
}

bool extend(Store& store, Side& side) {
  if (!add_farther_samples(side)) return false;
  read_samples(store, {&side, 1});
  return true;
}

std::vector<double> stray_faults(const Store& store, const std::vector<Side>& sides) {
  std::vector<double> faults;
  if (store.all_finite()) return faults;
  const Known known = store.known();
  for (std::size_t j = 0; j < known.x.size(); ++j) {
    const auto excuses = [&](const Side& side) {
      const double distance = side.distance(known.x[j]);
      return distance == 0 ||
             (side.near.reason != Limit::Reason::none && 0 < distance &&
              distance < side.near.distance) ||
             (side.far.reason != Limit::Reason::none && distance > side.far.distance);
    };
    if (!known.is_finite(j) && std::ranges::none_of(sides, excuses)) faults.push_back(known.x[j]);
  }
  return faults;
}

}  // namespace trigquad::detail::approx
