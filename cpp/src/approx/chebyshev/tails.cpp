#include <algorithm>

#include "approx/chebyshev/ends.hpp"
#include "approx/validity/validity.hpp"

namespace trigquad::detail::expansion {
namespace {

// A tail is probed at this ratio between these distances, and where its samples show mass.
constexpr double probe_ratio = 1.02, nearest_probe = 0x1p-3, farthest_probe = 0x1p14;
// The straight piece reaches this many times as far as the peak of the mass, or to the end of the
// tail if that is within a further factor.
constexpr double core_reach = 8, short_tail = 8;
// Probes nearer than this part of the straight piece are not passed on.
constexpr double nearest_witness = 0x1p-9;
// A tail ends where it is this part of the tolerance.
constexpr double tail_share = 1.0 / 16;
// An oscillating tail may be this much larger between its probes.
constexpr double between_probes = 8;

struct Tail {
  double knot;
  int sign;
  std::vector<double> distances;
  std::vector<double> sizes = {};  // of h less its limit: the largest component
  std::vector<double> limit = {};  // for each signal

  double place(double distance) const { return knot + sign * distance; }
  std::size_t peak() const {
    std::size_t best = 0;
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      if (sizes[j] * distances[j] > sizes[best] * distances[best]) best = j;
    }
    return best;
  }
};

std::vector<double> scouted_distances(Store& scouts, double knot, int sign) {
  const Range range = sign > 0 ? Range{knot, infinity} : Range{-infinity, knot};
  Problem problem = make_problem({}, {.interval = range});
  problem.breakpoints = {range.lower, range.upper};
  Side side = sample_sides(scouts, problem).sides.front();
  if (const auto fault = limit_and_extend(scouts, side)) throw Fault{*fault};
  std::vector<double> distances = side.distances;
  double nearest = nearest_probe, farthest = farthest_probe;
  for (std::size_t c = 0; c < side.components; ++c) {
    const double peak = side.peak(c);
    for (std::size_t sample = 0; sample + 1 < side.samples() && peak > 0; ++sample) {
      if (side.density(sample, c) < peak) continue;
      nearest = std::min(nearest, side.distances[sample] / 4);
      farthest = std::max(farthest, std::min(64 * side.distances[sample], 0x1p20 * farthest_probe));
    }
  }
  nearest = std::max({nearest, side.distances.front(), 0x1p-40 * nearest_probe});
  for (double d = nearest; d < std::min(farthest, side.distances.back()); d *= probe_ratio)
    distances.push_back(d);
  std::inplace_merge(distances.begin(), distances.begin() + std::ssize(side.distances),
                     distances.end());
  return distances;
}

// The limit is 0, unless h has settled on another constant.
void measure(Store& scouts, Tail& tail, double& scale) {
  std::vector<double> points;
  for (const double distance : tail.distances) points.push_back(tail.place(distance));
  const std::vector<std::size_t> indices = scouts.at(points);
  const Known known = scouts.known();
  const std::size_t last = indices.size() - 1;
  const auto half_way = std::size_t(
      std::ranges::lower_bound(tail.distances, tail.distances[last] / 4) - tail.distances.begin());
  tail.sizes.assign(indices.size(), 0);
  for (std::size_t s = 0; s < known.signals(); ++s) {
    const double* y = known.signal(s);
    const double end = y[indices[last]];
    bool has_settled = true;
    for (std::size_t j = half_way; j < last; ++j) {
      has_settled &= std::abs(y[indices[j]] - end) <= 8 * scouts.roundoff() * std::abs(end);
    }
    tail.limit.push_back(has_settled ? end : 0);
    for (std::size_t j = 0; j <= last; ++j) {
      if (!std::isfinite(y[indices[j]])) continue;
      scale = std::max(scale, std::abs(y[indices[j]]));
      const double rest = std::abs(y[indices[j]] - tail.limit[s]);
      if (rest > 4 * scouts.roundoff() * std::abs(tail.limit[s]))
        tail.sizes[j] = std::max(tail.sizes[j], rest);
    }
  }
  const double farthest =
      std::ranges::max(std::span(tail.sizes).subspan(last - std::min<std::size_t>(last, 8)));
  if (farthest > 0.1 * std::ranges::max(tail.sizes)) {
    throw Hopeless{{Cause::tail_does_not_fall, points[last], farthest}};
  }
}

// Adds the tail's pieces beyond the straight one, and gives the distance at which that ends.
double lay_out(const Tail& tail, const Request& request, double scale, double roundoff,
               double least, Outline& result) {
  const std::vector<double>& d = tail.distances;
  const double level =
      std::max(tail_share * std::max(request.tol, request.rtol * scale), roundoff * scale / 4);
  const auto allowed = [&](std::size_t j) {
    if (request.pointwise) return std::max(tail_share * request.tol, least_pointwise_error / 4);
    return level * std::min(1.0, result.spread.length / d[j]);
  };
  std::size_t end = d.size() - 1;
  while (end > 0 && d[end - 1] > least && tail.sizes[end] <= allowed(end) &&
         tail.sizes[end - 1] <= allowed(end - 1))
    --end;
  const double seen = std::ranges::max(std::span(tail.sizes).subspan(end));
  const double far = std::max(d[end], 2 * least);
  double core = std::max(core_reach * d[tail.peak()], 2 * least);
  // The mass of a slow tail is all at its end.
  const auto fallen = std::ranges::find_if(tail.sizes.rbegin(), tail.sizes.rend(),
                                           [&](double size) { return size > 0.1 * scale; });
  if (fallen != tail.sizes.rend())
    core = std::max(std::min(core, core_reach * d[std::size_t(tail.sizes.rend() - fallen) - 1]),
                    2 * least);
  if (far < short_tail * core) core = far;

  const auto between = [&](double a, double b) {
    return std::minmax({tail.place(a), tail.place(b)});
  };
  if (core < far) {
    const auto [lower, upper] = between(core, far);
    result.shapes.push_back({lower, upper, tail.knot, tail.sign * core});
  }
  const auto [lower, upper] = between(far, infinity);
  double error = std::max(2 * seen, scale > 0 ? between_probes * allowed(end) : 0);
  for (const double limit : tail.limit) error += 8 * roundoff * std::abs(limit);
  result.constants.push_back({lower, upper, 0, 0, tail.limit, error});
  for (std::size_t j = 0; j < end; ++j) {
    if (d[j] > nearest_witness * core) result.probes.push_back(tail.place(d[j]));
  }
  return core;
}

}  // namespace

Outline outline(Store& scouts, const Request& request) {
  Outline result{request.shapes, {}, request.probes, {}};
  const double lower = request.shapes.front().lower, upper = request.shapes.back().upper;
  if (std::isfinite(lower) && std::isfinite(upper)) return result;
  result.spread.centre = std::clamp(0.0, lower, upper);
  std::vector<Tail> tails;
  if (std::isinf(lower)) tails.push_back({result.spread.centre, -1, {}});
  if (std::isinf(upper)) tails.push_back({result.spread.centre, 1, {}});
  for (Tail& tail : tails) tail.distances = scouted_distances(scouts, tail.knot, tail.sign);
  double scale = 0, mass = 0;
  for (Tail& tail : tails) {
    measure(scouts, tail, scale);
    for (const double limit : tail.limit) result.spread.has_integral &= limit == 0;
    mass = std::max(mass, tail.sizes[tail.peak()] * tail.distances[tail.peak()]);
  }
  if (mass > 0) result.spread.length = mass / scale;
  for (const Tail& tail : tails) {
    const std::size_t index = tail.sign > 0 ? request.shapes.size() - 1 : 0;
    const Piece& given = request.shapes[index];
    // The straight piece must reach past every breakpoint, and have some width.
    const double last_knot = tail.sign * ((tail.sign > 0 ? given.lower : given.upper) - tail.knot);
    const double least = std::max(
        {last_knot, std::min(result.spread.length / 4, 1.0), 0x1p-30 * std::abs(tail.knot)});
    const double core = lay_out(tail, request, scale, scouts.roundoff(), least, result);
    (tail.sign > 0 ? result.shapes[index].upper : result.shapes[index].lower) = tail.place(core);
  }
  std::ranges::sort(result.shapes, {}, &Piece::lower);
  return result;
}

}  // namespace trigquad::detail::expansion
