// The derivatives of any linear functionals of an interpolant, across, by each sample, down.
#pragma once

#include <functional>

#include "approx/table/loglog.hpp"

namespace trigquad::detail::table {

struct Functionals {
  std::size_t count;
  // Of the few pieces that make up one panel, with a row for each of their signals.
  std::function<Matrix(const Piecewise&)> of;
};

Matrix sensitivities_of(const Interpolant& interpolant, const Functionals& functionals);
// By the chain rule: through the series of log y on each panel, its spline, and log y itself.
Matrix sensitivities_of(const LogLog& loglog, const double* y, const Functionals& functionals);

}  // namespace trigquad::detail::table
