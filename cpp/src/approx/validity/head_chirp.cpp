// Finds waves that quicken without end towards a breakpoint, as those of sin(1/x) do.

#include <algorithm>
#include <cmath>

#include "approx/scan/local_waves.hpp"
#include "approx/validity/validity.hpp"

namespace trigquad::detail::approx {
namespace {

// The first sample of a stretch on which some component is irregular.
std::optional<double> first_irregular(const Side& side) {
  constexpr std::ptrdiff_t stretch = 12, fewest = 3;
  // Less may be the round-off of a phase.
  constexpr double faintest = 1e-5;
  // Nearer to a breakpoint other than 0, the rounding of x makes any f irregular.
  const auto nearest = std::ptrdiff_t(side.sample_at(0x1p30 * ulp(side.breakpoint)));
  std::optional<double> first;
  for (std::size_t c = 0; c < side.components; ++c) {
    const std::vector<bool> irregular = side.irregular_samples(c, faintest);
    const auto begin = std::find(irregular.begin() + nearest, irregular.end(), true);
    const auto end = begin + std::min(stretch, irregular.end() - begin);
    if (std::count(begin, end, true) < fewest) continue;
    first =
        std::min(first.value_or(infinity), side.distances[std::size_t(begin - irregular.begin())]);
  }
  return first;
}

// Going outwards: the distance from which panels resolve f. None if they do at once, as they do
// before the waves of a tail begin, or if they never do.
std::optional<double> end_of_roughness(Store& store, const Side& side, double from,
                                       double threshold) {
  const double farthest = side.distances.back() / scan_ratio;
  for (double distance = from; distance < farthest; distance *= scan_step) {
    const Range own{distance, distance * scan_ratio};
    const Panel panel = fit_panels(store, side, {&own, 1})[0];
    const double noise = threshold + noise_margin * ulp(side.breakpoint) / distance;
    if (roughness(panel, panel, side.components) > noise) continue;
    return distance > from ? std::optional(distance) : std::nullopt;
  }
  return side.is_infinite() || !(from < farthest) ? std::nullopt : std::optional(farthest);
}

// The least power of the distance that some component's envelope follows within `distance`.
double envelope_exponent(const Side& side, double distance) {
  constexpr std::ptrdiff_t span = 6;  // samples, enough for one to be near a crest
  const auto last = std::ptrdiff_t(side.sample_at(distance));
  double least = 0;
  for (std::size_t c = 0; c < side.components && last > 2 * span; ++c) {
    const double apart = std::log(side.distances[std::size_t(last - span)] / side.distances[0]);
    const double rise = std::log(side.peak(c, last - span, last) / side.peak(c, 0, span));
    least = std::fmin(least, rise / apart - 1);
  }
  return least;
}

std::optional<HeadChirp> find_head_chirp(Store& store, const Side& side) {
  // The waves are measured this many times nearer than their onset, and then nearer again.
  constexpr double inside = 32, nearer = 4;
  // With a chirp above −1 the waves would be finite in number.
  constexpr double gentlest_chirp = -1.2;
  const double threshold = side.least_roughness;
  const std::optional<double> first = first_irregular(side);
  if (!first) return {};
  const auto onset =
      end_of_roughness(store, side, std::max(*first / 16, side.distances[0]), threshold);
  if (!onset || *onset / inside / nearer <= side.distances.front()) return {};
  std::optional<Oscillation> outer = local_waves(store, side, *onset / inside, threshold);
  if (!outer) return {};
  const auto inner = local_waves(store, side, *onset / inside / nearer, threshold);
  if (!inner) return {};
  const double span = std::log(inner->place / outer->place);
  outer->chirp = std::log(inner->wavenumber / outer->wavenumber) / span;
  if (!(outer->chirp < gentlest_chirp)) return {};
  return HeadChirp{*outer, *onset, envelope_exponent(side, outer->place)};
}

}  // namespace

void limit_by_head_chirp(Store& store, Side& side) {
  // A window spans this many radians. The shortest of its parts still has 400, and needs 300.
  constexpr double window_radians = 4000;
  if (side.near.reason != Limit::Reason::none) return;
  side.head_chirp = find_head_chirp(store, side);
  if (!side.head_chirp) return;
  side.near = {side.head_chirp->waves.distance_for(window_radians), Limit::Reason::oscillates};
  side.near.distance = std::min(side.near.distance, side.head_chirp->onset / 16);
  side.trim();
}

}  // namespace trigquad::detail::approx
