#include <algorithm>

#include "approx/chebyshev/ends.hpp"
#include "approx/chebyshev/trial.hpp"

namespace trigquad::detail::expansion {
namespace {

constexpr double least_doubles = 512, least_distance = 0x1p-1000;
// Towards a singularity, rungs are this factor apart, and are asked for so many at a time.
constexpr double rung_ratio = 4;
constexpr std::size_t rungs_at_once = 64;
// h is unbounded if its rise over this many rungs is about as large as over those before.
constexpr std::size_t growth_span = 4;
constexpr double steady_growth = 0.99;

double distance_between(const Known& known, std::size_t a, std::size_t b, std::size_t components) {
  double most = 0;
  for (std::size_t c = 0; c < components; ++c)
    most = std::max(most, std::abs(known.value(c, a) - known.value(c, b)));
  return most;
}

// The first rung from which h is straight. It is the last if it never is.
std::size_t first_straight_rung(const Known& known, std::span<const std::size_t> rungs,
                                double negligible, bool is_derived, double roundoff) {
  const std::size_t components = known.components - is_derived;
  for (std::size_t k = rungs.size() - 1; k >= 2; --k) {
    const std::size_t inner = rungs[k], middle = rungs[k - 1], outer = rungs[k - 2];
    const double part = (known.x[middle] - known.x[inner]) / (known.x[outer] - known.x[inner]);
    const double doubt = is_derived ? resolved_doubt * known.sizes_of(components)[middle] : 0;
    for (std::size_t c = 0; c < components; ++c) {
      const Complex line =
          known.value(c, inner) + part * (known.value(c, outer) - known.value(c, inner));
      const double noise =
          std::max({negligible / 4, doubt / 4, 4 * roundoff * known.sizes_of(c)[middle]});
      if (std::abs(known.value(c, middle) - line) > noise) return k;
    }
  }
  return 1;
}

bool grows_without_bound(const Known& known, std::span<const std::size_t> rungs,
                         std::size_t components) {
  if (rungs.size() <= 3 * growth_span) return false;
  const auto at = [&](std::size_t spans) { return rungs[rungs.size() - 1 - spans * growth_span]; };
  const auto rise = [&](std::size_t spans) {
    return distance_between(known, at(spans), at(spans + 1), components);
  };
  bool grows = false;
  for (std::size_t c = 0; c < components; ++c) {
    const double* size = known.sizes_of(c);
    grows |= size[at(0)] > size[at(1)] && size[at(1)] > size[at(2)] && size[at(2)] > size[at(3)];
  }
  return grows && rise(1) > steady_growth * rise(2) && rise(0) > rise(1) / 2;
}

}  // namespace

bool is_too_narrow(double lower, double upper) {
  return upper - lower < least_doubles * std::max(ulp(std::max(-lower, upper)), least_distance);
}

std::vector<double> straight_reaches(Store& store, std::span<const SingularEnd> ends,
                                     bool is_derived) {
  std::vector<std::vector<double>> ladders(ends.size());
  std::vector<double> reaches(ends.size(), 0);
  while (std::ranges::find(reaches, 0.0) != reaches.end()) {
    std::vector<double> points;
    for (std::size_t i = 0; i < ends.size(); ++i) {
      const auto [knot, other, negligible] = ends[i];
      double step = (ladders[i].empty() ? other : ladders[i].back()) - knot;
      for (std::size_t k = 0; k < rungs_at_once && reaches[i] == 0; ++k) {
        step /= rung_ratio;
        if (std::abs(step) < std::max(ulp(knot), least_distance)) break;
        points.push_back(ladders[i].emplace_back(knot + step));
      }
    }
    store.add(points);
    for (std::size_t i = 0; i < ends.size(); ++i) {
      if (reaches[i] > 0) continue;
      const auto [knot, other, negligible] = ends[i];
      const std::vector<std::size_t> rungs = store.at(ladders[i]);
      const Known known = store.known();
      const std::size_t first =
          first_straight_rung(known, rungs, negligible, is_derived, store.roundoff());
      const bool is_straight = first + 1 < rungs.size();
      if (!is_straight && grows_without_bound(known, rungs, known.components - is_derived)) {
        throw Hopeless{{Cause::diverges_at_point, knot}};
      }
      const double x = ladders[i][first], innermost = std::abs(ladders[i].back() - knot);
      if (!is_straight && innermost / rung_ratio >= std::max(ulp(knot), least_distance)) continue;
      const bool has_grid = is_straight && !is_too_narrow(std::min(knot, x), std::max(knot, x));
      reaches[i] = has_grid
                       ? std::abs(x - knot)
                       : std::max(std::abs(std::nextafter(knot, other) - knot), least_distance);
    }
  }
  return reaches;
}

}  // namespace trigquad::detail::expansion
