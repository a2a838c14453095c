#include "transform/panels/octave.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/memory.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail {
namespace {

// Below this ω·(half width), integration by parts loses digits to cancellation.
constexpr double least_wide_angle = 24;

constexpr double dropped_edge_share = 0.5;
constexpr double dropped_term_share = 1 - dropped_edge_share - ndct_share;

// In ns, from the many-panel cases of benchmarks/test_functions.py.
constexpr double edge_cost = 4, run_cost = 14;  // for each frequency
constexpr double cell_cost = 25, panel_cost = 500, run_setup_cost = 3000;

constexpr double max_optional_cells = 1 << 23;
constexpr std::size_t none = std::size_t(-1);

}  // namespace

double Octave::lowest_omega() const {
  return std::ldexp(angular ? 1 : 2 * std::numbers::pi, exponent);
}

double Octave::grid_step() const { return std::ldexp(1.0, -exponent - (angular ? 2 : 5)); }

// Where a wide panel ends, or begins, or both.
struct OctavePlanner::Joint {
  std::size_t before, after;
  double size = 0;  // of its term, in allowances
};

OctavePlanner::OctavePlanner(const PanelSet& function) : function_(function) {
  require_memory(16.0 * double(function.coefficients.size()), "the panels' derivatives");
  derivatives_.resize(2 * function.coefficients.size());
  const auto& matrices = legendre_tables().derivatives;
  for (std::size_t k = 0; k < function.coefficients.size(); k += panel_terms) {
    matrices[0].apply(&function.coefficients[k], &derivatives_[2 * k]);
    matrices[1].apply(&function.coefficients[k], &derivatives_[2 * k + panel_terms]);
  }
}

std::vector<Run> OctavePlanner::runs(Octave octave, double wide) const {
  // An empty stretch of grid is cheaper than another NDCT.
  const double bridge = 1024 * octave.grid_step();
  std::vector<Run> result;
  for (std::size_t i = 0; i < function_.size(); ++i) {
    if (function_.half_width(i) >= wide) continue;
    if (result.empty() || result.back().end != i ||
        function_.lower[i] - function_.upper[i - 1] > bridge) {
      result.push_back({i, i});
    }
    ++result.back().end;
  }
  return result;
}

void OctavePlanner::edge_term(const Joint& joint, Octave octave, std::size_t signal,
                              double* a) const {
  std::fill_n(a, panel_terms, 0.0);
  const double omega = octave.lowest_omega();
  const auto add = [&](std::size_t panel, std::size_t end, double sign) {
    if (panel == none) return;
    const std::size_t row = (panel * function_.signals() + signal) * 2 + end;
    const double ratio = 1 / (omega * function_.half_width(panel));
    double power = 1;
    // Further terms are far below rounding, and would be slow subnormals.
    for (std::size_t m = 0; m < panel_terms && power > 1e-60; ++m, power *= ratio) {
      a[m] += sign * power * derivatives_[row * panel_terms + m];
    }
  };
  add(joint.before, 1, 1);
  add(joint.after, 0, -1);
  const double wavelength = 1 / omega;
  for (std::size_t m = 0; m < panel_terms; ++m) a[m] *= wavelength;
}

// The joints whose terms are too large to drop.
std::vector<OctavePlanner::Joint> OctavePlanner::joints(Octave octave, double wide) const {
  std::vector<Joint> result;
  for (std::size_t i = 0; i < function_.size(); ++i) {
    if (function_.half_width(i) < wide) continue;
    const bool touches =
        !result.empty() && function_.upper[result.back().before] == function_.lower[i];
    if (touches) {
      result.back().after = i;
    } else {
      result.push_back({none, i});
    }
    result.push_back({i, none});
  }
  for (Joint& joint : result) {
    for (std::size_t signal = 0; signal < function_.signals(); ++signal) {
      double a[panel_terms], size = 0;
      edge_term(joint, octave, signal, a);
      for (const double term : a) size += std::abs(term);
      if (size > 0) joint.size = std::max(joint.size, size / function_.allowances[signal]);
    }
  }
  std::ranges::sort(result, std::greater{}, &Joint::size);
  for (double dropped = 0; !result.empty(); result.pop_back()) {
    dropped += result.back().size;
    if (dropped > dropped_edge_share) break;
  }
  return result;
}

Edge OctavePlanner::make_edge(const Joint& joint, Octave octave, double share) const {
  const double x =
      joint.after == none ? function_.upper[joint.before] : function_.lower[joint.after];
  Edge edge{x, 1, std::vector<double>(function_.signals() * panel_terms)};
  for (std::size_t signal = 0; signal < function_.signals(); ++signal) {
    double* a = &edge.a[signal * panel_terms];
    edge_term(joint, octave, signal, a);
    std::size_t terms = panel_terms;
    for (double dropped = 0; terms > 0; --terms) {
      dropped += std::abs(a[terms - 1]);
      if (dropped > share * function_.allowances[signal]) break;
    }
    edge.pairs = std::max(edge.pairs, ceil_div(terms, 2));
  }
  return edge;
}

double OctavePlanner::grid_cost(const std::vector<Run>& runs, Octave octave) const {
  double cost = 0;
  for (const auto [begin, end] : runs) {
    const double cells = (function_.upper[end - 1] - function_.lower[begin]) / octave.grid_step();
    cost += run_setup_cost + cell_cost * cells + panel_cost * double(end - begin);
  }
  return cost;
}

// A grid's rounding follows ∫|p|, which in a slow tail is far more than the transform.
bool OctavePlanner::rounding_allows(double wide) const {
  for (std::size_t signal = 0; signal < function_.signals(); ++signal) {
    double mass = 0;
    for (std::size_t i = 0; i < function_.size(); ++i) {
      const double half = function_.half_width(i);
      if (half < wide) mass += 2 * half * std::abs(function_.series(i, signal)[0]);
    }
    if (0x1p-52 * mass > function_.allowances[signal]) return false;
  }
  return true;
}

OctavePlan OctavePlanner::plan(Octave octave, std::size_t count) const {
  const double least_wide = least_wide_angle / octave.lowest_omega();
  OctavePlan best;
  std::vector<Joint> best_joints;
  double best_cost = HUGE_VAL;
  // Wide panels may go on the grid too, which pays when many of their edges would remain.
  std::size_t previous_gridded = none;
  for (double wide = least_wide; wide <= max_optional_cells * least_wide; wide *= 2) {
    poll_interrupt();
    std::vector<Run> grids = runs(octave, wide);
    std::size_t gridded = 0;
    for (const auto [begin, end] : grids) gridded += end - begin;
    if (gridded == previous_gridded) {
      if (wide == 0) break;
      continue;
    }
    const double setup = grid_cost(grids, octave);
    const bool affordable = setup < std::min(best_cost, cell_cost * max_optional_cells);
    if (previous_gridded != none && !(affordable && rounding_allows(wide))) break;
    previous_gridded = gridded;
    std::vector<Joint> kept = joints(octave, wide);
    const double each = edge_cost * double(kept.size()) + run_cost * double(grids.size());
    if (setup + double(count) * each < best_cost) {
      best_cost = setup + double(count) * each;
      best = {{}, std::move(grids), gridded == function_.size()};
      best_joints = std::move(kept);
    }
    if (best_joints.size() <= 2 || gridded == function_.size()) break;
  }
  for (const Joint& joint : best_joints) {
    best.edges.push_back(make_edge(joint, octave, dropped_term_share / double(best_joints.size())));
  }
  return best;
}

}  // namespace trigquad::detail
