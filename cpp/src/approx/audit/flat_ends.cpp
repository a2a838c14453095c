// A formula may end in one constant double, which is round-off though it shows no crowd of steps.

#include <algorithm>
#include <cmath>

#include "approx/audit/residuals.hpp"

namespace trigquad::detail::approx {
namespace {

// The place where f turns 0 is found to this part of its distance.
constexpr double closely = 1.618034 * 0x1p-20;
// In a ratio of special functions, which report no overflow, the denominator may overflow this
// factor before the numerator does.
constexpr double zeros_before_fault = 1.25;
// Of the height of f.
constexpr double highest_floor = 1e-13;

double size_at(Store& store, const End& end, std::size_t c, double distance) {
  const double x = end.place(distance);
  const std::size_t index = store.at({&x, 1})[0];
  return store.known().sizes_of(c)[index];
}

// Whether f turns 0 between these distances because it leaves the range of its numbers right there.
bool leaves_range(Store& store, const End& end, std::size_t c, double before, double after) {
  while (std::abs(after / before - 1) > closely) {
    const double middle = before / 2 + after / 2;
    (size_at(store, end, c, middle) > 0 ? before : after) = middle;
  }
  const double onward = end.outward ? 1 + closely : 1 - closely;
  const double last = size_at(store, end, c, before / onward);
  const bool overflowed_before = store.last_call_overflowed();
  size_at(store, end, c, after * onward);
  const double underflow = store.roundoff() > eps ? 0x1p-110 : 0x1p-990;
  if (last < underflow || (store.last_call_overflowed() && !overflowed_before)) return true;
  const Known known = store.known();
  const auto [first, stop] = known.between(
      end.place(after),
      end.place(end.outward ? after * zeros_before_fault : after / zeros_before_fault));
  for (std::size_t j = first; j < stop; ++j) {
    if (!known.is_finite(j)) return true;
  }
  return false;
}

}  // namespace

void explain_false_zeros(Store& store, const End& end, std::size_t c, Residuals& residuals) {
  std::size_t zeros = residuals.size();
  const Known known = store.known();
  const auto is_zero = [&](const Residual& residual) {
    return known.sizes_of(c)[known.index(end.place(residual.distance))] == 0;
  };
  while (zeros > 0 && is_zero(residuals[zeros - 1])) --zeros;
  if (zeros == 0 || zeros == residuals.size() ||
      !leaves_range(store, end, c, residuals[zeros - 1].distance, residuals[zeros].distance))
    return;
  for (Residual& residual : std::span(residuals).subspan(zeros)) residual.explained = infinity;
}

void explain_floor(const Known& known, const End& end, std::size_t c, Residuals& residuals) {
  if (residuals.empty()) return;
  // The height is taken where f has most mass, since it may be singular at the knot.
  double density = 0, height = 0;
  const auto [first, last] = known.between(end.knot, end.place(end.edge));
  for (std::size_t j = first; j < last; ++j) {
    const double size = known.sizes_of(c)[j];
    if (size * end.distance(known.x[j]) > density)
      density = size * end.distance(known.x[j]), height = size;
  }
  const Complex floor = residuals.back().value;
  for (Residual& residual : residuals) {
    if (residual.value == floor && std::abs(floor) <= highest_floor * height)
      residual.explained = infinity;
  }
}

}  // namespace trigquad::detail::approx
