// What stands for f in a transform: polynomial pieces, a law for each end that they do not reach,
// and the error of it all. The transform reads nothing else, and does not care whether that error
// is an estimate or a proved bound.
#pragma once

#include <cstddef>
#include <vector>

#include "approx/end.hpp"
#include "base/piecewise.hpp"

namespace trigquad::detail::approx {

// What is left of a singularity within a distance of x that no frequency resolves: for each signal
// ∫f dx, and ∫f·(t − x) dt.
struct PointMass {
  double x;
  std::vector<double> monopoles, dipoles;
};

// One component from the distance `edge` beyond the knot on to infinity.
struct TailLaw {
  double knot;
  int sign;
  double edge;
  std::size_t component;
  Law law;
};

// The transforms of these differences between windows show how far each frequency has converged.
struct CutOff {
  Piecewise last_change, earlier_change;
  PerComponent rest;   // the error of a frequency that has not converged
  PerComponent noise;  // of the changes
  // At a knot, the changes may fall only like a power of the window's length. If the last is at
  // most `slow_ratio` of the one before, then all that follow are below `slow_safety` times it.
  bool is_slow = false;
  static constexpr double slow_ratio = 0.7, slow_safety = 16;
};

// How the approximant was made from values of f, so that a plan can make one for another function.
struct Layout {
  std::vector<double> knots;
  std::vector<double> lower, upper;  // of the mesh's panels
  std::vector<End> ends;
};

struct Approximant {
  std::size_t components = 1, parts = 1;
  std::vector<Piecewise> pieces = {};  // each with an origin of its own
  std::vector<PointMass> points = {};
  std::vector<TailLaw> tails = {};
  std::vector<CutOff> cut_offs = {};
  std::vector<ErrorCurve> errors = {};  // for each component
  PerComponent mass = {};
  // ∫f diverges at infinity, so there is no cosine transform at the frequency 0.
  bool diverges_at_zero = false;
  // A point mass is right only up to this frequency.
  double highest_omega = infinity;
};

}  // namespace trigquad::detail::approx
