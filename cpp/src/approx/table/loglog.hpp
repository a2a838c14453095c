// The cubic spline of log y over log x. It is exact for a power law, and stays positive.
#pragma once

#include <cstddef>

#include "approx/table/interpolant.hpp"

namespace trigquad::detail::table {

// Throws unless the samples and the interval are positive.
void check_loglog(const Grid& grid, View<const double> y);

Matrix logarithms_of(View<const double> y);

// It refers to the grid, and to itself, so it does not move.
class LogLog {
 public:
  explicit LogLog(const Grid& grid);
  LogLog(const LogLog&) = delete;

  Piecewise pieces(View<const double> y) const;

  // The derivatives of the interpolant of one signal, on one panel of the interval, by the four
  // Legendre coefficients of its logarithm there. `exponent` is in_logs.pieces() of that signal.
  Piecewise derivatives(const Piecewise& exponent, std::size_t panel) const;

  const Grid& grid;
  const Grid logs;
  const Interpolant in_logs;
};

}  // namespace trigquad::detail::table
