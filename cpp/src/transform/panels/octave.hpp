// How the panels serve the frequencies of one octave.
//
// A panel that is wide against the wavelength is integrated by parts, which ends after panel_terms
// steps and leaves a term at each edge. Where f is smooth, the terms of two neighbours cancel and
// are dropped. Runs of narrow panels are moved to a uniform grid, whose sum is an NDCT. So the cost
// of a frequency follows the number of places where f is rough, not the number of panels.
#pragma once

#include <cstddef>
#include <vector>

#include "transform/panels/transform.hpp"

namespace trigquad::detail {

// The frequencies from 2^exponent up to twice that.
struct Octave {
  int exponent;
  bool angular;

  double lowest_omega() const;
  // A power of two, over which no frequency turns by more than half a radian.
  double grid_step() const;
};

// Its term is exp(iωx)·Σ_m i^(m−1)·a[m]·(lowest_omega/ω)^(m+1), for m < 2·pairs.
struct Edge {
  double x;
  std::size_t pairs;
  std::vector<double> a;  // of shape (signals, panel_terms)
};

// The panels from begin to end, which share a grid.
struct Run {
  std::size_t begin, end;
};

struct OctavePlan {
  std::vector<Edge> edges;
  std::vector<Run> runs;
  bool serves_lower_octaves = true;  // no panel is integrated by parts
};

// Of a signal's allowance, the share of the NDCTs. Dropped terms have the rest.
inline constexpr double ndct_share = 0.25;

class OctavePlanner {
 public:
  explicit OctavePlanner(const PanelSet& function);

  // The cheapest plan for `count` frequencies.
  OctavePlan plan(Octave octave, std::size_t count) const;

 private:
  struct Joint;

  std::vector<Run> runs(Octave octave, double wide) const;
  std::vector<Joint> joints(Octave octave, double wide) const;
  void edge_term(const Joint& joint, Octave octave, std::size_t signal, double* a) const;
  Edge make_edge(const Joint& joint, Octave octave, double share) const;
  double grid_cost(const std::vector<Run>& runs, Octave octave) const;
  bool rounding_allows(double wide) const;

  const PanelSet& function_;
  std::vector<double> derivatives_;  // in t, of shape (panels, signals, 2 ends, panel_terms)
};

}  // namespace trigquad::detail
