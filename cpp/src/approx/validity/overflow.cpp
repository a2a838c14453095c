// Where a formula breaks down outright: it is not finite, or drops to a false zero.

#include <algorithm>
#include <cmath>

#include "approx/ends/rest.hpp"
#include "approx/loops.hpp"
#include "approx/validity/validity.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

using Reason = Limit::Reason;

constexpr std::size_t probes_before_fault = 24;

bool is_finite(Complex value) { return std::isfinite(value.real() + value.imag()); }

bool sample_is_finite(const Side& side, std::size_t sample) {
  const auto values = std::span(side.values).subspan(sample * side.components, side.components);
  return std::ranges::all_of(values, is_finite);
}

// A tail that drops to zero while it still matters may have underflowed, or have a denominator that
// overflowed.
void limit_by_false_zeros(Store& store, Side& side) {
  const double negligible = negligible_density * 2 * store.roundoff() / eps;
  for (std::size_t c = 0; c < side.components; ++c) {
    std::size_t end = side.samples();
    while (end > 0 && side.size(end - 1, c) < store.underflow()) --end;
    const auto last = std::ptrdiff_t(end);
    if (end == 0 || side.density(end - 1, c) <= negligible * side.peak(c, 0, last)) continue;
    if (end < side.samples() && side.size(end - 1, c) < 1024 * store.underflow()) {
      side.far.move_to(side.distances[end - 1], Reason::vanishes);
      continue;
    }
    if (!store.ever_overflowed() && store.all_finite()) continue;
    const double zero = side.place(end < side.samples() ? side.distances[end] : side.far.distance);
    if (store.known().sizes_of(c)[store.known().index(zero)] > 0) continue;
    const std::optional<double> x = last_before_false_zeros(
        store, c, side.breakpoint, side.place(side.distances[end - 1]), zero);
    if (!x || store.known().sizes_of(c)[store.known().index(*x)] * side.distance(*x) <=
                  negligible * side.peak(c, 0, last))
      continue;
    // The last values may have lost their digits already.
    side.far.move_to(std::max(side.distances[end - 1], 0.9 * side.distance(*x)), Reason::vanishes);
  }
}

// Moves the far limit from the last finite sample up to just before the fault.
void approach_fault(Store& store, Side& side) {
  const double from = side.far.distance, ratio = side.distance(side.far.fault) / from;
  std::vector<double> points;
  for (std::size_t j = 1; j < probes_before_fault; ++j) {
    points.push_back(side.place(from * std::pow(ratio, double(j) / probes_before_fault)));
  }
  const std::vector<std::size_t> indices = store.at(points);
  const Known known = store.known();
  std::size_t finite = 0;
  while (finite < points.size() && known.is_finite(indices[finite])) ++finite;
  if (finite < points.size()) side.far.fault = points[finite];
  // The last finite values may already have lost digits to underflow.
  if (finite > 1) side.far.distance = side.distance(points[finite - 2]);
}

}  // namespace

std::optional<double> last_before_false_zeros(Store& store, std::size_t c, double breakpoint,
                                              double nonzero, double zero) {
  // The place is found to this part of its distance.
  constexpr double closely = 1.618034 * 0x1p-20;
  // In a ratio of special functions, which report no overflow, the denominator may overflow this
  // factor before the numerator does.
  constexpr double before_fault = 1.25;
  const auto size_at = [&](double x) {
    const std::size_t index = store.at({&x, 1})[0];
    return store.known().sizes_of(c)[index];
  };
  const bool is_outward = std::abs(zero - breakpoint) > std::abs(nonzero - breakpoint);
  while (std::abs(zero - nonzero) > closely * std::abs(zero - breakpoint) + 2 * ulp(zero)) {
    const double middle = nonzero / 2 + zero / 2;
    (size_at(middle) > 0 ? nonzero : zero) = middle;
  }
  const double step = 1.618034 * (zero - nonzero), last = size_at(nonzero - step);
  const bool overflowed_before = store.last_call_overflowed();
  size_at(zero + step);
  if (last < store.underflow() || (store.last_call_overflowed() && !overflowed_before))
    return nonzero;
  const double reach = (zero - breakpoint) * (is_outward ? before_fault : 1 / before_fault);
  const auto [first, stop] = store.known().between(zero, breakpoint + reach);
  for (std::size_t j = first; j < stop; ++j) {
    if (!store.known().is_finite(j)) return nonzero;
  }
  return {};
}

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
  // The last stretch between breakpoints is the only one that can be cut short.
  const double breakpoint = sign > 0 ? problem.breakpoints.end()[-2] : problem.breakpoints[1];
  const Known known = store.known();
  const auto [begin, end] = known.between(breakpoint, sign * infinity);
  const auto outward = [&](std::size_t j) { return sign > 0 ? begin + j : end - 1 - j; };
  std::size_t finite = 0;
  while (finite < end - begin && known.is_finite(outward(finite))) ++finite;
  if (std::isinf(breakpoint) || finite == 0 || finite == end - begin) return {};
  for (std::size_t j = finite; j < end - begin; ++j) {
    if (known.is_finite(outward(j))) return {};
  }
  if (sign * (fault - known.x[outward(finite)]) < 0) return {};
  PerComponent error_budgets;
  for (std::size_t c = 0; c < known.components; ++c) {
    error_budgets.push_back(problem.error_budget(
        c,
        simd::loops<ApproxLoops>().trapezoid(known.x.data(), known.sizes_of(c), known.x.size())));
  }
  const double last = last_finite(store, known.x[outward(finite - 1)], known.x[outward(finite)]);
  const PerComponent rests = rest_by_decay(store, breakpoint, sign, sign * (last - breakpoint));
  if (!std::ranges::equal(rests, error_budgets, std::less{})) return {};
  Range range = problem.trusted;
  (sign > 0 ? range.upper : range.lower) = last;
  return range;
}

std::optional<double> limit_by_overflow(Store& store, Side& side) {
  // Among faults, f may also be 0, as 1/∞ is.
  const auto is_valid = [&](std::size_t sample) {
    const auto sizes = std::span(side.sizes).subspan(sample * side.components, side.components);
    return sample_is_finite(side, sample) && std::ranges::max(sizes) > 0;
  };
  std::size_t begin = 0, end = side.samples();
  if (!store.all_finite()) {
    for (std::size_t sample = side.samples();
         side.is_infinite() && sample-- > 0 && !is_valid(sample);) {
      if (!sample_is_finite(side, sample)) end = sample;
    }
    for (std::size_t sample = 0; sample < end && !is_valid(sample); ++sample) {
      if (!sample_is_finite(side, sample)) begin = sample + 1;
    }
    if (begin >= end) {
      const std::size_t middle = std::min(side.sample_at(1), side.samples() - 1);
      const std::size_t faulty = begin > 0 ? begin - 1 : end;
      const std::size_t sample = sample_is_finite(side, middle) ? faulty : middle;
      return side.place(side.distances[sample]);
    }
    for (std::size_t sample = begin; sample < end; ++sample) {
      if (!sample_is_finite(side, sample)) return side.place(side.distances[sample]);
    }
  }
  if (begin > 0)
    side.near.move_to(side.distances[begin], Reason::fault, side.place(side.distances[begin - 1]));
  if (end < side.samples()) {
    side.far.move_to(side.distances[end - 1], Reason::fault, side.place(side.distances[end]));
    side.trim();
    approach_fault(store, side);
    side.trim();
  }
  if (side.near.reason == Reason::none) side.near.distance = side.distances.front();
  if (side.far.reason == Reason::none) side.far.distance = side.distances.back();
  if (side.is_infinite()) limit_by_false_zeros(store, side);
  side.trim();
  return {};
}

}  // namespace trigquad::detail::approx
