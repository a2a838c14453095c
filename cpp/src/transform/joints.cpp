#include "transform/joints.hpp"

#include "base/simd/dispatch.hpp"
#include "transform/plan_loops.hpp"

namespace trigquad::detail {

Joints::Joints(const Piecewise& function)
    : function_(function), wide_from_(function.size()), rows_(offset(function.size(), lower_end)) {
  const PlanLoops& loops = simd::loops<PlanLoops>();
  for (std::size_t i = 0; i < function.size(); ++i) {
    double* const lower = &rows_[offset(i, lower_end)];
    double* const upper = &rows_[offset(i, upper_end)];
    const double half = function.half_width(i);
    const PanelEnds ends{lower, upper, lower + jumps_size()};
    wide_from_[i] = loops.ends(legendre_tables(), function.all_series(i), ends) / half;
    for (std::size_t s = 0; s < function.signals; ++s) upper[jumps_size() + s] = ends.heights[s];

    if (i == 0 || function.upper[i - 1] != function.lower[i]) continue;
    double* const both = &rows_[offset(i - 1, both_ends)];
    const double unit = shared(i - 1).half_width;
    loops.add_scaled(row(i - 1, upper_end), unit / function.half_width(i - 1), lower, unit / half,
                     function.signals, both);
    for (std::size_t s = 0; s < function.signals; ++s) {
      both[jumps_size() + s] = heights(i - 1)[s] + heights(i)[s];
    }
  }
}

}  // namespace trigquad::detail
