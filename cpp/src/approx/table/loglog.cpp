#include "approx/table/loglog.hpp"

#include <cmath>
#include <vector>

#include "approx/table/log_panel.hpp"
#include "base/checks.hpp"
#include "base/gauss.hpp"
#include "model/numbers.hpp"

namespace trigquad::detail::table {

void check_loglog(const Grid& grid, View<const double> y) {
  const double least_x = grid.x(std::min(grid.points[0], grid.ends.lower));
  if (least_x <= 0) {
    reject("method='loglog' needs positive x, but x or the interval begins at ", least_x,
           "; begin after 0, and continue the data with a head");
  }
  for (std::size_t signal = 0; signal < y.signals; ++signal) {
    for (std::size_t j = 0; j < y.length; ++j) {
      if (y[signal][j] > 0) continue;
      reject("method='loglog' needs positive y, but y is ", y[signal][j],
             " at x = ", grid.x(grid.points[j]), ", with any window; use method='spline'");
    }
  }
  const Grid logs = grid.logarithms(0, grid.size());
  if (const auto same = std::ranges::adjacent_find(logs.points.span(), std::greater_equal{});
      same != logs.points.span().end()) {
    reject("method='loglog' cannot tell the logarithms of two x apart, near x = ",
           grid.x(grid.points[std::size_t(same - logs.points.span().begin())]));
  }
}

Matrix logarithms_of(View<const double> y) {
  Matrix logs = reserved_matrix(y.signals, y.length, "the logarithms of y", Matrix::unset);
  for (std::size_t signal = 0; signal < y.signals; ++signal) {
    for (std::size_t j = 0; j < y.length; ++j) logs[signal][j] = std::log(y[signal][j]);
  }
  return logs;
}

LogLog::LogLog(const Grid& given)
    : grid(given), logs(grid.logarithms(0, grid.size())), in_logs(logs, true) {}

Piecewise LogLog::pieces(View<const double> y) const {
  const Piecewise exponents = in_logs.pieces(logarithms_of(y).view());
  const std::vector<double> tolerance(y.signals, model::tiny);
  Piecewise result = reserved_pieces(grid, y.signals, piece_terms, exponents.size());
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    const auto exponential = [&](Place place, double* values) {
      for (std::size_t s = 0; s < y.signals; ++s) {
        values[s] = std::exp(legendre_sum({exponents.series(i, s), 4}, place.in_log_x));
      }
    };
    append_log_panel(grid, grid.panels.begin + i, exponential, tolerance, result);
  }
  if (first_non_finite(result.coefficients) < result.coefficients.size()) {
    reject("the spline of log y overflows between the samples; use method='linear'");
  }
  return result;
}

Piecewise LogLog::derivatives(const Piecewise& exponent, std::size_t panel) const {
  const std::span series(exponent.series(panel - grid.panels.begin, 0), 4);
  const auto products = [&](Place place, double* values) {
    const double size = std::exp(legendre_sum(series, place.in_log_x));
    for (LegendreSequence<double> p(place.in_log_x); p.degree() < 4; p.advance()) {
      values[p.degree()] = size * p.value();
    }
  };
  // A standard deviation needs few digits.
  const std::vector<double> tolerance(4, std::max(1e-7 * std::exp(series[0]), model::tiny));
  Piecewise result = reserved_pieces(grid, 4, piece_terms, 1);
  append_log_panel(grid, panel, products, tolerance, result);
  return result;
}

}  // namespace trigquad::detail::table
