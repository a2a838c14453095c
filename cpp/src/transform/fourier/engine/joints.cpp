#include "transform/fourier/engine/joints.hpp"

#include <cmath>

#include "base/double_double.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/plan_loops.hpp"

namespace trigquad::detail {
namespace {

// Relative to the magnified terms. Engine::worst_rounding counts the roundings: those of a
// joint, and those of adding it to the others.
constexpr double rounding_of_two_ends = 2 * (224 + 60) * unit_roundoff;

}  // namespace

Joints::Joints(const Piecewise& function)
    : function_(function),
      wide_from_(function.size()),
      rows_(offset(function.size(), lower_end)),
      tails_(function.size() * (function.signals + 1)),
      early_roundings_(function.signals) {
  const PlanLoops& loops = simd::loops<PlanLoops>();
  const std::size_t signals = function.signals, far_sizes = jumps_size() + signals;
  std::vector<double> magnified(signals);
  for (std::size_t i = 0; i < function.size(); ++i) {
    double* const lower = &rows_[offset(i, lower_end)];
    double* const upper = &rows_[offset(i, upper_end)];
    const double half = function.half_width(i);
    const PanelEnds ends{lower, upper, lower + jumps_size(), magnified.data()};
    const double z = loops.ends(legendre_tables(), function.all_series(i), ends);
    wide_from_[i] = z / half;
    for (std::size_t s = 0; s < signals; ++s) {
      if (z > wide_by_allowance_from) early_roundings_[s] += rounding_of_two_ends * magnified[s];
      upper[jumps_size() + s] = ends.heights[s];
      // An end by itself is seldom small, so its size is left to be found when it is needed.
      lower[far_sizes + s] = upper[far_sizes + s] = HUGE_VAL;
    }

    if (i == 0 || function.upper[i - 1] != function.lower[i]) continue;
    double* const both = &rows_[offset(i - 1, both_ends)];
    const double unit = shared(i - 1).half_width;
    loops.add_scaled(row(i - 1, upper_end), unit / function.half_width(i - 1), lower, unit / half,
                     signals, both);
    loops.sizes(both, signals, 1 / falling_from, both + far_sizes);
    for (std::size_t s = 0; s < signals; ++s) {
      both[jumps_size() + s] = heights(i - 1)[s] + heights(i)[s];
    }
  }
  sum_tails();
}

void Joints::sum_tails() {
  const std::size_t signals = function_.signals;
  for (std::size_t i = function_.size(); i-- > 0;) {
    double* const tail = &tails_[i * (signals + 1)];
    tail[0] = std::max(wide_from(i), falling_from / function_.half_width(i));
    if (i + 1 == function_.size()) {
      simd::loops<PlanLoops>().sizes(upper(i).jumps, signals, 1 / falling_from, tail + 1);
      continue;
    }
    tail[0] = std::max(tail[0], far_tail_from(i + 1));
    const bool touches = function_.upper[i] == function_.lower[i + 1];
    const double* own = (touches ? shared(i) : upper(i)).far_sizes;
    for (std::size_t s = 0; s < signals; ++s) tail[1 + s] = own[s] + tail_sizes(i + 1)[s];
  }
}

}  // namespace trigquad::detail
