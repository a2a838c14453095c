#include "transform/fourier/engine/taylor.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/legendre.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/bands.hpp"
#include "transform/fourier/engine/plan_loops.hpp"

namespace trigquad::detail {
namespace {

constexpr auto inverse_factorials = [] {
  std::array<double, panel_terms> inverses{};
  double factorial = 1;
  for (std::size_t m = 0; m < panel_terms; factorial *= double(++m)) inverses[m] = 1 / factorial;
  return inverses;
}();

}  // namespace

PanelsNearZero::PanelsNearZero(const Piecewise& function) : function_(function) {
  range_.begin = range_.end =
      std::size_t(std::ranges::upper_bound(function.upper, 0.0) - function.upper.begin());
}

// Infinite if there is no such panel.
double PanelsNearZero::reach(std::size_t panel) const {
  if (panel >= function_.size()) return INFINITY;
  return std::max(-function_.lower[panel], function_.upper[panel]);
}

void PanelsNearZero::grow_for(double omega) {
  while (true) {
    const bool goes_down = reach(range_.begin - 1) < reach(range_.end);
    const std::size_t panel = goes_down ? range_.begin - 1 : range_.end;
    if (!(reach(panel) * omega <= max_taylor_angle)) return;
    add(panel);
    goes_down ? --range_.begin : ++range_.end;
  }
}

void PanelsNearZero::add(std::size_t panel) {
  const std::size_t size = function_.signals * panel_terms;
  moments_.resize(2 * size);
  const double scale = std::max(scale_, power_of_two(octave_of(reach(panel))));
  const double half = function_.half_width(panel), middle = function_.lower[panel] + half;
  simd::loops<PlanLoops>().add_power_moments(
      legendre_tables(), gauss_rule(0).nodes.data(), function_.all_series(panel), middle / scale,
      half / scale, half, scale_ / scale, moments_.data(), moments_.data() + size);
  scale_ = scale;
}

TaylorSeries PanelsNearZero::series() const {
  TaylorSeries result{scale_, {moments_.begin(), moments_.begin() + moments_.size() / 2}};
  for (std::size_t at = 0; at < result.terms.size(); at += panel_terms) {
    for (std::size_t m = 0; m < panel_terms; ++m) result.terms[at + m] *= inverse_factorials[m];
  }
  return result;
}

}  // namespace trigquad::detail
