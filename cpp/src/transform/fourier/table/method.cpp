#include "transform/fourier/table/method.hpp"

#include <algorithm>

#include "approx/table/loglog.hpp"
#include "base/parallel.hpp"
#include "transform/fourier/engine/moments.hpp"
#include "transform/fourier/table/attenuated.hpp"
#include "transform/fourier/table/interpolated.hpp"
#include "transform/fourier/table/point_sums.hpp"

namespace trigquad::detail::table {
namespace {

class Trapezoid final : public LinearMethod {
 public:
  explicit Trapezoid(const Grid& given) : LinearMethod(given), weights_(grid.weights()) {}

  Integrator integrator(View<const double> y) const override {
    return [this, terms = std::make_shared<const Matrix>(weighted(y))](const Waves& waves) {
      return point_sums(grid, waves, terms->view());
    };
  }

  Sums sensitivities(const Waves& waves, const double*) const override {
    Sums table = wave_table(grid, waves);
    for (Matrix* part : {&table.cosines, &table.sines}) {
      for (std::size_t sample = 0; sample < part->rows(); ++sample) {
        for (std::size_t j = 0; j < waves.size(); ++j) (*part)[sample][j] *= weights_[sample];
      }
    }
    return table;
  }

  Spread spread(const Waves& waves, View<const double> variances) const override {
    return spread_of_sums(point_sums, grid, waves, weighted(weighted(variances).view()).view());
  }

 private:
  Matrix weighted(View<const double> rows) const { return times_weights(weights_.span(), rows); }

  Buffer<double> weights_;
};

class InLogarithms final : public Method {
 public:
  explicit InLogarithms(const Grid& given) : Method(given), loglog_(grid) {}

  Integrator integrator(View<const double> y) const override {
    return integrator_of(grid, Engine(loglog_.pieces(y)));
  }

  // By the chain rule: through the series of log y on each panel, its spline, and log y itself.
  Sums sensitivities(const Waves& waves, const double* y) const override {
    const Matrix log_y = logarithms_of(View<const double>::of(y, grid.size()));
    const Piecewise exponent = loglog_.in_logs.pieces(log_y.view());
    return shifted(waves, grid.origin.low, [&](const Waves& own) {
      Sums by_value(own, exponent.size() + 1), by_curvature(own, exponent.size() + 1);
      for (std::size_t i = 0; i < exponent.size(); ++i) {
        Sums by_term = integrals(loglog_.derivatives(exponent, grid.panels.begin + i), own);
        for (const Parity parity : {Parity::cosine, Parity::sine}) {
          if (!own.parities.has(parity)) continue;
          add_edges(by_term.of(parity), exponent.half_width(i),
                    by_value.of(parity).view().rows(i, 2),
                    by_curvature.of(parity).view().rows(i, 2));
        }
      }
      Sums result(own, 0);
      for (const Parity parity : {Parity::cosine, Parity::sine}) {
        if (!own.parities.has(parity)) continue;
        Matrix& table = result.of(parity) =
            loglog_.in_logs.by_samples(by_value.of(parity).view(), by_curvature.of(parity).view());
        for (std::size_t sample = 0; sample < table.rows(); ++sample) {
          for (std::size_t j = 0; j < own.size(); ++j) table[sample][j] /= y[sample];
        }
      }
      return result;
    });
  }

 private:
  // Of a few panels, for which an engine would not pay.
  static Sums integrals(const Piecewise& pieces, const Waves& waves) {
    Sums moments(waves, pieces.size() * pieces.terms, Matrix::unset), sums(waves, pieces.signals);
    panel_moments(pieces, waves.frequencies, moments.cosines.view(), moments.sines.view());
    for (const Parity parity : {Parity::cosine, Parity::sine}) {
      const Matrix& of_terms = moments.of(parity);
      for (std::size_t row = 0; row < of_terms.rows(); ++row) {
        for (std::size_t signal = 0; signal < pieces.signals; ++signal) {
          const double c = pieces.series(row / pieces.terms, signal)[row % pieces.terms];
          double* target = sums.of(parity)[signal];
          for (std::size_t j = 0; j < waves.size(); ++j) target[j] += c * of_terms[row][j];
        }
      }
    }
    return sums;
  }

  // The transpose of write_series().
  static void add_edges(const Matrix& by_term, double half_width, View<double> by_value,
                        View<double> by_curvature) {
    for (std::size_t datum = 0; datum < 4; ++datum) {
      Bend edges[2] = {};
      (datum < 2 ? edges[datum % 2].value : edges[datum % 2].curvature) = 1;
      double series[4];
      write_series(edges[0], edges[1], half_width, 4, series);
      double* target = (datum < 2 ? by_value : by_curvature)[datum % 2];
      for (std::size_t k = 0; k < 4; ++k) {
        for (std::size_t j = 0; j < by_term.columns(); ++j) target[j] += series[k] * by_term[k][j];
      }
    }
  }

  const LogLog loglog_;
};

}  // namespace

std::unique_ptr<const Method> make_method(const Grid& grid, SampleMethod method) {
  if (method == SampleMethod::trapezoid) return std::make_unique<Trapezoid>(grid);
  if (method == SampleMethod::loglog) return std::make_unique<InLogarithms>(grid);
  const bool is_cubic = method == SampleMethod::spline;
  if (grid.lattice && grid.panels.size() >= Attenuated::least_panels) {
    return std::make_unique<Attenuated>(grid, is_cubic);
  }
  return std::make_unique<Interpolated>(grid, is_cubic);
}

}  // namespace trigquad::detail::table
