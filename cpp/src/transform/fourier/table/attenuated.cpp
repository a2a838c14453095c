#include "transform/fourier/table/attenuated.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "transform/fourier/table/point_sums.hpp"

namespace trigquad::detail::table {
namespace {

// Samples, over which a spline's cardinal function decays to 3e-13.
constexpr std::size_t spline_reach = 22, line_reach = 2;

}  // namespace

Buffer<double> bspline_factors(const Waves& waves, double step, int order) {
  const Sums half_steps = phases_at(waves, step / 2);
  Buffer<double> factors(waves.size());
  const double *sines = half_steps.sines[0], to_angle = waves.frequencies.to_radians() * step / 2;
  for (std::size_t j = 0; j < waves.size(); ++j) {
    const double angle = waves.frequencies.values[j] * to_angle;
    double sinc = std::abs(angle) > 1e-9 ? sines[j] / angle : 1;
    for (int power = 1; power < order; power *= 2) sinc *= sinc;
    factors[j] = sinc * step;
  }
  return factors;
}

Integrator Attenuated::integrator(View<const double> y) const {
  const double step = grid.lattice->step;
  const bool is_cubic = interpolant_.spline.has_value();
  const Matrix curvatures = interpolant_.curvatures(y);
  Matrix coefficients = reserved_matrix(y.signals, y.length, "the interpolant", Matrix::unset);
  if (!is_cubic) copy(y, coefficients.view());
  for (std::size_t row = 0; row < curvatures.rows(); ++row) {
    std::transform(
        y[row], y[row] + y.length, curvatures[row], coefficients[row],
        [bow = step * step / 6](double value, double bend) { return value - bow * bend; });
  }
  Integrator of_ends = integrator_of(grid, Engine(ends(y, curvatures, coefficients)));
  // These B-splines reach into the outer panels, and so belong to the ends.
  const std::size_t outer = is_cubic ? 3 : 2;
  for (std::size_t row = 0; row < y.signals; ++row) {
    std::fill_n(coefficients[row], grid.panels.begin + outer, 0.0);
    std::fill(coefficients[row] + grid.panels.end + 1 - outer, coefficients[row] + y.length, 0.0);
  }
  return [this, step, of_ends = std::move(of_ends),
          inner = std::make_shared<const Matrix>(std::move(coefficients))](const Waves& waves) {
    Sums sums = lattice_sums(grid, waves, inner->view());
    sums.scale(bspline_factors(waves, step, int(interpolant_.terms())).span());
    sums.add(of_ends(waves));
    return sums;
  };
}

// What the inner B-splines leave of the interpolant.
Piecewise Attenuated::ends(View<const double> y, const Matrix& curvatures,
                           const Matrix& coefficients) const {
  const double step = grid.lattice->step;
  const std::size_t terms = interpolant_.terms(), panels = terms;
  Piecewise pieces = reserved_pieces(grid, y.signals, terms, 2 * panels);
  for (const bool is_upper : {false, true}) {
    const IntervalEnd& end = is_upper ? interpolant_.upper : interpolant_.lower;
    // Edges count from the end inward.
    const auto sample = [&](std::size_t edge) {
      return is_upper ? end.sample + 1 - edge : end.sample + edge;
    };
    const auto place = [&](std::size_t edge) {
      if (edge == 0) return is_upper ? grid.ends.upper : grid.ends.lower;
      return grid.points[0] + double(sample(edge)) * step;
    };
    const auto bend = [&](std::size_t row, std::size_t edge) -> Bend {
      const double* bends = curvatures.empty() ? nullptr : curvatures[row];
      if (edge == 0) return end.at(y[row], bends);
      if (edge == 1) return {y[row][sample(1)], bends ? bends[sample(1)] : 0};
      if (edge == panels) return {0, 0};
      // Only the B-splines about this sample and the one before are left here.
      const double before = coefficients[row][sample(edge - 1)];
      const double own = edge == 2 ? coefficients[row][sample(2)] : 0;
      return {(before + 4 * own) / 6, (before - 2 * own) / (step * step)};
    };
    std::vector<double> series(y.signals * terms);
    for (std::size_t i = 0; i < panels; ++i) {
      const std::size_t from = is_upper ? panels - i : i, to = is_upper ? from - 1 : from + 1;
      const double half_width = (place(to) - place(from)) / 2;
      for (std::size_t row = 0; row < y.signals; ++row) {
        write_series(bend(row, from), bend(row, to), half_width, terms, &series[row * terms]);
      }
      pieces.append(place(from), place(to), series.data());
    }
  }
  return pieces;
}

// Away from the ends, all samples have the same cardinal function. The others take short tables.
Spread Attenuated::spread(const Waves& waves, View<const double> variances) const {
  const bool is_cubic = interpolant_.spline.has_value();
  const std::size_t reach = is_cubic ? spline_reach : line_reach;
  const std::size_t first = grid.panels.begin, stop = grid.panels.end + 1;
  const bool is_short = stop - first <= 4 * reach;
  const PanelRange inner = is_short ? PanelRange{} : PanelRange{first + reach, stop - reach};

  Matrix of_inner = reserved_matrix(variances.signals, variances.length, "the work");
  copy(variances.columns(inner.begin, inner.size()),
       of_inner.view().columns(inner.begin, inner.size()));
  Spread result = spread_of_sums(lattice_sums, grid, waves, of_inner.view());
  Buffer<double> factors = bspline_factors(waves, grid.lattice->step, is_cubic ? 4 : 2);
  const Sums half_steps = phases_at(waves, grid.lattice->step / 2);
  for (std::size_t j = 0; j < waves.size(); ++j) {
    // The transform of a spline's cardinal function is that of a B-spline over that of its samples.
    const double divisor = is_cubic ? 1 - 2 * std::pow(half_steps.sines[0][j], 2) / 3 : 1;
    factors[j] = std::pow(factors[j] / divisor, 2);
  }
  result.scale_by(factors.span());

  const auto add_end = [&](std::size_t from, std::size_t to) {
    const std::size_t begin = from - std::min(from, 2 * reach);
    const std::size_t end = std::min(to + 2 * reach, grid.size());
    Matrix own(variances.signals, end - begin);
    for (std::size_t row = 0; row < own.rows(); ++row) {
      for (std::size_t j = begin; j < end; ++j) {
        if (j < inner.begin || j >= inner.end) own[row][j - begin] = variances[row][j];
      }
    }
    const Grid part = grid.part(begin, end);
    result.moments.add(Interpolated(part, is_cubic).moments_by_terms(waves, own.view()));
  };
  add_end(first, is_short ? stop : first);
  if (!is_short) add_end(stop, stop);
  return result;
}

}  // namespace trigquad::detail::table
