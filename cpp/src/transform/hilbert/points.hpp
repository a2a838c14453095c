// The points y at which a Hilbert transform is evaluated, and its kernel there.
//
// With a symmetry only y ≥ 0 is needed. The kernel is then 2y/(y² − x²) for an even f, and
// 2x/(y² − x²) for an odd one.
#pragma once

#include <algorithm>
#include <span>

#include "base/view.hpp"
#include "trigquad/kernel_transform.hpp"

namespace trigquad::detail::hilbert {

// They ascend. Each has a column of sums, which lack the factor 1/π.
struct Points {
  std::span<const double> y;
  View<double> sums;

  std::size_t size() const { return y.size(); }
  Points part(std::size_t begin, std::size_t end) const {
    return {y.subspan(begin, end - begin), sums.columns(begin, end - begin)};
  }
};

// The kernel over 1/(y − x), at its largest on a range of x.
inline double mirror_factor(Symmetry symmetry, double y, Range x) {
  if (symmetry == Symmetry::none) return 1;
  const double own = symmetry == Symmetry::even ? y : x.upper;
  return own == 0 ? 0 : 2 * own / (y + (symmetry == Symmetry::even ? x.lower : x.upper));
}

inline double distance_between(double y, Range x) {
  return std::max({x.lower - y, y - x.upper, 0.0});
}

}  // namespace trigquad::detail::hilbert
