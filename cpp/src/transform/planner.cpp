#include "transform/planner.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/plan_loops.hpp"

namespace trigquad::detail {
namespace {

constexpr double epsilon = 0x1p-52;

// Of an allowance. The sum falls short of 1 by more than the rounding of the planner's own sums.
constexpr double dropped_joint_share = 0.4, dropped_term_share = 0.1;
constexpr double ndct_share = 0.25, early_rounding_share = 0.12;
static_assert(dropped_joint_share + dropped_term_share + ndct_share + early_rounding_share +
                  grid_rounding_share <
              0.999);
// What is no larger than this many roundings of a panel's own height is dropped for nothing.
constexpr double free_joint_roundings = 1, free_term_roundings = 0.5;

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
constexpr std::size_t max_kept_grid_size = 1 << 20;  // numbers, for all grids of a plan

// No frequency of the band turns by more than half a radian in this step.
double grid_step(OctaveBand band) { return 0.5 / band.highest_omega(); }

}  // namespace

double allowance_in(const Allowance& allowance, std::size_t signal, OctaveBand band) {
  if (!allowance) return 0;
  double least = allowance(signal, band.highest_omega());
  for (int octave = band.first; octave <= band.last; ++octave) {
    least = std::min(least, allowance(signal, power_of_two(octave)));
  }
  return least;
}

double grid_rounding(const Piecewise& function, std::size_t panel, std::size_t signal) {
  const double* c = function.series(panel, signal);
  double mean_square = 0, unit = 0;
  for (std::size_t k = 0; k < function.terms; ++k) unit = std::max(unit, std::abs(c[k]));
  if (unit == 0) return 0;
  for (std::size_t k = 0; k < function.terms; ++k) {
    mean_square += c[k] / unit * (c[k] / unit) / double(2 * k + 1);
  }
  return engine_rounding * 2 * function.half_width(panel) * unit * std::sqrt(mean_square);
}

std::size_t BandPlan::bytes() const {
  std::size_t total = sizeof(*this) + 8 * near_zero.terms.size() +
                      sizeof(KeptJoint) * joints.size() + sizeof(KeptPanel) * panels.size();
  for (const auto& [grid, series, allowances] : grids) {
    total += sizeof(KeptGrid) + 8 * allowances.size() * (series ? 1 + 2 * grid.terms : 1);
  }
  return total;
}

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
  const double step = grid_step(band_);
  for (const auto [begin, end] : {PanelRange{0, near.begin}, {near.end, function_.size()}}) {
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t first = i;
      const bool wide = is_wide(first, least_half);
      const auto goes_on = [&] {
        if (i + 1 == end || is_wide(i + 1, least_half) != wide) return false;
        const double gap = function_.lower[i + 1] - function_.upper[i];
        if (wide) return gap == 0;
        return gap <= bridged_cells * step &&
               function_.upper[i + 1] - function_.lower[first] <= max_cells * step;
      };
      if (wide) {
        add_joint(joints_.lower(i), division);
        for (; goes_on(); ++i) add_joint(joints_.shared(i), division);
        add_joint(joints_.upper(i), division);
      } else {
        while (goes_on()) ++i;
        add_run({first, i + 1}, division);
      }
    }
  }
  auto& joints = division.joints;
  std::ranges::sort(joints, std::greater{}, &SizedJoint::size);
  while (!joints.empty() && (dropped_ += joints.back().size) <= dropped_joint_share) {
    joints.pop_back();
  }
  for (const SizedJoint& kept : joints) division.cost += count_ * joint_cost(kept.joint);
}

// The wider the panel, the fewer of its terms will be kept.
double Planner::joint_cost(const Joint& joint) const {
  const double z = band_.lowest_omega() * joint.half_width;
  return (joint.x == 0 ? 0 : phase_cost) + horner_cost * std::min(1.0, 0.3 + 16 / z);
}

// In allowances, from the sizes of its jumps.
inline double Planner::joint_size(const Joint& joint, const double* sizes) const {
  const double z = band_.lowest_omega() * joint.half_width;
  const double noise = free_joint_roundings * epsilon * std::min(z, falling_from);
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

void Planner::add_run(PanelRange run, Division& division) const {
  const double length = function_.upper[run.end - 1] - function_.lower[run.begin];
  const double cells = length / grid_step(band_), panels = double(run.size());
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
    const double cells = least_half / grid_step(band_);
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
  const double noise = free_term_roundings * epsilon;
  plan.joints.reserve(best_.joints.size());
  for (const auto& [joint, size] : best_.joints) {
    const auto jumps = View<const double>::of(joint.jumps, panel_terms, {signals, 1});
    const std::size_t terms = terms_to_keep(jumps, 1 / (lowest * joint.half_width), false,
                                            limits(lowest, noise, joint.heights));
    if (terms > 0) plan.joints.push_back({joint, round_up(terms, 2)});
  }
  plan.panels.reserve(best_.panels.size());
  for (const std::size_t panel : best_.panels) {
    const double half = function_.half_width(panel), z = highest * half;
    const std::size_t terms =
        terms_to_keep(function_.all_series(panel), z, true,
                      limits(0.5 / half, z > falling_from ? 0 : noise, joints_.heights(panel)));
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
    BandPlan::KeptGrid kept{{function_, run, grid_step(band_)}, {}, std::vector<double>(signals)};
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
