#include "approx/refine/breaks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ranges>

namespace trigquad::detail::approx {
namespace {

using Type = Break::Type;

// A zoom keeps the `order` steps of one difference, and so narrows the range eight times.
constexpr std::size_t steps = 48, order = 6;
// From one zoom to the next, the differences fall 8⁶ times where f is smooth, and about 8⁵ times at
// a jump in the fifth derivative.
constexpr double smooth_fall = 1e5;
// Of a sixth difference, in roundings of a value.
constexpr double noise_gain = 200;
// A search that clings to an end for this many zooms has found it to be singular.
constexpr int zooms_at_end = 4;
// The doubles are dense at 0, so a search that has kept it for this many zooms ends there.
constexpr int zooms_at_zero = 10, most_zooms = 48;
// The differences are a B-spline if all that lies beside it is under this part of its integral.
constexpr double clean_spline = 1e-2;
// A break is moved to a round number only if chance would seldom have put one so near.
constexpr double coincidence = 1e-3;

// A search that has come down to steps of this many doubles goes on to the last: beside a cusp, it
// would otherwise take the steep slope for noise.
constexpr double fine_step = 4096;

// A lone step is this many times those beside it. Its gap is cut into so many sections, and from
// one zoom to the next its height stays within this ratio, as that of a slope or a singularity does
// not.
constexpr double step_contrast = 32, steady_step = 1.5;
constexpr std::size_t sections = 8;

using Row = std::array<double, steps + 1>;

struct Estimate {
  double x = 0, uncertainty = infinity;
};

struct Search {
  std::size_t site;
  Range range;
  int zooms = 0;
  double height = 0;
  Estimate best = {};
  double step = 0;  // its height, while the range is the gap across a lone step
};

// Even points, or every double if there are too few for that.
Row points_of(Range range) {
  const double spacing = ulp(std::max(-range.lower, range.upper));
  const double step = (range.upper - range.lower) / steps;
  Row x;
  for (std::size_t j = 0; j <= steps; ++j) {
    x[j] = std::min(range.lower + std::max(step, spacing) * double(j), range.upper);
  }
  return x;
}

// A little wider, so that fine steps are all the same number of doubles, if there is room.
Range in_whole_doubles(Range range, Range room) {
  const double spacing = ulp(std::max(-range.lower, range.upper)),
               width = range.upper - range.lower;
  const double doubles = std::ceil(width / steps / spacing), wider = doubles * spacing * steps;
  const double lower = range.lower - (wider - width) / 2;
  const bool fits = room.lower < lower && lower + wider < room.upper;
  return doubles <= fine_step && fits ? Range{lower, lower + wider} : range;
}

Row differences(Row y, std::size_t times) {
  for (std::size_t pass = 0; pass < times; ++pass) {
    for (std::size_t j = 0; j + pass < steps; ++j) y[j] = y[j + 1] - y[j];
    y[steps - pass] = 0;
  }
  return y;
}

std::size_t largest(const Row& y, std::size_t count = steps + 1) {
  const auto size = [](double value) { return std::abs(value); };
  return std::size_t(std::ranges::max_element(y.begin(), y.begin() + count, {}, size) - y.begin());
}

// The break near x[centre], if it is a jump in one of the first derivatives.
Estimate centroid(const Row& x, const Row& y, std::size_t centre, double noise) {
  constexpr std::size_t reach = 7;
  Row d = differences(y, 1);
  for (std::size_t n = 2; n < order; ++n) {
    d = differences(d, 1);
    if (centre < n / 2 + reach || centre - n / 2 + reach + n > steps) break;
    const double* window = &d[centre - n / 2 - reach];
    const double background = (window[0] + window[2 * reach]) / 2;
    double weight = 0, moment = 0, total = 0;
    for (std::size_t first = 0; first + n <= 2 * reach + 1; ++first) {
      double sum = 0, weighted = 0;
      for (std::size_t i = first; i < first + n; ++i) {
        sum += window[i] - background;
        weighted += (window[i] - background) * (double(i) - double(reach) + double(n % 2) / 2);
      }
      if (std::abs(sum) > std::abs(weight)) weight = sum, moment = weighted;
    }
    for (std::size_t i = 0; i <= 2 * reach; ++i) total += std::abs(window[i] - background);
    const double stray = std::max(total - std::abs(weight), 0.0) + std::ldexp(noise, int(n));
    if (!(stray < clean_spline * std::abs(weight))) continue;
    const double step = (x[steps] - x[0]) / steps;
    return {x[centre] + step * (moment / weight), step * stray / std::abs(weight)};
  }
  return {};
}

// Among adjacent doubles: the middle of two like steps, as of sign or cbrt; the double after one
// step that dwarfs the others; or else the sharpest bend.
double among_doubles(const Row& x, const Row& y) {
  const auto count = std::size_t(std::ranges::find(x, x[steps]) - x.begin());
  const Row d = differences(y, 1);
  const std::size_t top = largest(d, count);
  const double before = top > 0 ? d[top - 1] / d[top] : 0, after = d[top + 1] / d[top];
  if (std::max(std::abs(before), std::abs(after)) < 0.01 || after > 0.9) return x[top + 1];
  if (before > 0.9 || count < 2) return x[top];
  return x[largest(differences(d, 1), count - 1) + 1];
}

double rounded(Estimate found) {
  const double uncertainty = std::max(found.uncertainty, ulp(found.x));
  if (std::abs(found.x) <= uncertainty) return 0;
  // Powers of ten are exact up to 10²².
  for (double scale = 1; scale <= 1e22 && scale * uncertainty < coincidence; scale *= 10) {
    const double round = std::round(found.x * scale) / scale;
    if (std::abs(round - found.x) <= uncertainty) return round;
  }
  return found.x;
}

// The signal with the largest difference.
Row roughest_signal(const Known& known, const std::size_t* indices, const PerComponent& units) {
  Row best{};
  double height = -1;
  for (std::size_t s = 0; s < units.size() * known.parts; ++s) {
    Row y;
    for (std::size_t j = 0; j <= steps; ++j) y[j] = known.signal(s)[indices[j]];
    const Row d = differences(y, order);
    const double own = std::abs(d[largest(d)]) / units[s / known.parts];
    if (own > height) height = own, best = y;
  }
  return best;
}

// Narrows the search to the largest step between two of these points that follow each other.
void move_to_largest_step(Search& search, const Known& known, const auto& indices,
                          const PerComponent& units) {
  search.step = 0;
  for (std::size_t j = 0; j + 1 < indices.size(); ++j) {
    for (std::size_t s = 0; s < units.size() * known.parts; ++s) {
      const double* y = known.signal(s);
      const double step = std::abs(y[indices[j + 1]] - y[indices[j]]) / units[s / known.parts];
      if (search.step < step && step < infinity)
        search.step = step, search.range = {known.x[indices[j]], known.x[indices[j + 1]]};
    }
  }
}

bool has_lone_step(const Row& y) {
  const Row d = differences(y, 1);
  const std::size_t top = largest(d, steps);
  return top > 0 && top + 1 < steps &&
         std::abs(d[top]) > step_contrast * std::max(std::abs(d[top - 1]), std::abs(d[top + 1]));
}

// One zoom on a lone step. High differences take over where it fades, and at the last doubles.
std::optional<Break> follow_step(Search& search, const Site& site, const Known& known,
                                 std::span<const std::size_t> indices, const PerComponent& units) {
  const Range before = search.range;
  const double height = search.step;
  move_to_largest_step(search, known, indices, units);
  const bool is_steady = search.step < steady_step * height && height < steady_step * search.step;
  const auto [lower, upper] = search.range;
  const double spacing = ulp(std::max(-lower, upper));
  if (++search.zooms >= zooms_at_zero && is_steady && lower <= 0 && 0 <= upper)
    return Break{Type::inside, 0};
  if (is_steady && upper - lower > steps / 2 * spacing && search.zooms < most_zooms) return {};
  if (!is_steady && site.is_for_jump && before.upper - before.lower > fine_step * spacing)
    return Break{};
  const double margin = is_steady ? steps / 4 * spacing : 2 * (before.upper - before.lower);
  search.range = {std::max(lower - margin, site.range.lower),
                  std::min(upper + margin, site.range.upper)};
  search.step = search.height = 0;
  return {};
}

// The slope is a quantile, which a jump does not change.
double rounding_of_points(const Row& x, const Row& y, double roundoff) {
  Row rises = differences(y, 1);
  for (double& rise : rises) rise = std::abs(rise);
  std::ranges::nth_element(rises, rises.begin() + 3 * steps / 4);
  const double slope = rises[3 * steps / 4] * steps / (x[steps] - x[0]);
  return roundoff * std::max(-x[0], x[steps]) * slope;
}

// What a search has found once its differences have faded.
Break faded(const Search& search, const Site& site) {
  const auto [lower, upper] = search.range;
  if (search.zooms < 2 && search.best.uncertainty == infinity) return {};
  if (lower == site.range.lower)
    return site.lower_is_end ? Break{Type::near_end, lower + 64 * (upper - lower)} : Break{};
  if (upper == site.range.upper)
    return site.upper_is_end ? Break{Type::near_end, upper - 64 * (upper - lower)} : Break{};
  const Estimate middle{lower + (upper - lower) / 2, (upper - lower) / 2};
  const bool is_inside = lower <= search.best.x && search.best.x <= upper;
  return {
      Type::inside,
      rounded(is_inside && search.best.uncertainty < middle.uncertainty ? search.best : middle)};
}

// One zoom. Gives the break if the search has ended.
std::optional<Break> zoom(Search& search, const Site& site, const Row& x, const Row& y,
                          double roundoff) {
  const double spacing = ulp(std::max(-x[0], x[steps]));
  if (x[steps] - x[0] <= steps * spacing) return Break{Type::inside, among_doubles(x, y)};
  const Row d = differences(y, order);
  const std::size_t top = largest(d, steps - order + 1);
  const double height = std::abs(d[top]), of_values = roundoff * std::abs(y[largest(y)]);
  const bool is_fine = x[steps] - x[0] <= steps * fine_step * spacing;
  const double noise =
      std::max(site.noise, is_fine ? of_values : of_values + rounding_of_points(x, y, roundoff));
  if (height <= noise_gain * noise || height * smooth_fall < search.height)
    return faded(search, site);

  const std::size_t centre = top + order / 2;
  const Estimate found =
      centroid(x, y, centre, std::max(site.noise, roundoff * std::abs(y[centre])));
  if (found.uncertainty < infinity) {
    const bool agrees =
        std::abs(found.x - search.best.x) <= 4 * (found.uncertainty + search.best.uncertainty);
    if (agrees && found.uncertainty >= search.best.uncertainty)
      return Break{Type::inside, rounded(search.best)};
    search.best = found;
    if (found.uncertainty <= 4 * spacing)
      return Break{Type::inside, rounded({found.x, 2 * found.uncertainty})};
  }
  search.range = {x[top], top + order == steps ? search.range.upper : x[top + order]};
  search.range = in_whole_doubles(search.range, site.range);
  search.height = height;
  ++search.zooms;
  if (search.zooms >= zooms_at_end && search.range.lower == site.range.lower) {
    return Break{site.lower_is_end ? Type::at_lower_end : Type::none};
  }
  if (search.zooms >= zooms_at_end && search.range.upper == site.range.upper) {
    return Break{site.upper_is_end ? Type::at_upper_end : Type::none};
  }
  if (search.zooms >= zooms_at_zero && search.range.lower <= 0 && 0 <= search.range.upper) {
    return Break{Type::inside, 0};
  }
  return search.zooms < most_zooms ? std::nullopt : std::optional(faded(search, site));
}

std::optional<Break> advance(Search& search, const Site& site, const Known& known,
                             std::span<const std::size_t> indices, const PerComponent& units) {
  const auto fault =
      std::ranges::find_if_not(indices, [&](std::size_t j) { return known.is_finite(j); });
  if (fault != indices.end()) return Break{Type::inside, known.x[*fault]};
  if (search.step > 0) return follow_step(search, site, known, indices, units);
  const Row y = roughest_signal(known, indices.data(), units);
  const std::optional<Break> found = zoom(search, site, points_of(search.range), y, known.roundoff);
  if (!found && has_lone_step(y)) {
    Search narrowed = search;
    move_to_largest_step(narrowed, known, indices, units);
    if (search.range.lower <= narrowed.range.lower && narrowed.range.upper <= search.range.upper)
      search = narrowed;
  }
  return found;
}

}  // namespace

std::vector<Break> find_breaks(Store& store, std::span<const Site> sites,
                               const PerComponent& units) {
  std::vector<Break> breaks(sites.size());
  std::vector<Search> active;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    Search search{i, sites[i].range};
    if (sites[i].is_for_jump) {
      const auto [first, last] = store.known().between(search.range.lower, search.range.upper);
      move_to_largest_step(search, store.known(), std::views::iota(first, last), units);
    }
    if (search.step > 0 || !sites[i].is_for_jump) active.push_back(search);
  }
  while (!active.empty()) {
    std::vector<double> points;
    for (const Search& search : active) {
      const auto [lower, upper] = search.range;
      if (search.step == 0) std::ranges::copy(points_of(search.range), std::back_inserter(points));
      for (std::size_t j = 0; j <= sections && search.step > 0; ++j)
        points.push_back(j < sections ? lower + (upper - lower) * (double(j) / sections) : upper);
    }
    const std::vector<std::size_t> indices = store.at(points);
    const Known known = store.known();
    const std::size_t* next = indices.data();
    std::erase_if(active, [&](Search& search) {
      const std::span own(next, 1 + (search.step > 0 ? sections : steps));
      next += own.size();
      const std::optional<Break> found = advance(search, sites[search.site], known, own, units);
      if (found) breaks[search.site] = *found;
      return found.has_value();
    });
  }
  return breaks;
}

}  // namespace trigquad::detail::approx
