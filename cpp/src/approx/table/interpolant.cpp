#include "approx/table/interpolant.hpp"

#include <algorithm>
#include "platform/platform.hpp"

namespace trigquad::detail::table {
namespace {

IntervalEnd end_in(const Grid& grid, std::size_t panel, double end) {
  const double width = grid.width(panel), t = (end - grid.points[panel]) / width, s = 1 - t;
  const double bow = -s * t * width * width / 6;
  return {panel, {{{s, t, bow * (1 + s), bow * (1 + t)}, {0, 0, s, t}}}};
}

}  // namespace

// With t from −1 to 1 across a panel of half width h, let the values at its ends be y ∓ dy and the
// curvatures M ∓ dM. Then the cubic is
//
//   y·P_0 + dy·P_1 + h²M/3·(P_2 − P_0) + h²dM/15·(P_3 − P_1).
void write_series(Bend lower, Bend upper, double half_width, std::size_t terms, double* series) {
  series[0] = upper.value / 2 + lower.value / 2;
  series[1] = upper.value / 2 - lower.value / 2;
  if (terms == 2) return;
  const double lower_bow = lower.curvature * half_width * half_width;
  const double upper_bow = upper.curvature * half_width * half_width;
  series[0] -= series[2] = (upper_bow + lower_bow) / 6;
  series[1] -= series[3] = (upper_bow - lower_bow) / 30;
}

Bend IntervalEnd::at(const double* values, const double* curvatures) const {
  Bend bend{map[0][0] * values[sample] + map[0][1] * values[sample + 1], 0};
  if (!curvatures) return bend;
  bend.value += map[0][2] * curvatures[sample] + map[0][3] * curvatures[sample + 1];
  bend.curvature = map[1][2] * curvatures[sample] + map[1][3] * curvatures[sample + 1];
  return bend;
}

Interpolant::Interpolant(const Grid& given, bool is_cubic)
    : grid(given),
      lower(end_in(grid, grid.panels.begin, grid.ends.lower)),
      upper(end_in(grid, grid.panels.end - 1, grid.ends.upper)) {
  if (!is_cubic) return;
  require_memory(32.0 * double(grid.size()), "the spline");
  // On a lattice, widths that differ by rounding would only add noise.
  std::vector<double> widths(grid.size() - 1, grid.widest);
  for (std::size_t j = 0; j < widths.size() && !grid.lattice; ++j) widths[j] = grid.width(j);
  spline.emplace(std::move(widths));
}

Matrix Interpolant::curvatures(View<const double> y) const {
  Matrix result = reserved_matrix(spline ? y.signals : 0, y.length, "the spline", Matrix::unset);
  if (spline) spline->apply(y, result.view());
  return result;
}

Piecewise Interpolant::pieces(View<const double> y) const {
  const Matrix all_curvatures = curvatures(y);
  const auto [begin, end] = grid.panels;
  Piecewise p = reserved_pieces(grid, y.signals, terms(), end - begin);
  p.lower.assign(&grid.points[begin], &grid.points[end]);
  p.upper.assign(&grid.points[begin + 1], &grid.points[end] + 1);
  p.lower.front() = grid.ends.lower, p.upper.back() = grid.ends.upper;
  p.coefficients.resize(p.size() * p.signals * p.terms);
  for (std::size_t signal = 0; signal < p.signals; ++signal) {
    const double *values = y[signal], *bends = spline ? all_curvatures[signal] : nullptr;
    Bend before = lower.at(values, bends);
    for (std::size_t i = 0, j = begin + 1; j <= end; ++i, ++j) {
      const Bend after = j == end ? upper.at(values, bends) : Bend{values[j], bends ? bends[j] : 0};
      write_series(before, after, p.half_width(i), p.terms,
                   &p.coefficients[(i * p.signals + signal) * p.terms]);
      before = after;
    }
  }
  return p;
}

Matrix Interpolant::by_samples(View<const double> by_value, View<const double> by_curvature) const {
  const std::size_t columns = by_value.length, last = grid.panels.size();
  Matrix values = reserved_matrix(grid.size(), columns, "the propagation of errors");
  Matrix bends = reserved_matrix(grid.size(), columns, "the propagation of errors");
  if (columns == 0) return values;
  copy(by_value.rows(1, last - 1), values.view().rows(grid.panels.begin + 1, last - 1));
  copy(by_curvature.rows(1, last - 1), bends.view().rows(grid.panels.begin + 1, last - 1));
  for (const auto& [edge, end] : {std::pair{std::size_t{0}, lower}, {last, upper}}) {
    for (std::size_t k = 0; k < 4; ++k) {
      double* target = (k < 2 ? values : bends)[end.sample + k % 2];
      for (std::size_t j = 0; j < columns; ++j) {
        target[j] += end.map[0][k] * by_value[edge][j] + end.map[1][k] * by_curvature[edge][j];
      }
    }
  }
  const auto by_column = [&](Matrix& m) { return View<double>::of(m[0], m.rows(), {1, columns}); };
  if (spline) spline->add_transposed(by_column(bends), by_column(values));
  return values;
}

Piecewise reserved_pieces(const Grid& grid, std::size_t signals, std::size_t terms,
                          std::size_t panels) {
  require_memory(8.0 * double(panels) * double(2 + signals * terms), "the interpolant");
  Piecewise p{grid.origin.high, signals, terms, {}, {}, {}};
  p.reserve(panels);
  for (std::vector<double>* numbers : {&p.lower, &p.upper, &p.coefficients}) {
    platform::prefer_huge_pages(numbers->data(), numbers->capacity() * sizeof(double));
  }
  return p;
}

}  // namespace trigquad::detail::table
