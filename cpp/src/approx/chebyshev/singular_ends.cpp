#include <algorithm>
#include <ranges>

#include "approx/chebyshev/singular_ends.hpp"

#include "approx/chebyshev/expanded_ends.hpp"
#include "approx/chebyshev/trial.hpp"
#include "approx/validity/validity.hpp"

namespace trigquad::detail::series {
namespace {

constexpr double least_doubles = 512, least_distance = 0x1p-1000;
// Towards a singularity, samples are this factor apart, and are asked for so many at a time.
constexpr double sample_ratio = 4;
constexpr std::size_t samples_at_once = 64;

// The first sample from which h is straight. It is the last if it never is.
std::size_t first_straight(const Known& known, std::span<const std::size_t> samples,
                           double negligible, bool is_derived) {
  const std::size_t components = known.components - is_derived;
  for (std::size_t k = samples.size() - 1; k >= 2; --k) {
    const std::size_t inner = samples[k], middle = samples[k - 1], outer = samples[k - 2];
    const double part = (known.x[middle] - known.x[inner]) / (known.x[outer] - known.x[inner]);
    const double inherited =
        is_derived ? resolved_inherited * known.sizes_of(components)[middle] : 0;
    for (std::size_t c = 0; c < components; ++c) {
      const Complex line =
          known.value(c, inner) + part * (known.value(c, outer) - known.value(c, inner));
      const double noise =
          std::max({negligible / 4, inherited / 4, 4 * known.roundoff * known.sizes_of(c)[middle]});
      if (std::abs(known.value(c, middle) - line) > noise) return k;
    }
  }
  return 1;
}

}  // namespace

bool is_too_narrow(double lower, double upper) {
  return upper - lower < least_doubles * std::max(ulp(std::max(-lower, upper)), least_distance);
}

Trouble trouble_at(Store& scouts, const SingularEnd& end, bool is_derived) {
  constexpr std::size_t few = 8;
  const auto [lower, upper] = std::minmax(end.breakpoint, end.other);
  const Problem problem = problem_on({lower, upper});
  Side side = sample_sides(scouts, problem).sides[end.breakpoint == upper];
  if (find_valid_ranges(scouts, problem, {&side, 1}, {})) return Trouble::none;
  for (std::size_t c = 0; c + is_derived < side.components; ++c) {
    // Two singular terms may cancel on the way, and so show no power. A narrow branch is flat.
    const auto changes = [&](std::size_t sample) {
      return std::abs(side.value(sample, c) - side.value(sample + 1, c)) >
             side.size(sample, c) / 16;
    };
    const auto is_dwarfed = [&](std::size_t sample) {
      return side.size(0, c) > sample_ratio * side.size(sample, c);
    };
    const bool towers = side.samples() > 2 * few && changes(0) && changes(1) &&
                        std::ranges::all_of(std::views::iota(few, side.samples()), is_dwarfed);
    if (towers || !std::isnan(side.inner_power(c))) return Trouble::unbounded;
    if (side.near.reason == Limit::Reason::noise &&
        side.near.steps[c].at(side.near.distance) > noise_margin * end.negligible)
      return Trouble::round_off;
  }
  return Trouble::none;
}

std::vector<double> straight_reaches(Store& store, std::span<const SingularEnd> ends,
                                     bool is_derived) {
  std::vector<std::vector<double>> sampled(ends.size());
  std::vector<double> reaches(ends.size(), 0);
  while (std::ranges::find(reaches, 0.0) != reaches.end()) {
    std::vector<double> points;
    for (std::size_t i = 0; i < ends.size(); ++i) {
      const auto [breakpoint, other, negligible] = ends[i];
      double step = (sampled[i].empty() ? other : sampled[i].back()) - breakpoint;
      for (std::size_t k = 0; k < samples_at_once && reaches[i] == 0; ++k) {
        step /= sample_ratio;
        if (std::abs(step) < std::max(ulp(breakpoint), least_distance)) break;
        points.push_back(sampled[i].emplace_back(breakpoint + step));
      }
    }
    store.add(points);
    for (std::size_t i = 0; i < ends.size(); ++i) {
      if (reaches[i] > 0) continue;
      const auto [breakpoint, other, negligible] = ends[i];
      const std::vector<std::size_t> samples = store.at(sampled[i]);
      const std::size_t first = first_straight(store.known(), samples, negligible, is_derived);
      const bool is_straight = first + 1 < samples.size();
      const double x = sampled[i][first], innermost = std::abs(sampled[i].back() - breakpoint);
      if (!is_straight && innermost / sample_ratio >= std::max(ulp(breakpoint), least_distance))
        continue;
      const bool has_grid =
          is_straight && !is_too_narrow(std::min(breakpoint, x), std::max(breakpoint, x));
      reaches[i] = has_grid ? std::abs(x - breakpoint)
                            : std::max(std::abs(std::nextafter(breakpoint, other) - breakpoint),
                                       least_distance);
    }
  }
  return reaches;
}

}  // namespace trigquad::detail::series
