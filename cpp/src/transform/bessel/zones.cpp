#include "transform/bessel/zones.hpp"

#include <algorithm>

namespace trigquad::detail::bessel {
namespace {

// At a resonance, the tails are faded out this many times as far as they begin.
constexpr double farthest_fade = 0x1p64;

}  // namespace

double end_of_waves(std::span<const model::Tail> tails, double k) {
  double apart = infinity, edge = 0;
  for (const model::Tail& tail : tails) {
    edge = tail.breakpoint + tail.edge;
    for (const model::Term& term : tail.expansion.terms) {
      if (term.wavenumber != 0) apart = std::min(apart, std::abs(k - std::abs(term.wavenumber)));
    }
  }
  if (apart == infinity) return 0;
  const double for_waves = std::clamp(window_radians / apart, edge, farthest_fade * edge);
  return model::power_of_two_above(
      2 * std::max(for_waves, window_radians / model::power_of_two_below(k)));
}

}  // namespace trigquad::detail::bessel
