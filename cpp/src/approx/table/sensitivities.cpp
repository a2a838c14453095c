#include "approx/table/sensitivities.hpp"

#include "base/parallel.hpp"

namespace trigquad::detail::table {
namespace {

// by_term(panel) has the derivatives by the Legendre coefficients there. They go through the
// transposes of write_series() and of the spline.
template <class ByTerm>
Matrix carried_back(const Interpolant& interpolant, std::size_t count, const ByTerm& by_term) {
  const Grid& grid = interpolant.grid;
  Matrix by_value = reserved_matrix(grid.panels.size() + 1, count, "the propagation of errors");
  Matrix by_curvature = reserved_matrix(by_value.rows(), count, "the propagation of errors");
  for (std::size_t i = 0, panel = grid.panels.begin; panel < grid.panels.end; ++i, ++panel) {
    poll_interrupt();
    const Matrix own = by_term(panel);
    for (std::size_t datum = 0; datum < interpolant.terms(); ++datum) {
      Bend edges[2] = {};
      (datum < 2 ? edges[datum % 2].value : edges[datum % 2].curvature) = 1;
      double series[4];
      write_series(edges[0], edges[1], (grid.upper(panel) - grid.lower(panel)) / 2,
                   interpolant.terms(), series);
      double* target = (datum < 2 ? by_value : by_curvature)[i + datum % 2];
      for (std::size_t k = 0; k < interpolant.terms(); ++k) {
        for (std::size_t j = 0; j < count; ++j) target[j] += series[k] * own[k][j];
      }
    }
  }
  return interpolant.by_samples(by_value.view(), by_curvature.view());
}

}  // namespace

Matrix sensitivities_of(const Interpolant& interpolant, const Functionals& functionals) {
  const Grid& grid = interpolant.grid;
  const std::size_t terms = interpolant.terms();
  Piecewise polynomials{
      grid.origin.high, terms, terms, {0}, {0}, std::vector<double>(terms * terms)};
  for (std::size_t k = 0; k < terms; ++k) polynomials.coefficients[k * terms + k] = 1;
  return carried_back(interpolant, functionals.count, [&](std::size_t panel) {
    polynomials.lower[0] = grid.lower(panel), polynomials.upper[0] = grid.upper(panel);
    return functionals.of(polynomials);
  });
}

Matrix sensitivities_of(const LogLog& loglog, const double* y, const Functionals& functionals) {
  const Matrix log_y = logarithms_of(View<const double>::of(y, loglog.grid.size()));
  const Piecewise exponent = loglog.in_logs.pieces(log_y.view());
  Matrix table = carried_back(loglog.in_logs, functionals.count, [&](std::size_t panel) {
    return functionals.of(loglog.derivatives(exponent, panel));
  });
  for (std::size_t sample = 0; sample < table.rows(); ++sample) {
    for (std::size_t j = 0; j < table.columns(); ++j) table[sample][j] /= y[sample];
  }
  return table;
}

}  // namespace trigquad::detail::table
