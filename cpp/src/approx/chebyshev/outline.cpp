#include <algorithm>
#include <numeric>

#include "approx/chebyshev/outline.hpp"

#include "approx/chebyshev/cuts.hpp"
#include "approx/scan/scan.hpp"
#include "approx/validity/validity.hpp"

namespace trigquad::detail::series {
namespace {

// A tail is probed between these distances, and around the peak of x·|h|.
constexpr double nearest_probe = 0x1p-3, farthest_probe = 0x1p14;
// The straight piece reaches this many times as far as the peak of x·|h|, or to the end of the tail
// if that is within a further factor.
constexpr double core_reach = 8, short_tail = 8;
// Probes nearer than this part of the straight piece are not passed on: the first if h cancels
// there.
constexpr double nearest_check_point = 0x1p-9, nearest_valid_point = 0x1p-40;
// A tail ends where it is this part of the tolerance.
constexpr double tail_share = 1.0 / 16;
// An oscillating tail may be this much larger between its probes.
constexpr double between_probes = 8;

struct Tail {
  double breakpoint;
  int sign;
  End* expanded;  // or null
  std::vector<double> distances = {};
  double valid_until = infinity;  // beyond this distance, h is round-off
  bool has_valid_head = false;
  std::vector<double> sizes = {};  // of h less its limit: the largest component
  std::vector<double> limit = {};  // for each signal

  double place(double distance) const { return breakpoint + sign * distance; }
  std::size_t peak() const {
    std::size_t best = 0;
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      if (sizes[j] * distances[j] > sizes[best] * distances[best]) best = j;
    }
    return best;
  }
};

// Sets the distances, or gives an x at which h is not finite.
std::optional<double> scout(Store& scouts, Tail& tail) {
  const Problem problem = problem_on(tail.sign > 0 ? std::vector{tail.breakpoint, infinity}
                                                   : std::vector{-infinity, tail.breakpoint});
  Side side = sample_sides(scouts, problem).sides.front(), valid = side;
  if (const auto fault = limit_and_extend(scouts, side)) return fault;
  if (!find_valid_ranges(scouts, problem, {&valid, 1}, {})) {
    if (valid.far.reason == Limit::Reason::noise) tail.valid_until = valid.far.distance;
    tail.has_valid_head = valid.near.reason == Limit::Reason::none;
  }
  std::vector<double>& distances = tail.distances = side.distances;
  double nearest = nearest_probe, dense = farthest_probe, farthest = farthest_probe;
  for (std::size_t c = 0; c < side.components; ++c) {
    const double peak = side.peak(c);
    for (std::size_t sample = 0; sample + 1 < side.samples() && peak > 0; ++sample) {
      if (side.density(sample, c) < peak) continue;
      nearest = std::min(nearest, side.distances[sample] / 4);
      dense = std::max(dense, std::min(64 * side.distances[sample], 0x1p20 * farthest_probe));
      farthest = std::max(farthest, reach_above * side.distances[sample]);
    }
  }
  nearest = std::max({nearest, side.distances.front(), 0x1p-40 * nearest_probe});
  for (double d = nearest; d < std::min(farthest, side.distances.back());
       d *= 1 + (d < dense ? 1 : 4) * tail_resolution)
    distances.push_back(d);
  std::inplace_merge(distances.begin(), distances.begin() + std::ssize(side.distances),
                     distances.end());
  if (tail.expanded) {
    const double edge = tail.sign * (tail.expanded->place(tail.expanded->edge) - tail.breakpoint);
    distances.erase(std::ranges::lower_bound(distances, edge), distances.end());
    distances.push_back(edge);
  }
  return {};
}

// The limit is 0, unless h has settled on another constant. It fails if h tends to neither.
Status measure(Store& scouts, const Spread& spread, Tail& tail, double& scale) {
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
    bool has_settled = !tail.expanded;
    for (std::size_t j = half_way; j < last; ++j) {
      has_settled &= std::abs(y[indices[j]] - end) <= 8 * scouts.roundoff() * std::abs(end);
    }
    tail.limit.push_back(has_settled ? end : 0);
    for (std::size_t j = 0; j <= last; ++j) {
      if (!std::isfinite(y[indices[j]]) || !spread.counts(points[j])) continue;
      const double growth = spread.growth_at(points[j]);
      scale = std::max(scale, std::abs(y[indices[j]]) / growth);
      const double rest = std::abs(y[indices[j]] - tail.limit[s]) / growth;
      if (rest > 4 * scouts.roundoff() * std::abs(tail.limit[s]))
        tail.sizes[j] = std::max(tail.sizes[j], rest);
    }
  }
  const double farthest =
      std::ranges::max(std::span(tail.sizes).subspan(last - std::min<std::size_t>(last, 8)));
  if (tail.expanded || farthest <= 0.1 * std::ranges::max(tail.sizes)) return {};
  return {Cause::tail_does_not_fall, points[last], farthest};
}

// Adds the tail's pieces beyond the straight one, and gives the distance at which that ends.
double lay_out(const Tail& tail, const Request& request, double scale, double roundoff,
               double least, Outline& result) {
  const std::vector<double>& d = tail.distances;
  const double level =
      std::max(tail_share * std::max(request.tol, request.rtol * scale), roundoff * scale / 4);
  const auto budget_at = [&](std::size_t j) {
    if (request.pointwise) return std::max(tail_share * request.tol, least_pointwise_error / 4);
    return level * std::min(1.0, result.spread.length / d[j]);
  };
  std::size_t end = d.size() - 1;
  while (!tail.expanded && end > 0 && d[end - 1] > least && tail.sizes[end] <= budget_at(end) &&
         tail.sizes[end - 1] <= budget_at(end - 1))
    --end;
  const double seen = std::ranges::max(std::span(tail.sizes).subspan(end));
  const double far = std::max(d[end], 2 * least);
  double core = std::max(core_reach * d[tail.peak()], 2 * least);
  // A slow tail has most of ∫|h| at its end.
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
    result.shapes.push_back({lower, upper, tail.breakpoint, tail.sign * core});
  }
  for (std::size_t j = 0; j < end; ++j) {
    if (d[j] > (tail.has_valid_head ? nearest_valid_point : nearest_check_point) * core)
      result.probes.push_back(tail.place(d[j]));
  }
  if (tail.expanded) return tail.expanded->edge = tail.expanded->distance(tail.place(far)), core;

  if (seen > budget_at(end) || d[end] > tail.valid_until) result.hard_tails.push_back(tail.sign);
  const auto [lower, upper] = between(far, infinity);
  double error = std::max(2 * seen, scale > 0 ? between_probes * budget_at(end) : 0);
  for (const double limit : tail.limit) error += 8 * roundoff * std::abs(limit);
  result.constants.push_back({lower, upper, 0, 0, tail.limit, error});
  return core;
}

// The distance within which a head has logarithmic pieces.
double reach_of(const End& head) { return std::max(head.edge, power_of_two_below(head.scale / 2)); }

void note_expanded_ends(Outline& result) {
  for (End& end : result.expanded) {
    end.edge = end.distance(end.place(end.edge));
    const double exponent = leading_exponent(end);
    const auto [lower, upper] =
        std::minmax({end.place(end.edge), end.place(end.outward ? infinity : 0)});
    result.spread.extrapolated.push_back({lower, upper});
    if (end.outward && exponent >= 0) result.spread.has_integral = false;
    if (end.outward ? exponent > 0 : exponent < 0) {
      const double length = end.outward ? std::min(end.edge, end.scale) : reach_of(end);
      result.spread.growths.push_back({end.breakpoint, end.sign, length, exponent});
    }
  }
}

void lay_out_tails(Store& scouts, const Request& request, Outline& result) {
  const double lower = result.shapes.front().lower, upper = result.shapes.back().upper;
  const double centre = result.spread.centre = std::clamp(0.0, lower, upper);
  std::vector<Tail> tails;
  double scale = 0, norm = 0;
  for (const int sign : {-1, 1}) {
    if (std::isfinite(sign > 0 ? upper : lower)) continue;
    const auto own = std::ranges::find_if(
        result.expanded, [=](const End& end) { return end.outward && end.sign == sign; });
    Tail& tail =
        tails.emplace_back(Tail{centre, sign, own == result.expanded.end() ? nullptr : &*own});
    if (const auto fault = scout(scouts, tail))
      return void(result.failure = {Cause::not_finite, *fault});
    if (const Status status = measure(scouts, result.spread, tail, scale);
        status.cause != Cause::none)
      result.failure = status, result.hard_tails.push_back(sign);
    for (const double limit : tail.limit) result.spread.has_integral &= limit == 0;
    norm = std::max(norm, tail.sizes[tail.peak()] * tail.distances[tail.peak()]);
  }
  if (result.failure.cause != Cause::none) return;
  if (norm > 0) result.spread.length = norm / scale;
  const std::size_t last = result.shapes.size() - 1;
  const Range finite{result.shapes.front().upper, result.shapes.back().lower};
  for (const Tail& tail : tails) {
    // The straight piece must reach past every breakpoint and head, and have some width.
    double least = std::max({tail.sign * ((tail.sign > 0 ? finite.upper : finite.lower) - centre),
                             std::min(result.spread.length / 4, 1.0), 0x1p-30 * std::abs(centre)});
    for (const End& end : result.expanded) {
      if (!end.outward) least = std::max(least, tail.sign * (end.place(reach_of(end)) - centre));
    }
    const double core = lay_out(tail, request, scale, scouts.roundoff(), least, result);
    (tail.sign > 0 ? result.shapes[last].upper : result.shapes[0].lower) = tail.place(core);
  }
  std::ranges::sort(result.shapes, {}, &Piece::lower);
}

// Within its reach, a head's shapes become logarithmic, and those within its edge go.
void lay_out_head(const End& head, std::vector<Piece>& shapes) {
  const double reach = reach_of(head);
  std::vector<double> cuts{head.place(head.edge), head.place(reach)};
  std::ranges::sort(cuts);
  std::vector<Piece> kept;
  for (const Piece& shape : shapes) {
    for (const Piece& part : cut_at(shape, cuts)) {
      const double distance = head.distance(std::midpoint(part.lower, part.upper));
      if (distance <= 0 || distance >= reach) {
        kept.push_back(part);
      } else if (distance > head.edge) {
        kept.push_back(cut_at({part.lower, part.upper, head.breakpoint, head.sign * reach}, {})[0]);
      }
    }
  }
  shapes = std::move(kept);
}

}  // namespace

Outline outline(Store& scouts, const Request& request, std::span<const double> breakpoints,
                std::vector<End> expanded) {
  Outline result{{}, {}, std::move(expanded), request.probes};
  for (const Piece& shape : request.shapes) {
    if (breakpoints.empty())
      result.shapes.push_back(shape);
    else
      std::ranges::copy(cut_at(shape, breakpoints), std::back_inserter(result.shapes));
  }
  note_expanded_ends(result);
  if (result.shapes.front().is_infinite() || result.shapes.back().is_infinite())
    lay_out_tails(scouts, request, result);
  for (const End& end : result.expanded) {
    if (!end.outward && result.failure.cause == Cause::none) lay_out_head(end, result.shapes);
  }
  return result;
}

}  // namespace trigquad::detail::series
