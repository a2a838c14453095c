// Where the samples of a table lie, and the interval of integration.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "base/double_double.hpp"
#include "base/memory.hpp"
#include "base/piecewise.hpp"
#include "trigquad/adaptive_types.hpp"

namespace trigquad::detail::table {

// The exact positions first + j·step, which a list of x could hold only rounded.
struct Steps {
  DoubleDouble first;
  double step;
};

// The points start + j·step + residuals[j], where the residuals are mere rounding.
struct Lattice {
  double start, step;
  double largest_residual = 0;
  std::span<const double> residuals = {};  // empty if there are none
};

// How far from a lattice an x with these ends may be, and still count as evenly spaced.
double largest_residual(double first, double last);

// Panel j lies between the samples j and j + 1.
class Grid {
 public:
  // x ascends. The interval meets its range, and reaches at most a step beyond.
  Grid(std::span<const double> x, std::optional<Steps> steps, std::optional<Range> interval);

  // A grid of its own for some of the samples. Its interval is cut to them.
  Grid part(std::size_t first, std::size_t end) const;
  // The grid of log(x/x_first) for the positive samples from `first` to `end`, with the panels of
  // the interval that lie between those.
  Grid logarithms(std::size_t first, std::size_t end) const;

  std::size_t size() const { return points.size(); }
  double x(double point) const { return origin.high + point; }
  double width(std::size_t panel) const {
    return has_exact_steps_ ? lattice->step : points[panel + 1] - points[panel];
  }
  // The ends of a panel of the interval. The outer two are moved to the interval's own.
  double lower(std::size_t panel) const {
    return panel == panels.begin ? ends.lower : points[panel];
  }
  double upper(std::size_t panel) const {
    return panel + 1 == panels.end ? ends.upper : points[panel + 1];
  }
  // The largest |x|.
  double reach() const;

  // Each sample stands for the part of the interval that is nearer to it than to any other. From
  // the first sample to the last that is the trapezoid rule, and on bins the midpoint rule.
  Buffer<double> weights() const;

  DoubleDouble origin;    // positions count from here, so that a distant grid keeps its digits
  Buffer<double> points;  // of the samples
  Range ends;             // of the interval
  PanelRange panels;      // that the interval meets
  std::optional<Lattice> lattice;
  double narrowest = 0, widest = 0;  // of those panels, between their samples

 private:
  Grid() = default;
  void find_panels();
  void measure_panels();

  Buffer<double> residuals_;
  bool has_exact_steps_ = false;
};

}  // namespace trigquad::detail::table
