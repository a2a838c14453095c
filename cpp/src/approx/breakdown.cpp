// Where a formula breaks down outright: it is not finite, or drops to a false zero.

#include <algorithm>
#include <cmath>

#include "approx/loops.hpp"
#include "approx/rest.hpp"
#include "approx/soundness.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

constexpr std::size_t probes_before_fault = 24;
// How far inside a rung f is called again, to see whether it overflows there.
constexpr double beside_rung = 2e-4;

bool is_finite(Complex value) { return std::isfinite(value.real() + value.imag()); }

bool rung_is_finite(const Ray& ray, std::size_t rung) {
  const auto values = std::span(ray.values).subspan(rung * ray.components, ray.components);
  return std::ranges::all_of(values, is_finite);
}

bool overflows_at(Store& store, const Ray& ray, std::size_t rung) {
  const double beside = ray.place(ray.distances[rung] * (1 - beside_rung));
  store.add({&beside, 1});
  return store.last_call_overflowed();
}

// Whether a wave has fallen by this rung to the rounding of the height that it began with.
bool wave_has_sunk(const Ray& ray, std::size_t c, std::size_t last) {
  constexpr double depth = 1e-13;
  // A wave makes about every other rung irregular, and 1/x takes 43 doublings to fall that far.
  constexpr std::size_t longest_calm = 10, fewest_rungs = 24;
  const std::vector<bool> irregular = irregular_rungs(ray, c);
  double height = 0;
  for (std::size_t rung = last, calm = 0; rung-- > 0 && calm < longest_calm;) {
    calm = irregular[rung] ? 0 : calm + 1;
    if (irregular[rung]) height = std::max(height, ray.size(rung, c));
    if (rung + fewest_rungs <= last && ray.size(last, c) < depth * height) return true;
  }
  return false;
}

// A power law that drops to zero has underflowed, or has a denominator that overflowed.
void limit_by_false_zeros(Store& store, Ray& ray) {
  // Beyond this, nobody means a function to be cut off.
  constexpr double absurd_distance = 0x1p50, lingering = 1e-2;
  const bool is_single = store.roundoff() > eps;
  const double underflow = is_single ? 1e-34 : 1e-300;
  for (std::size_t c = 0; c < ray.components; ++c) {
    std::size_t end = ray.rungs();
    while (end > 0 && ray.size(end - 1, c) < underflow) --end;
    if (end == 0 || end == ray.rungs()) continue;
    const bool is_far = ray.distances[end] > absurd_distance || wave_has_sunk(ray, c, end - 1);
    const auto last = std::ptrdiff_t(end);
    const bool is_decay =
        ray.peak(c, last - 24, last - 12) < lingering * ray.peak(c, last - 12, last) &&
        !ray.follows_power(c, end - 1, 1e-3);
    // The envelope of a wave that has sunk into the rounding of a sum, as Si(x) − π/2 does.
    const bool lingered =
        is_far && ray.peak(c, last - 2, last) > lingering * ray.peak(c, last - 24, last - 12);
    if (!lingered && !ray.follows_power(c, end - 1, is_far ? 1e-3 : 0.05)) continue;
    if ((is_far && !is_decay) || ray.size(end, c) > 0 ||
        (store.ever_overflowed() && overflows_at(store, ray, end) &&
         !overflows_at(store, ray, end - 1))) {
      ray.far = {std::min(ray.far.distance, ray.distances[end - 1]), Reason::vanishes};
    }
  }
}

bool is_zero(const Known& known, std::size_t point) {
  for (std::size_t c = 0; c < known.components; ++c) {
    if (known.sizes_of(c)[point] > 0) return false;
  }
  return true;
}

// Moves the far limit from the last finite rung up to just before the fault.
void approach_fault(Store& store, Ray& ray) {
  const double from = ray.far.distance, ratio = ray.distance(ray.far.fault) / from;
  std::vector<double> points;
  for (std::size_t j = 1; j < probes_before_fault; ++j) {
    points.push_back(ray.place(from * std::pow(ratio, double(j) / probes_before_fault)));
  }
  const std::vector<std::size_t> indices = store.at(points);
  const Known known = store.known();
  std::size_t finite = 0;
  while (finite < points.size() && known.is_finite(indices[finite])) ++finite;
  if (finite < points.size()) ray.far.fault = points[finite];
  // The last finite values may already have lost digits to underflow.
  if (finite > 1) ray.far.distance = ray.distance(points[finite - 2]);
}

// In a ratio of gamma functions the denominator overflows a little before the numerator, so f is
// falsely zero just before its fault.
void step_back_from_zeros(Store& store, Ray& ray) {
  constexpr double before_fault[] = {0.97, 0.94, 0.91, 0.88, 0.85};
  std::vector<double> points;
  for (const double part : before_fault)
    points.push_back(ray.place(part * ray.distance(ray.far.fault)));
  const std::vector<std::size_t> indices = store.at(points);
  const Known known = store.known();
  const std::size_t last = known.index(ray.place(ray.far.distance));
  if (!is_zero(known, last) && !is_zero(known, indices[1])) return;
  for (std::size_t j = 1; j < points.size(); ++j) {
    if (is_zero(known, indices[j - 1])) continue;
    ray.far.distance = std::min(ray.far.distance, ray.distance(points[j]));
    return;
  }
}

}  // namespace

double last_finite(Store& store, double finite, double fault) {
  constexpr int halvings = 10;
  for (int step = 0; step < halvings; ++step) {
    const double middle = finite / 2 + fault / 2;
    const std::size_t index = store.at({&middle, 1})[0];
    (store.known().is_finite(index) ? finite : fault) = middle;
  }
  return finite;
}

std::optional<Range> range_before_fault(Store& store, const Problem& problem, double fault) {
  const double centre = problem.centre();
  const int sign = fault > centre ? 1 : -1;
  // The last stretch between knots is the only one that can be cut short.
  const double knot = sign > 0 ? problem.knots.end()[-2] : problem.knots[1];
  const Known known = store.known();
  const auto [begin, end] = known.between(knot, sign * infinity);
  const auto outward = [&](std::size_t j) { return sign > 0 ? begin + j : end - 1 - j; };
  std::size_t finite = 0;
  while (finite < end - begin && known.is_finite(outward(finite))) ++finite;
  if (std::isinf(knot) || finite == 0 || finite == end - begin) return {};
  for (std::size_t j = finite; j < end - begin; ++j) {
    if (known.is_finite(outward(j))) return {};
  }
  if (sign * (fault - known.x[outward(finite)]) < 0) return {};
  PerComponent aims;
  for (std::size_t c = 0; c < known.components; ++c) {
    aims.push_back(problem.aim(
        simd::loops<ApproxLoops>().trapezoid(known.x.data(), known.sizes_of(c), known.x.size())));
  }
  const double last = last_finite(store, known.x[outward(finite - 1)], known.x[outward(finite)]);
  const PerComponent rests = rest_by_decay(store, knot, sign, sign * (last - knot));
  if (!std::ranges::equal(rests, aims, std::less{})) return {};
  Range range = problem.trusted;
  (sign > 0 ? range.upper : range.lower) = last;
  return range;
}

void limit_by_faults(Store& store, Ray& ray) {
  // Among faults, f may also be 0, as 1/∞ is.
  const auto is_sound = [&](std::size_t rung) {
    const auto sizes = std::span(ray.sizes).subspan(rung * ray.components, ray.components);
    return rung_is_finite(ray, rung) && std::ranges::max(sizes) > 0;
  };
  std::size_t begin = 0, end = ray.rungs();
  if (!store.all_finite()) {
    for (std::size_t rung = ray.rungs(); ray.is_infinite() && rung-- > 0 && !is_sound(rung);) {
      if (!rung_is_finite(ray, rung)) end = rung;
    }
    for (std::size_t rung = 0; rung < end && !is_sound(rung); ++rung) {
      if (!rung_is_finite(ray, rung)) begin = rung + 1;
    }
    if (begin >= end) {
      const std::size_t middle = std::min(ray.rung_at(1), ray.rungs() - 1);
      const std::size_t faulty = begin > 0 ? begin - 1 : end;
      const std::size_t rung = rung_is_finite(ray, middle) ? faulty : middle;
      throw Fault{ray.place(ray.distances[rung])};
    }
    for (std::size_t rung = begin; rung < end; ++rung) {
      if (!rung_is_finite(ray, rung)) throw Fault{ray.place(ray.distances[rung])};
    }
  }
  if (begin > 0)
    ray.near = {ray.distances[begin], Reason::fault, ray.place(ray.distances[begin - 1])};
  if (end < ray.rungs()) {
    ray.far = {ray.distances[end - 1], Reason::fault, ray.place(ray.distances[end])};
    ray.trim();
    approach_fault(store, ray);
    step_back_from_zeros(store, ray);
    ray.trim();
  }
  if (ray.near.reason == Reason::none) ray.near.distance = ray.distances.front();
  if (ray.far.reason == Reason::none) ray.far.distance = ray.distances.back();
  if (ray.is_infinite()) limit_by_false_zeros(store, ray);
  ray.trim();
}

}  // namespace trigquad::detail::approx
