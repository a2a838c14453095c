// The second derivatives of the not-a-knot cubic spline, as a linear map with its transpose. See
// de Boor, "A Practical Guide to Splines" (1978), chapter IV.
#pragma once

#include <vector>

#include "base/view.hpp"

namespace trigquad::detail::table {

// Three samples give a parabola, and two a line. The two views of a call have the same layout.
class Curvatures {
 public:
  // Of the panels between the samples.
  explicit Curvatures(std::vector<double> widths);

  void apply(View<const double> samples, View<double> curvatures) const;

  // Adds derivatives by the curvatures, which are overwritten, to those by the samples.
  void add_transposed(View<double> by_curvature, View<double> by_sample) const;

 private:
  // The equation at an inner sample, once the one before has been eliminated from it.
  struct Row {
    double multiplier, inverse_pivot, above;
  };

  // The two sweeps of add_transposed(), for adjacent signals.
  template <std::size_t signals>
  void sweep_transposed(double* __restrict m, double* __restrict y, std::size_t stride) const;

  std::vector<double> widths_;
  std::vector<Row> rows_;  // one for each sample, but those of the two ends are unused
  // Not-a-knot: the curvature at each end continues the line through the next two.
  double first_ratio_ = 0, last_ratio_ = 0;
};

}  // namespace trigquad::detail::table
