// Turns the planner's division of the panels into a plan.

#include <algorithm>
#include <limits>

#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/budget.hpp"
#include "transform/fourier/engine/plan_loops.hpp"
#include "transform/fourier/engine/planner.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t max_kept_grid_size = 1 << 20;  // numbers, for all grids of a plan

}  // namespace

std::size_t BandPlan::bytes() const {
  std::size_t total = sizeof(*this) + 8 * near_zero.terms.size() +
                      sizeof(KeptJoint) * joints.size() + sizeof(KeptPanel) * panels.size();
  for (const auto& [grid, series, allowances] : grids) {
    total += sizeof(KeptGrid) + 8 * allowances.size() * (series ? 1 + 2 * grid.terms : 1);
  }
  return total;
}

void Planner::keep_terms(BandPlan& plan) {
  const auto terms_to_keep = simd::loops<PlanLoops>().terms_to_keep;
  const std::size_t signals = function_.signals;
  const double share = dropped_term_share / double(best_.joints.size() + best_.panels.size());
  const auto limits = [&](double per_allowance, double per_height, const double* heights) {
    for (std::size_t s = 0; s < signals; ++s) {
      scratch_[s] = std::max(per_allowance * share * allowances_[s], per_height * heights[s]);
    }
    return scratch_.data();
  };
  const double lowest = band_.lowest_omega(), highest = band_.highest_omega();
  plan.joints.reserve(best_.joints.size());
  for (const auto& [joint, size] : best_.joints) {
    const auto jumps = View<const double>::of(joint.jumps, panel_terms, {signals, 1});
    const std::size_t terms = terms_to_keep(jumps, 1 / (lowest * joint.half_width), false,
                                            limits(lowest, term_noise, joint.heights));
    if (terms > 0) plan.joints.push_back({joint, round_up(terms, 2)});
  }
  plan.panels.reserve(best_.panels.size());
  for (const std::size_t panel : best_.panels) {
    const double half = function_.half_width(panel), z = highest * half;
    const std::size_t terms = terms_to_keep(
        function_.all_series(panel), z, true,
        limits(0.5 / half, z > falling_from ? 0 : term_noise, joints_.heights(panel)));
    if (terms > 0) plan.panels.push_back({panel, terms});
  }
}

// Half of the NDCTs' allowance is shared equally, and half by the mass on each grid.
void Planner::keep_grids(BandPlan& plan) const {
  if (best_.runs.empty()) return;
  const std::size_t signals = function_.signals;
  std::vector<double> total(signals, std::numeric_limits<double>::min());
  std::size_t size = 0;
  for (const PanelRange run : best_.runs) {
    BandPlan::KeptGrid kept{{function_, run, band_.grid_step()}, {}, std::vector<double>(signals)};
    size += 2 * kept.grid.terms * signals;
    if (size <= max_kept_grid_size)
      kept.series = kept.grid.series(function_, 0, signals, true, true);
    for (std::size_t i = run.begin; i < run.end; ++i) {
      for (std::size_t s = 0; s < signals; ++s) {
        const double mass = function_.half_width(i) * joints_.heights(i)[s];
        kept.allowances[s] += mass;
        total[s] += mass;
      }
    }
    plan.grids.push_back(std::move(kept));
  }
  for (BandPlan::KeptGrid& kept : plan.grids) {
    for (std::size_t s = 0; s < signals; ++s) {
      const double part = (1 / double(plan.grids.size()) + kept.allowances[s] / total[s]) / 2;
      kept.allowances[s] = part * ndct_share * allowances_[s] / 2;
    }
  }
}

}  // namespace trigquad::detail
