// A formula may end in one constant double, which is round-off though it shows no crowd of steps.

#include <algorithm>
#include <cmath>

#include "approx/audit/residuals.hpp"
#include "approx/validity/validity.hpp"

namespace trigquad::detail::approx {
void explain_false_zeros(Store& store, const End& end, std::size_t c, Residuals& residuals) {
  std::size_t zeros = residuals.size();
  const Known known = store.known();
  const auto is_zero = [&](const Residual& residual) {
    return known.sizes_of(c)[known.index(end.place(residual.distance))] == 0;
  };
  while (zeros > 0 && is_zero(residuals[zeros - 1])) --zeros;
  if (zeros == 0 || zeros == residuals.size() ||
      !last_before_false_zeros(store, c, end.breakpoint, end.place(residuals[zeros - 1].distance),
                               end.place(residuals[zeros].distance)))
    return;
  for (Residual& residual : std::span(residuals).subspan(zeros)) residual.explained = infinity;
}

void explain_floor(const Known& known, const End& end, std::size_t c, Residuals& residuals) {
  if (residuals.empty()) return;
  // The height is taken where x·|f| is largest, since it may be singular at the breakpoint.
  double density = 0, height = 0;
  const auto [first, last] = known.between(end.breakpoint, end.place(end.edge));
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
