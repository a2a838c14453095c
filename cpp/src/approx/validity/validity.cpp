#include "approx/validity/validity.hpp"

#include <algorithm>

namespace trigquad::detail::approx {
namespace {

// The distances at which the samples are irregular, or drop to 0, while f still matters. Without
// dense probes, the irregular ones count only if ∫|f| does not settle at an end.
std::optional<Range> suspect_range(const Side& side, const Weight& weight, bool is_thrifty) {
  // Any smooth function has a few irregular samples.
  constexpr std::size_t fewest = 5;
  // Round-off begins to rise before the samples show it.
  constexpr double margin = 64;
  Range range{infinity, 0};
  for (std::size_t c = 0; c < side.components; ++c) {
    const double level = negligible_density * side.peak(c);
    // The head of a smooth f may be cut where the kernel has all but vanished.
    const auto density = [&](std::size_t sample) {
      const bool may_cut = weight.takes_f_as_smooth && side.breakpoint == 0;
      return side.density(sample, c) *
             (may_cut ? weight.part_near_zero(side.distances[sample], 0) : 1);
    };
    // If x·|f| does not fall towards an end, its peak may itself be round-off.
    bool is_unsettled = side.is_infinite() && side.far.reason != Limit::Reason::unneeded &&
                        side.peak(c, std::ssize(side.distances) - 4) > level;
    for (std::size_t sample = 0; sample < std::min<std::size_t>(4, side.samples()); ++sample)
      is_unsettled |= density(sample) > level;
    const bool looks_for_rough = is_unsettled || !is_thrifty;
    const std::vector<bool> irregular =
        looks_for_rough ? side.irregular_samples(c) : std::vector<bool>{};
    // Round-off in a head may pass for a feature of f, however small it is.
    std::size_t first = 0;
    while (first < side.samples() && density(first) <= level) ++first;
    std::size_t count = 0;
    Range own{infinity, 0};
    double farthest = 0;  // at which f matters, or is lost
    for (std::size_t sample = 1; sample < side.samples(); ++sample) {
      const bool matters = is_unsettled || std::max(density(sample), density(sample - 1)) > level;
      const bool drops = matters && (side.size(sample, c) == 0) != (side.size(sample - 1, c) == 0);
      if (matters) farthest = side.distances[sample] * (is_unsettled || drops ? margin : 1);
      const bool is_rough = looks_for_rough && irregular[sample];
      if (!drops && !(is_rough && (matters || sample < first))) continue;
      count += drops ? fewest : 1;
      own = {std::min(own.lower, side.distances[sample - 1]), side.distances[sample]};
    }
    if (count >= fewest)
      range = {std::min(range.lower, own.lower / margin),
               std::max(range.upper, std::min(own.upper * margin, farthest))};
  }
  return range.lower < range.upper ? std::optional(range) : std::nullopt;
}

// A solver may level off far below the height of f. Such a floor is round-off, though it has no
// steps.
void limit_by_floor(Side& side) {
  constexpr double flatness = 8;
  constexpr std::size_t least_flat_samples = 36;
  if (!side.is_infinite() || side.far.reason != Limit::Reason::none) return;
  for (std::size_t c = 0; c < side.components; ++c) {
    const double floor = side.size(side.samples() - 1, c);
    std::size_t first = side.samples();
    while (floor > 0 && first > 0 && side.size(first - 1, c) <= flatness * floor) --first;
    if (first < 2 || first + least_flat_samples > side.samples()) continue;
    // f may be singular at the breakpoint, so its height is taken where x·|f| is largest.
    std::size_t top = 0;
    while (side.density(top, c) < side.peak(c, 0, std::ptrdiff_t(first))) ++top;
    if (floor > highest_floor * side.size(top, c) || top + 1 >= first) continue;
    NoiseProfile noise;
    for (const std::size_t sample : {top, first - 1})
      noise.add_after(side.distances[sample], floor / side.size(sample, c));
    if (side.distances[first] < side.far.distance)
      side.far = {side.distances[first], Limit::Reason::noise, 0, noise};
  }
  side.trim();
}

}  // namespace

std::optional<double> limit_and_extend(Store& store, Side& side) {
  std::optional<double> fault = limit_by_overflow(store, side);
  while (!fault && extend(store, side)) fault = limit_by_overflow(store, side);
  return fault;
}

std::optional<double> find_valid_ranges(Store& store, const Problem& problem, std::span<Side> sides,
                                        Screened screened) {
  for (Side& side : sides) {
    std::optional<Range> suspect = suspect_range(side, problem.weight, !problem.resolution);
    if (suspect && !problem.resolution) {
      add_all_samples(store, side);
      suspect = suspect_range(side, problem.weight, false);
    }
    if (suspect && screened.heads) limit_by_head_chirp(store, side);
    if (suspect) limit_by_cancellation(store, side, *suspect, screened);
    if (const auto fault = limit_and_extend(store, side)) return fault;
    if (screened.tails && !problem.regularize) limit_by_floor(side);
  }
  return {};
}

}  // namespace trigquad::detail::approx
