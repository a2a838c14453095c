#include "approx/refinement.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

using Closure = End::Closure;

// That follow a wave.
constexpr double most_panels = 4096;

// A tail may begin at another knot now, if a singularity was found.
const End* counterpart(const End& end, std::span<const End> earlier) {
  const auto found = std::ranges::find_if(earlier, [&](const End& each) {
    return each.outward == end.outward && each.sign == end.sign &&
           (end.outward || each.knot == end.knot);
  });
  return found == earlier.end() ? nullptr : &*found;
}

// One law for the waves of both ends must begin where the closest two have drifted apart.
double distance_that_parts_waves(const End& a, const End& b) {
  constexpr double radians = 64;
  double distance = 0;
  const auto wavenumbers = [](const End& end) {
    std::vector<double> all;
    for (const std::optional<FittedLaw>& fitted : end.laws) {
      if (!fitted) continue;
      for (const Term& term : fitted->law.terms) all.push_back(std::abs(term.wavenumber));
    }
    return all;
  };
  for (const double k : wavenumbers(a)) {
    for (const double other : wavenumbers(b)) {
      if (std::abs(k - other) > 1e-9 * k)
        distance = std::max(distance, radians / std::abs(k - other));
    }
  }
  return std::min(distance, most_panels / 2 * a.wave_width);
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
      // Panels cannot follow a wave as far as they followed a smooth tail.
      const bool is_affordable = edge < most_panels * end.wave_width;
      if (is_affordable) end.edge = std::clamp(edge, end.edge, std::max(end.edge, end.limit));
    } else if (end.closure == Closure::law && old->closure == Closure::law) {
      end.edge = std::min(end.edge, edge);
    } else if (end.closure == Closure::open && old->closure == Closure::law) {
      // The earlier functions need their law, and this one gets the terms of a polynomial.
      end.edge = edge;
    }
  }
}

void keep_laws(std::vector<End>& ends, std::span<const End> earlier) {
  for (End& end : ends) {
    const End* old = counterpart(end, earlier);
    if (old && old->knot != end.knot) continue;
    const Closure before = old ? old->closure : Closure::open;
    const bool is_empty = end.closure == Closure::cut || end.closure == Closure::open;
    const bool either_is_smooth = before == Closure::open || end.closure == Closure::open;
    if (before == Closure::ramp && is_empty && end.edge >= old->edge) end = *old;
    if (before == Closure::law && (is_empty || end.closure == Closure::law)) {
      end.laws.insert(end.laws.end(), old->laws.begin(), old->laws.end());
      end.lingers.insert(end.lingers.end(), old->lingers.begin(), old->lingers.end());
      if (old->divergence != End::Divergence::none)
        end.divergence = old->divergence, end.scale = old->scale;
      end.closure = Closure::law;
    }
    if (end.closure == Closure::law && either_is_smooth) {
      // The function that had no law at this knot gets the terms of a polynomial.
      FittedLaw smooth = **std::ranges::find(end.laws, true, &std::optional<FittedLaw>::has_value);
      smooth.law.terms = {{.coefficients = {0}}};
      end.laws.push_back(std::move(smooth));
    }
  }
}

}  // namespace trigquad::detail::approx
