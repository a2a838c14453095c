#include "transform/fourier/table/method.hpp"

#include <algorithm>

#include "approx/table/sensitivities.hpp"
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

  Sums sensitivities(const Waves& waves, const double* y) const override {
    return shifted(waves, grid.origin.low, [&](const Waves& own) {
      Sums result(own, 0);
      for (const Parity parity : {Parity::cosine, Parity::sine}) {
        const auto of = [&](const Piecewise& pieces) { return integrals(pieces, own, parity); };
        if (own.parities.has(parity))
          result.of(parity) = sensitivities_of(loglog_, y, {own.size(), of});
      }
      return result;
    });
  }

 private:
  // Of a few panels, for which an engine would not pay.
  static Matrix integrals(const Piecewise& pieces, const Waves& waves, Parity parity) {
    Matrix moments(pieces.size() * pieces.terms, waves.size(), Matrix::unset);
    Matrix sums(pieces.signals, waves.size());
    const View<double> none;
    panel_moments(pieces, waves.frequencies, parity == Parity::cosine ? moments.view() : none,
                  parity == Parity::sine ? moments.view() : none);
    for (std::size_t row = 0; row < moments.rows(); ++row) {
      for (std::size_t signal = 0; signal < pieces.signals; ++signal) {
        const double c = pieces.series(row / pieces.terms, signal)[row % pieces.terms];
        for (std::size_t j = 0; j < waves.size(); ++j) sums[signal][j] += c * moments[row][j];
      }
    }
    return sums;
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
