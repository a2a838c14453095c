#include "approx/chebyshev/budget.hpp"

#include <algorithm>

namespace trigquad::detail::series {
namespace {

// The budget of `pointwise` without a tolerance, in roundings.
constexpr double default_roundings = 1000;
// Near a zero z, one rounding of x changes h by more than rtol. So within this many roundings of z
// over rtol, the error is relative to the size of h there. That reach is at most a part of |z|, and
// at least a part of the interval.
constexpr double zero_roundings = 256, most_reach = 0.25, least_reach = 0x1p-20;
// A dip without a change of sign is a zero if it is this deep.
constexpr double zero_depth = 1e-12;
// The bottom of a dip is not yet known if a neighbour of the lowest sample is this much higher.
constexpr double steep_side = 1.5;
// For the values between the samples.
constexpr double size_safety = 0.7;
// Splitting a piece helps against rounding only if |h|, or the distance, varies by this factor.
constexpr double least_range = 4;
// The integral over a tail may have this many times the rounding of the rest.
constexpr double tail_roundings = 4;

bool changes_sign(const Known& known, std::size_t c, std::size_t j) {
  const double* y = known.signal(c * known.parts);
  return known.parts == 1 && ((y[j] < 0 && y[j + 1] > 0) || (y[j] > 0 && y[j + 1] < 0));
}

double largest_size(const Known& known, std::size_t c, Indices range) {
  double most = 0;
  for (std::size_t j = range.begin; j < range.end; ++j) most = std::max(most, known.sizes_of(c)[j]);
  return most;
}

}  // namespace

double Spread::growth_at(double x) const {
  double factor = 1;
  for (const auto [breakpoint, sign, from, exponent] : growths) {
    if (sign * (x - breakpoint) > 0)
      factor = std::max(factor, std::pow(std::abs(x - breakpoint) / from, exponent));
  }
  return factor;
}

bool Spread::counts(double x) const {
  return std::ranges::none_of(extrapolated,
                              [x](Range own) { return own.lower <= x && x <= own.upper; });
}

ErrorBudget::ErrorBudget(const Request& request, Spread spread)
    : request_(request),
      spread_(spread),
      width_(std::min(request.shapes.back().upper - request.shapes.front().lower, spread.length)),
      rtol_(request.rtol) {}

void ErrorBudget::update(const Store& store) {
  const Known known = store.known();
  const std::size_t components = known.components - request_.is_derived;
  roundoff_ = store.roundoff();
  for (std::size_t c = 0; c < components; ++c) {
    if (spread_.extrapolated.empty()) {
      scale_ = std::max(scale_, largest_size(known, c, {0, known.x.size()}));
      continue;
    }
    for (std::size_t j = 0; j < known.x.size(); ++j) {
      if (known.sizes_of(c)[j] > scale_ && spread_.counts(known.x[j]))
        scale_ = std::max(scale_, known.sizes_of(c)[j] / spread_.growth_at(known.x[j]));
    }
  }
  if (!request_.pointwise) return;
  if (request_.rtol == 0) rtol_ = default_roundings * roundoff_;
  zeros_.clear();
  for (std::size_t c = 0; c < components; ++c) zeros_.push_back(find_zeros(known, c));
}

std::vector<ErrorBudget::Zero> ErrorBudget::find_zeros(const Known& known, std::size_t c) const {
  const double* size = known.sizes_of(c);
  const std::size_t last = known.x.size() - 1;
  std::vector<Zero> zeros;
  for (std::size_t j = 0; j <= last; ++j) {
    const double before = size[j > 0 ? j - 1 : 1], after = size[j < last ? j + 1 : j - 1];
    const bool crosses = j < last && changes_sign(known, c, j);
    bool dips = size[j] <= std::min(before, after) &&
                steep_side * size[j] < std::max(before, after) && known.is_finite(j);
    // At an end, h may simply be falling fast.
    if (dips && (j == 0 || j == last)) {
      const double step = std::abs(known.x[j > 0 ? j - 1 : 1] - known.x[j]);
      dips = size[j] * step <= zero_roundings * ulp(known.x[j]) * before;
    }
    // Or it may have fallen to 0 by underflow.
    if (!crosses && (!dips || std::max(before, after) < least_pointwise_error)) continue;
    const double z =
        crosses ? std::lerp(known.x[j], known.x[j + 1], size[j] / (size[j] + after)) : known.x[j];
    const double reach =
        std::max(least_reach * width_,
                 std::abs(z) * std::min(most_reach, zero_roundings * roundoff_ / rtol_));
    if (!zeros.empty() && z + reach - zeros.back().upper < reach / 16) continue;
    const double left = largest_size(known, c, known.between(z - reach, z));
    const double right = largest_size(known, c, known.between(z, z + reach));
    const double level = left > 0 && right > 0 ? std::min(left, right) : left + right;
    if (crosses || size[j] <= zero_depth * level) zeros.push_back({z - reach, z + reach, level});
  }
  return zeros;
}

// What the error on a piece is relative to. It is 0 while a zero or a dip there is unexplored.
double ErrorBudget::least_size(const Known& known, std::size_t c, Indices inside) const {
  const double* size = known.sizes_of(c);
  const std::vector<Zero>& zeros = zeros_[c];
  double least = infinity;
  for (std::size_t j = inside.begin; j < inside.end; ++j) {
    if (size[j] == 0 && !known.is_finite(j)) continue;
    double level = 0;
    auto zero = std::ranges::lower_bound(zeros, known.x[j], {}, &Zero::upper);
    for (; zero != zeros.end() && zero->lower <= known.x[j]; ++zero)
      level = std::max(level, zero->level);
    const bool is_inner = j > inside.begin && j + 1 < inside.end;
    const bool dips = is_inner && size[j] <= std::min(size[j - 1], size[j + 1]) &&
                      steep_side * size[j] < std::max(size[j - 1], size[j + 1]);
    const bool is_open = dips || (j + 1 < inside.end && changes_sign(known, c, j));
    least = std::min(least, is_open ? level : std::max(level, size[j]));
  }
  return least < infinity ? least : 0;
}

Share ErrorBudget::pointwise_share(const Known& known, const Piece& piece) const {
  Indices inside = known.between(piece.lower, piece.upper);
  if (inside.size() == 0) --inside.begin;
  Share share{0, 0, least_pointwise_error / 64};
  for (std::size_t c = 0; c < zeros_.size(); ++c) {
    const double least = least_size(known, c, inside), most = largest_size(known, c, inside);
    const double own_budget =
        std::max({request_.tol, size_safety * rtol_ * least, least_pointwise_error});
    share.units.push_back(own_budget);
    share.budget = std::max(share.budget, own_budget);
    share.is_steep |= most * rtol_ > least_range * own_budget;
  }
  // Powers of two, which change no digit. While a component has no budget to speak of, it must
  // not overflow.
  for (std::size_t c = 0; c < zeros_.size(); ++c) {
    const double part = share.units[c] / share.budget;
    share.units[c] = power_of_two_below(
        std::min(1.0, std::max({part, tiny, 0x1p-900 * largest_size(known, c, inside)})));
  }
  share.required = request_.tol > 0 || request_.rtol > 0 ? share.budget : 0;
  return share;
}

Share ErrorBudget::share(const Known& known, const Piece& piece) const {
  if (request_.pointwise) return pointwise_share(known, piece);
  if (request_.is_derived) return {0, 0, 0};
  const auto [least_growth, growth] =
      std::minmax({spread_.growth_at(piece.lower), spread_.growth_at(piece.upper)});
  const double required = least_growth * std::max(request_.tol, request_.rtol * scale_);
  const auto [near, far] =
      std::minmax({std::abs(piece.lower - spread_.centre), std::abs(piece.upper - spread_.centre)});
  const double weight = spread_.has_integral ? std::min(1.0, spread_.length / far) : 1;
  Share share{required, weight * required, weight * least_growth * roundoff_ * scale_ / 2};
  share.is_steep = growth > least_range * least_range * least_growth;
  const bool is_tail =
      piece.is_logarithmic() && piece.knot == spread_.centre && std::abs(piece.reach) < far / 2;
  if (weight < 1 && is_tail && far > least_range * near) {
    for (std::size_t c = 0; c < known.components; ++c) {
      const double most = largest_size(known, c, known.between(piece.lower, piece.upper));
      share.is_steep |= most > tail_roundings * weight * scale_;
    }
  }
  return share;
}

}  // namespace trigquad::detail::series
