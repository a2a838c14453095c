#include "transform/fourier/engine/planner.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/budget.hpp"
#include "transform/fourier/engine/plan_loops.hpp"

namespace trigquad::detail {
namespace {

// In ns, from benchmarks/test_functions.py.
constexpr double phase_cost = 3.5, horner_cost = 3, moments_cost = 14,
                 ndct_cost = 7;  // for each frequency
constexpr double cell_cost = 40, spreading_cost = 500, grid_cost = 8000;
constexpr std::size_t least_costed_count = 8;  // fewer frequencies leave SIMD lanes idle

constexpr std::size_t usual_terms = 12;     // of either kind, in a plan
constexpr double max_cells = 1 << 23;       // of one grid
constexpr double bridged_cells = 1024;      // an empty stretch of grid is cheaper than another NDCT
constexpr double least_optional_angle = 8;  // ω·(half width) of the first wide panels to try on one
constexpr double max_detour = 3;  // the search for a larger grid ends at one so much dearer

}  // namespace

Planner::Planner(const Piecewise& function, const Joints& joints, const Allowance& allowance)
    : function_(function),
      joints_(joints),
      allowance_(allowance),
      near_zero_(function),
      allowances_(function.signals),
      scratch_(function.signals),
      per_allowance_(function.signals) {
  best_.joints.reserve(usual_terms);
  best_.panels.reserve(usual_terms);
}

BandPlan Planner::plan(OctaveBand band, std::size_t count) {
  band_ = band;
  count_ = double(std::max(count, least_costed_count));
  near_zero_.grow_for(band.highest_omega());
  BandPlan plan;
  plan.near_zero = near_zero_.series();
  if (near_zero_.range().size() == function_.size()) return plan;

  surely_wide_half_ = wide_by_allowance_from / band.lowest_omega();
  for (std::size_t s = 0; s < function_.signals; ++s) {
    allowances_[s] = allowance_in(allowance_, s, band);
    per_allowance_[s] = 1 / (allowances_[s] * band.lowest_omega());
    if (joints_.early_rounding(s) * per_allowance_[s] > early_rounding_share)
      surely_wide_half_ = HUGE_VAL;
  }
  // A band of several octaves has no wide panel to speak of.
  divide(band.first == band.last ? 0 : HUGE_VAL, best_);
  if (best_.cost > 2 * grid_cost) try_larger_grids();
  keep_terms(plan);
  keep_grids(plan);
  return plan;
}

bool Planner::is_wide(std::size_t panel, double least_half) const {
  const double half = function_.half_width(panel);
  return half >= least_half &&
         (half >= surely_wide_half_ || joints_.wide_from(panel) <= band_.lowest_omega());
}

// Wide panels count as narrow if their half width is below `least_half`.
void Planner::divide(double least_half, Division& division) {
  division.joints.clear();
  division.panels.clear();
  division.runs.clear();
  division.cost = dropped_ = 0;
  const PanelRange near = near_zero_.range();
  for (const auto [begin, end] : {PanelRange{0, near.begin}, {near.end, function_.size()}}) {
    for (std::size_t i = begin; i < end;) {
      i = is_wide(i, least_half) ? add_wide({i, end}, least_half, division)
                                 : add_narrow({i, end}, least_half, division);
    }
  }
  auto& joints = division.joints;
  std::ranges::sort(joints, std::greater{}, &SizedJoint::size);
  while (!joints.empty() && (dropped_ += joints.back().size) <= dropped_joint_share) {
    joints.pop_back();
  }
  for (const SizedJoint& kept : joints) division.cost += count_ * joint_cost(kept.joint);
}

// Each of these two adds the first stretch of such panels, and returns where it ends.
std::size_t Planner::add_wide(PanelRange panels, double least_half, Division& division) {
  add_joint(joints_.lower(panels.begin), division);
  for (std::size_t i = panels.begin;; ++i) {
    if (panels.end == function_.size() && drops_tail(i)) return panels.end;
    const bool goes_on = i + 1 < panels.end && is_wide(i + 1, least_half) &&
                         function_.lower[i + 1] == function_.upper[i];
    add_joint(goes_on ? joints_.shared(i) : joints_.upper(i), division);
    if (!goes_on) return i + 1;
  }
}

std::size_t Planner::add_narrow(PanelRange panels, double least_half, Division& division) const {
  const double step = band_.grid_step();
  std::size_t end = panels.begin + 1;
  while (end < panels.end && !is_wide(end, least_half) &&
         function_.lower[end] - function_.upper[end - 1] <= bridged_cells * step &&
         function_.upper[end] - function_.lower[panels.begin] <= max_cells * step) {
    ++end;
  }
  add_run({panels.begin, end}, division);
  return end;
}

// The wider the panel, the fewer of its terms will be kept.
double Planner::joint_cost(const Joint& joint) const {
  const double z = band_.lowest_omega() * joint.half_width;
  return (joint.x == 0 ? 0 : phase_cost) + horner_cost * std::min(1.0, 0.3 + 16 / z);
}

// In allowances, from the sizes of its jumps.
inline double Planner::joint_size(const Joint& joint, const double* sizes) const {
  const double z = band_.lowest_omega() * joint.half_width;
  const double noise = joint_noise * std::min(z, falling_from);
  double size = 0;
  for (std::size_t s = 0; s < function_.signals; ++s) {
    if (sizes[s] > noise * joint.heights[s]) size = std::max(size, sizes[s] * per_allowance_[s]);
  }
  return size;
}

inline void Planner::add_joint(const Joint& joint, Division& division) {
  // All that are so small take at most half of the share, and need no sorting.
  const auto is_slight = [&](double size) {
    return size * double(4 * function_.size()) <= dropped_joint_share;
  };
  const double z = band_.lowest_omega() * joint.half_width;
  double size = z >= falling_from ? joint_size(joint, joint.far_sizes) : HUGE_VAL;
  if (!is_slight(size)) {
    simd::loops<PlanLoops>().sizes(joint.jumps, function_.signals, 1 / z, scratch_.data());
    size = joint_size(joint, scratch_.data());
  }
  if (is_slight(size)) {
    dropped_ += size;
  } else {
    division.joints.push_back({joint, size});
  }
}

// Far out, all joints together are often slight, and then none needs a look of its own.
bool Planner::drops_tail(std::size_t panel) {
  if (joints_.far_tail_from(panel) > band_.lowest_omega()) return false;
  double size = 0;
  for (std::size_t s = 0; s < function_.signals; ++s) {
    const double own = joints_.tail_sizes(panel)[s];
    if (own == HUGE_VAL) return false;
    if (own > 0) size = std::max(size, own * per_allowance_[s]);
  }
  if (size > dropped_joint_share / 4) return false;
  dropped_ += size;
  return true;
}

void Planner::add_run(PanelRange run, Division& division) const {
  const double length = function_.upper[run.end - 1] - function_.lower[run.begin];
  const double cells = length / band_.grid_step(), panels = double(run.size());
  const double by_grid =
      grid_cost + cell_cost * cells + spreading_cost * panels + count_ * ndct_cost;
  const double by_moments = count_ * moments_cost * panels;
  if (by_grid < by_moments && cells <= max_cells && division.runs.size() < max_grids) {
    division.runs.push_back(run);
    division.cost += by_grid;
  } else {
    for (std::size_t i = run.begin; i < run.end; ++i) division.panels.push_back(i);
    division.cost += by_moments;
  }
}

// Wide panels may go on a grid too, which pays when many of their joints would remain.
void Planner::try_larger_grids() {
  Division trial;
  double least_half = least_optional_angle / 2 / band_.lowest_omega();
  const double good_cost = count_ * (ndct_cost + phase_cost + horner_cost);
  while (best_.cost > good_cost) {
    poll_interrupt();
    double narrowest = HUGE_VAL;
    for (std::size_t i = 0; i < function_.size(); ++i) {
      if (is_wide(i, least_half)) narrowest = std::min(narrowest, function_.half_width(i));
    }
    least_half = 2 * narrowest;
    const double cells = least_half / band_.grid_step();
    if (cells > max_cells || cell_cost * cells > best_.cost || !grid_may_take(least_half)) return;
    divide(least_half, trial);
    if (trial.cost > max_detour * best_.cost) return;
    if (trial.cost < best_.cost) std::swap(trial, best_);
  }
}

// A grid's rounding does not fall with the frequency, so the allowance must make up for that.
bool Planner::grid_may_take(double least_half) const {
  for (std::size_t s = 0; s < function_.signals; ++s) {
    double rounding = 0;
    for (std::size_t i = 0; i < function_.size(); ++i) {
      const double half = function_.half_width(i);
      if (half < least_half && half * band_.highest_omega() > falling_from) {
        rounding += grid_rounding(function_, i, s);
      }
    }
    if (rounding > grid_rounding_share * allowances_[s]) return false;
  }
  return true;
}

}  // namespace trigquad::detail
