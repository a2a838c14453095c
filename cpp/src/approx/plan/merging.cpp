#include "approx/plan/merging.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;

// That follow a wave.
constexpr double most_panels = 4096;

// A tail may begin at another breakpoint now, if a singularity was found.
const End* counterpart(const End& end, std::span<const End> earlier) {
  const auto found = std::ranges::find_if(earlier, [&](const End& each) {
    return each.outward == end.outward && each.sign == end.sign &&
           (end.outward || each.breakpoint == end.breakpoint);
  });
  return found == earlier.end() ? nullptr : &*found;
}

std::vector<double> wavenumbers_of(const End& end) {
  std::vector<double> all;
  for (const std::optional<FittedExpansion>& fitted : end.expansions) {
    if (!fitted) continue;
    for (const Term& term : fitted->expansion.terms) all.push_back(std::abs(term.wavenumber));
  }
  return all;
}

// One expansion for the waves of both ends must begin where the closest two have drifted apart.
double distance_that_parts_waves(const End& a, const End& b) {
  constexpr double radians = 64;
  double distance = 0;
  for (const double k : wavenumbers_of(a)) {
    for (const double other : wavenumbers_of(b)) {
      if (std::abs(k - other) > 1e-9 * k)
        distance = std::max(distance, radians / std::abs(k - other));
    }
  }
  return std::min(distance, most_panels / 2 * a.wave_width);
}

// The panels then hold the amplitudes of both ends' waves.
void add_waves(const End& earlier, End& end) {
  const double from = std::ranges::min(earlier.waves, {}, &Wave::from).from;
  if (end.waves.empty()) {
    end.waves.push_back({0, from, infinity});
    for (const double wavenumber : wavenumbers_of(end))
      end.waves.push_back({wavenumber, from, infinity});
  }
  end.waves.insert(end.waves.end(), earlier.waves.begin(), earlier.waves.end());
}

}  // namespace

std::vector<double> edges_of(const Layout& layout) {
  std::vector<double> edges = layout.lower;
  edges.insert(edges.end(), layout.upper.begin(), layout.upper.end());
  std::ranges::sort(edges);
  return edges;
}

void reach_as_far(std::vector<End>& ends, std::span<const End> earlier) {
  for (End& end : ends) {
    const End* old = counterpart(end, earlier);
    if (!old) continue;
    double edge = end.distance(old->place(old->edge));
    if (end.outward) edge = std::max(edge, distance_that_parts_waves(end, *old));
    if (end.outward) {
      if (!old->waves.empty() && old->breakpoint == end.breakpoint) add_waves(*old, end);
      // Plain panels cannot follow a wave as far as they followed a smooth tail.
      const bool is_affordable = !end.waves.empty() || edge < most_panels * end.wave_width;
      if (is_affordable) end.edge = std::clamp(edge, end.edge, std::max(end.edge, end.limit));
    } else if ((end.beyond == Beyond::expansion && old->beyond == Beyond::expansion) ||
               (end.is_cut_under_kernel() && old->is_cut_under_kernel())) {
      end.edge = std::min(end.edge, edge);
    } else if (end.beyond == Beyond::nothing && old->beyond == Beyond::expansion) {
      // The earlier functions need their expansion, and this one gets the terms of a polynomial.
      end.edge = edge;
    }
  }
}

void keep_expansions(std::vector<End>& ends, std::span<const End> earlier) {
  for (End& end : ends) {
    const End* old = counterpart(end, earlier);
    if (old && old->breakpoint != end.breakpoint) continue;
    const Beyond before = old ? old->beyond : Beyond::nothing;
    const bool is_empty = end.beyond == Beyond::negligible || end.beyond == Beyond::nothing;
    const bool either_is_smooth = before == Beyond::nothing || end.beyond == Beyond::nothing;
    if (before == Beyond::smooth && is_empty && end.edge >= old->edge) end = *old;
    if (before == Beyond::expansion && (is_empty || end.beyond == Beyond::expansion)) {
      end.expansions.insert(end.expansions.end(), old->expansions.begin(), old->expansions.end());
      end.is_nonintegrable.insert(end.is_nonintegrable.end(), old->is_nonintegrable.begin(),
                                  old->is_nonintegrable.end());
      if (old->divergence != End::Divergence::none)
        end.divergence = old->divergence, end.scale = old->scale;
      end.beyond = Beyond::expansion;
    }
    if (end.beyond == Beyond::expansion && either_is_smooth) {
      // The function that had no expansion at this breakpoint gets the terms of a polynomial.
      FittedExpansion smooth =
          **std::ranges::find_if(end.expansions, [](const auto& each) { return each.has_value(); });
      smooth.expansion.terms = {{.coefficients = {0}}};
      end.expansions.push_back(std::move(smooth));
    }
  }
}

}  // namespace trigquad::detail::approx
