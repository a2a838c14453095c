// The broken line or the cubic spline through the samples, as a linear map with its transpose.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "approx/table/grid.hpp"
#include "approx/table/spline.hpp"
#include "base/matrix.hpp"
#include "base/piecewise.hpp"

namespace trigquad::detail::table {

// A curvature is a second derivative. With the values at its two ends, it gives a cubic.
struct Bend {
  double value, curvature;
};

// The four Legendre coefficients of that cubic, or the two of the line.
void write_series(Bend lower, Bend upper, double half_width, std::size_t terms, double* series);

// An end of the interval lies in, or beyond, the panel that begins at `sample`. `map` takes that
// panel's two values and two curvatures to the value, in its first row, and the curvature there.
struct IntervalEnd {
  std::size_t sample;
  std::array<std::array<double, 4>, 2> map;

  // Without curvatures, it is on a line.
  Bend at(const double* values, const double* curvatures) const;
};

// It refers to the grid.
class Interpolant {
 public:
  Interpolant(const Grid& grid, bool is_cubic);

  std::size_t terms() const { return spline ? 4 : 2; }

  // At the samples. There are no rows for lines.
  Matrix curvatures(View<const double> y) const;

  // On the panels of the interval. Their origin is the double that is nearest to the grid's.
  Piecewise pieces(View<const double> y) const;

  // The transpose of taking the samples to the values and the curvatures at the panels' edges. The
  // edges run down `by_value` and `by_curvature`, and the samples down the result.
  Matrix by_samples(View<const double> by_value, View<const double> by_curvature) const;

  const Grid& grid;
  std::optional<Curvatures> spline;
  IntervalEnd lower, upper;
};

// No panels yet, but memory for this many.
Piecewise reserved_pieces(const Grid& grid, std::size_t signals, std::size_t terms,
                          std::size_t panels);

}  // namespace trigquad::detail::table
