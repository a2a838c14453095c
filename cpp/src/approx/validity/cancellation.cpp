// Terms that cancel leave round-off, which grows towards an end until f is noise, 0 or NaN. Beyond
// that f may look smooth again, as log(1 + 1/x²) is exactly 0 from 1e8 on. So all that lies beyond
// such a rise is invalid.

#include <algorithm>
#include <cmath>

#include "approx/validity/round_off.hpp"
#include "approx/validity/validity.hpp"

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

// Where its round-off is more than this part of it, f is of no use.
constexpr double useless = 1e-5;
// Round-off is measured at distances this ratio apart, so many at once, on this part of each.
constexpr double site_ratio = 8, site_width = 1.0 / 64;
constexpr std::size_t sites_at_once = 6;
// Exponentials that cancel lose all their digits from one site to the next. So that gap is halved,
// up to so many times.
constexpr int halvings = 4;
// The round-off rises by this factor at least, while f is still of use.
constexpr double least_rise = 30;

struct Reading {
  double distance;
  double level;  // the relative round-off, which is NaN where f is 0 or not finite
  double of_x;
  PerComponent steps;

  bool is_usable() const { return level <= useless; }
};

std::vector<Reading> read(Store& store, const Side& side, std::span<const double> distances) {
  std::vector<Range> sites;
  for (const double distance : distances)
    sites.push_back({side.place(distance * (1 - site_width)), side.place(distance)});
  std::vector<Reading> readings;
  for (const RoundOff& found : find_round_off(store, sites))
    readings.push_back({distances[readings.size()], found.relative(), found.of_x, found.steps});
  return readings;
}

std::vector<Reading> read_range(Store& store, const Side& side, Range range) {
  // Once the rounding of x moves a wave by this part of f, its phase is soon lost, which is no
  // fault of the formula.
  constexpr double losing_phase = 3e-8;
  const double scaled = losing_phase * 2 * store.roundoff() / eps;
  std::vector<Reading> readings;
  for (double next = range.lower; next < range.upper * site_ratio;) {
    if (sites_at_once * round_off_cost > store.remaining() / 4) break;
    std::vector<double> distances;
    for (; distances.size() < sites_at_once && next < range.upper * site_ratio; next *= site_ratio)
      distances.push_back(std::min(next, range.upper));
    for (const Reading& reading : read(store, side, distances)) {
      readings.push_back(reading);
      if (reading.level == 0 && reading.of_x > scaled &&
          reading.distance > std::abs(side.breakpoint))
        return readings;
    }
  }
  return readings;
}

// Adds readings to a rise that is too steep for the others to show: towards the one at which f is
// lost, and then towards the last quiet one.
void close_in(Store& store, const Side& side, std::vector<Reading>& usable, Reading& lost) {
  const auto between = [&](const Reading& a, const Reading& b) {
    const double middle = std::sqrt(a.distance) * std::sqrt(b.distance);
    return read(store, side, {&middle, 1})[0];
  };
  const auto can_read = [&](int step) {
    return step < halvings && round_off_cost < store.remaining() / 4;
  };
  const auto is_gradual = [&] { return usable.size() > 2 && usable.end()[-3].level > 0; };
  for (int step = 0; can_read(step) && (!is_gradual() || lost.level > 1e3 * useless); ++step) {
    Reading reading = between(usable.back(), lost);
    (reading.is_usable() ? usable.emplace_back() : lost) = std::move(reading);
  }
  for (int step = 0; can_read(step); ++step) {
    const auto quiet = std::ranges::find(usable.rbegin(), usable.rend(), 0.0, &Reading::level);
    if (quiet == usable.rbegin() || quiet == usable.rend() ||
        usable.back().level > least_rise * quiet[-1].level)
      return;
    Reading reading = between(*quiet, quiet[-1]);
    if (reading.is_usable()) usable.insert(quiet.base(), std::move(reading));
  }
}

// The limit that the rise up to the last of these readings leads to. The steps may end before that:
// the term that they belong to is then lost for good, or they are too far apart to be found.
std::optional<Limit> limit_of_rise(std::span<const Reading> readings, bool is_lost) {
  Limit limit{0, Reason::noise};
  limit.steps.resize(readings.back().steps.size());
  // A zoom may lose sight of its steps, so one quiet reading does not end the rise.
  for (std::size_t j = readings.size(), quiet = 0; j-- > 0 && quiet < 2;) {
    const auto& [distance, level, of_x, steps] = readings[j];
    quiet = level == 0 ? quiet + 1 : 0;
    if (level == 0 || (!limit.noise.empty() && level >= limit.noise.levels.front())) continue;
    limit.noise.add_before(distance, level);
    for (std::size_t c = 0; c < steps.size(); ++c) {
      if (steps[c] > 0) limit.steps[c].add_before(distance, steps[c]);
    }
  }
  const std::vector<double>& levels = limit.noise.levels;
  const auto usable = std::ranges::upper_bound(levels, useless) - levels.begin();
  if (usable < (is_lost ? 2 : 3) || levels[std::size_t(usable - 1)] < least_rise * levels.front())
    return {};
  limit.distance = limit.noise.distance_at(useless);
  return limit;
}

// In the order of the readings, which lead towards an end.
std::vector<Limit> limits_along(Store& store, const Side& side, std::span<const Reading> readings) {
  std::vector<Limit> limits;
  std::vector<Reading> run;
  const auto end_run = [&](std::optional<Reading> lost) {
    if (lost && !run.empty()) close_in(store, side, run, *lost);
    const auto loudest = std::ranges::max_element(run, {}, &Reading::level);
    if (loudest == run.end()) return;
    // Round-off that ebbs as it rose is that of the other end, or of a place in between.
    const auto ebbs = [&](const Reading& each) {
      return 0 < each.level && least_rise * each.level < loudest->level;
    };
    if (!lost && run.end() - loudest > 2 && loudest[1].level > 0 &&
        std::any_of(loudest + 2, run.end(), ebbs))
      return run.clear();
    const bool goes_on = lost && lost->level > useless && loudest + 1 == run.end();
    run.erase(loudest + 1, run.end());
    if (goes_on) run.push_back(*lost);
    if (std::optional<Limit> limit = limit_of_rise(run, lost.has_value())) {
      const auto [nearer, farther] =
          std::minmax(run[0].distance, lost ? lost->distance : limit->distance);
      limit->distance = std::clamp(limit->distance, nearer, farther);
      limits.push_back(std::move(*limit));
    }
    run.clear();
  };
  for (const Reading& reading : readings) {
    const bool has_calmed =
        run.size() > 1 && reading.level == 0 && run.back().level == 0 && run.end()[-2].level > 0;
    if (has_calmed) end_run({});
    reading.is_usable() ? run.push_back(reading) : end_run(reading);
  }
  end_run({});
  return limits;
}

// Whether f lies on one power law between these distances, in every component.
bool is_plain_power(const Side& side, double from, double to, double within = 0.05) {
  for (std::size_t sample = side.sample_at(from) + 2; sample < side.sample_at(to); ++sample) {
    for (std::size_t c = 0; c < side.components; ++c) {
      const bool has_values =
          side.size(sample, c) > 0 && side.size(sample - 1, c) > 0 && side.size(sample - 2, c) > 0;
      if (has_values && !side.follows_power(c, sample, within)) return false;
    }
  }
  return true;
}

}  // namespace

void limit_by_cancellation(Store& store, Side& side, Range suspect, Screened screened) {
  // A zoom needs this many doubles.
  const double nearest =
      std::max(0x1p24 * ulp(side.breakpoint), side.clear_of_head() * (1 + 2 * site_width));
  const Range range{std::max(suspect.lower, nearest),
                    std::min({suspect.upper, side.length, side.far.distance})};
  if (!(range.lower < range.upper)) return;
  std::vector<Reading> readings = read_range(store, side, range);
  std::vector<Limit> fars =
      side.is_infinite() ? limits_along(store, side, readings) : std::vector<Limit>{};
  std::ranges::reverse(readings);
  std::vector<Limit> nears = limits_along(store, side, readings);
  // A formula that has lost a term may recover, as c/(1 − c) is −1 where c is all round-off, and
  // the noise may rise from there too. But there f is a plain power, and has none of its features.
  std::erase_if(fars, [&](const Limit& far) {
    return !nears.empty() && far.distance < nears[0].distance &&
           is_plain_power(side, 0, far.distance);
  });
  const Limit far = fars.empty() || fars[0].distance >= side.distances.back() ? side.far : fars[0];
  // Steps also fall away from the breakpoint where f is a true staircase, beyond which it is a
  // plain power. And a faint wave passes for noise from where its phase is lost.
  const auto is_no_round_off = [&](const Limit& near) {
    const auto is_wave = [&](const Reading& each) {
      return std::abs(side.breakpoint) < each.distance &&
             each.distance < near.noise.distances.back() && each.level == 0 &&
             each.of_x > 1e4 * store.roundoff();
    };
    // One quiet reading may only have lost sight of its steps.
    const auto are_waves = [&](const Reading& a, const Reading& b) {
      return is_wave(a) && is_wave(b);
    };
    return side.is_infinite() &&
           (is_plain_power(side, near.distance, far.distance, 1e-3) ||
            std::ranges::adjacent_find(readings, are_waves) != readings.end());
  };
  std::erase_if(nears, [&](const Limit& near) {
    return 8 * near.distance >= std::min(far.distance, side.length) ||
           near.distance <= side.distances.front() || is_no_round_off(near);
  });
  if (!nears.empty() && screened.heads) side.near = nears[0];
  if (screened.tails) side.far = far;
  if (!nears.empty()) side.near.noise = nears[0].noise;
  if (!fars.empty()) side.far.steps = fars[0].steps;
  side.trim();
}

}  // namespace trigquad::detail::approx
