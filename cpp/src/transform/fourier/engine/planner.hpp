// How the panels serve the frequencies of one band. Each panel goes one of four ways:
//
//  - near 0, into one Taylor series (taylor.hpp);
//  - if it is wide against the wavelength, by parts (joints.hpp), and where the function is smooth
//    the terms of two neighbours cancel and are dropped;
//  - otherwise by its Legendre moments (moments.hpp),
//  - or, for many frequencies, with its neighbours to a grid, whose sum is an NDCT (grid.hpp).
//
// So the cost of a frequency follows the number of places where the function is rough, not the
// number of panels.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "transform/fourier/engine/bands.hpp"
#include "transform/fourier/engine/engine.hpp"
#include "transform/fourier/engine/grid.hpp"
#include "transform/fourier/engine/joints.hpp"
#include "transform/fourier/engine/taylor.hpp"

namespace trigquad::detail {

inline constexpr std::size_t max_grids = 1024;  // of a plan; each adds a rounding to a sum

struct BandPlan {
  struct KeptJoint {
    Joint joint;
    std::size_t terms;  // an even number
  };
  struct KeptPanel {
    std::size_t panel, terms;
  };
  struct KeptGrid {
    Grid grid;
    std::optional<GridSeries> series;  // of all signals, unless they are too large to keep
    std::vector<double> allowances;    // of each of its two NDCTs, for each signal
  };

  TaylorSeries near_zero;
  std::vector<KeptJoint> joints;
  std::vector<KeptPanel> panels;
  std::vector<KeptGrid> grids;

  std::size_t bytes() const;
};

// Serves one call, whose bands come from the highest down.
class Planner {
 public:
  Planner(const Piecewise& function, const Joints& joints, const Allowance& allowance);

  // The cheapest plan for `count` frequencies.
  BandPlan plan(OctaveBand band, std::size_t count);

 private:
  struct SizedJoint {
    Joint joint;
    double size;  // of its term, in allowances
  };
  // One way to divide the panels that are not near 0.
  struct Division {
    std::vector<SizedJoint> joints;
    std::vector<std::size_t> panels;
    std::vector<PanelRange> runs;
    double cost = 0;
  };

  bool is_wide(std::size_t panel, double least_half) const;
  void divide(double least_half, Division& division);
  std::size_t add_wide(PanelRange panels, double least_half, Division& division);
  std::size_t add_narrow(PanelRange panels, double least_half, Division& division) const;
  void add_joint(const Joint& joint, Division& division);
  double joint_size(const Joint& joint, const double* sizes) const;
  bool drops_tail(std::size_t panel);
  void add_run(PanelRange run, Division& division) const;
  double joint_cost(const Joint& joint) const;
  void try_larger_grids();
  bool grid_may_take(double least_half) const;
  void keep_terms(BandPlan& plan);
  void keep_grids(BandPlan& plan) const;

  const Piecewise& function_;
  const Joints& joints_;
  const Allowance& allowance_;
  PanelsNearZero near_zero_;

  // Of the band in hand.
  OctaveBand band_{};
  double count_ = 0;
  double surely_wide_half_ = 0;  // from this half width on, the allowance makes any panel wide
  std::vector<double> allowances_, scratch_;  // for each signal
  std::vector<double> per_allowance_;  // takes the size of a joint's jumps to that of its term
  double dropped_ = 0;                 // in allowances
  Division best_;
};

}  // namespace trigquad::detail
