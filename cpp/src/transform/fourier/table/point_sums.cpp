#include "transform/fourier/table/point_sums.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/parallel.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/type3/type3.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad::detail::table {
namespace {

constexpr double series_eps = accuracy / 3, negligible_angle = accuracy / 2;
constexpr std::size_t numbers_per_task = 1 << 15;

constexpr Parity other(Parity parity) {
  return parity == Parity::sine ? Parity::cosine : Parity::sine;
}

// There are at least as many frequencies as weights.
void harmonic_series(Parity parity, const Waves& waves, View<const double> weights, Matrix& sums) {
  const std::size_t cells = waves.size() - 1, count = weights.length;
  if (parity == Parity::sine && cells < 2) return std::ranges::fill(sums.span(), 0.0), void();
  const auto algorithm = find_algorithm<double>(parity, cells);
  const int workers = weights.signals == 1 ? waves.workers : 1;
  const auto transform_rows = [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      // The DCT-I halves its outer terms.
      if (parity == Parity::cosine) {
        algorithm->run({weights[row], count, 2, count > cells ? 2.0 : 1.0}, sums[row], 0.5,
                       workers);
        continue;
      }
      sums[row][0] = sums[row][cells] = 0;
      algorithm->run({weights[row] + 1, std::min(count, cells) - 1}, sums[row] + 1, 0.5, workers);
    }
  };
  parallel_for(waves.workers, weights.signals, ceil_div(numbers_per_task, cells), transform_rows);
}

// The weights at equal distances below and above the sample `centre`, joined as this parity needs.
Matrix folded(Parity parity, View<const double> weights, std::size_t centre) {
  Matrix result = reserved_matrix(weights.signals, centre + 1, "the work", Matrix::unset);
  const double sign = parity == Parity::sine ? -1 : 1;
  for (std::size_t row = 0; row < weights.signals; ++row) {
    const double* middle = weights[row] + centre;
    for (std::size_t k = 0; k <= centre; ++k) result[row][k] = sign * *(middle - k);
    for (std::size_t k = 1; centre + k < weights.length; ++k) result[row][k] += middle[k];
  }
  return result;
}

class LatticeSum {
 public:
  LatticeSum(const Lattice& lattice, DoubleDouble origin, const Waves& waves,
             View<const double> weights)
      : lattice_(lattice), start_(origin + lattice.start), waves_(waves), weights_(weights) {
    // Away from 0 it takes a cosine and a sine series. From the middle, each is half as long.
    if (start_.high != 0 && !waves.are_harmonics) centre_ = weights.length / 2;
  }

  // Whether the first order in the residuals is enough, and this is quicker than the type-3
  // transform, which up to Nyquist's frequency costs about two series.
  bool is_suitable() const {
    const bool needs_four_series = lattice_.start != 0 && residual_angle() > negligible_angle;
    return residual_angle() <= std::sqrt(negligible_angle) &&
           (waves_.are_harmonics || !needs_four_series ||
            waves_.top * lattice_.step > 1.5 * std::numbers::pi);
  }

  Sums sum() const {
    return shifted(waves_, start_ + two_product(double(centre_), lattice_.step),
                   [&](const Waves& waves) {
                     Sums sums(waves, weights_.signals, Matrix::unset);
                     for (const Parity parity : {Parity::cosine, Parity::sine}) {
                       if (!waves.parities.has(parity) || sums.of(parity).empty()) continue;
                       series(parity, weights_, series_eps, sums.of(parity));
                       if (residual_angle() > negligible_angle)
                         add_residuals(parity, sums.of(parity));
                     }
                     return sums;
                   });
  }

 private:
  double residual_angle() const { return waves_.top * lattice_.largest_residual; }

  void series(Parity parity, View<const double> weights, double eps, Matrix& sums) const {
    if (waves_.are_harmonics) return harmonic_series(parity, waves_, weights, sums);
    Matrix halves;
    if (centre_ > 0) halves = folded(parity, weights, centre_), weights = halves.view();
    ndct(parity, {weights.data, weights.signals * weights.length}, waves_.frequencies.values,
         sums.span(), eps, waves_.frequencies.times(lattice_.step),
         {{weights.signals, 1}, {}, waves_.workers});
  }

  // A residual changes a wave by its slope, which is ±ω times the other wave.
  void add_residuals(Parity parity, Matrix& sums) const {
    const Matrix moved = times_weights(lattice_.residuals, weights_);
    Matrix slopes = reserved_matrix(sums.rows(), sums.columns(), "the work", Matrix::unset);
    const double eps = std::clamp(accuracy / 10 / residual_angle(), series_eps, 1e-2);
    series(other(parity), moved.view(), eps, slopes);
    const double factor = (parity == Parity::sine ? 1 : -1) * waves_.frequencies.to_radians();
    for (std::size_t row = 0; row < sums.rows(); ++row) {
      for (std::size_t j = 0; j < sums.columns(); ++j) {
        sums[row][j] += slopes[row][j] * (factor * waves_.frequencies.values[j]);
      }
    }
  }

  const Lattice lattice_;
  DoubleDouble start_;
  const Waves& waves_;
  View<const double> weights_;
  std::size_t centre_ = 0;
};

}  // namespace

Matrix times_weights(std::span<const double> weights, View<const double> rows) {
  Matrix result = reserved_matrix(rows.signals, rows.length, "the work", Matrix::unset);
  for (std::size_t row = 0; row < rows.signals; ++row) {
    std::transform(weights.begin(), weights.end(), rows[row], result[row], std::multiplies{});
  }
  return result;
}

Sums point_sums(const Grid& grid, const Waves& waves, View<const double> weights) {
  if (grid.lattice) {
    const LatticeSum on_lattice(*grid.lattice, grid.origin, waves, weights);
    if (on_lattice.is_suitable()) return on_lattice.sum();
  }
  return scattered_sums(grid.points.span(), grid.origin, waves, weights);
}

Sums scattered_sums(std::span<const double> points, DoubleDouble origin, const Waves& waves,
                    View<const double> weights) {
  return shifted(waves, origin, [&](const Waves& own) {
    Sums sums(own, weights.signals);
    add_scattered(
        {points, weights, own.frequencies, sums.cosines.view(), sums.sines.view(), own.workers});
    return sums;
  });
}

Sums lattice_sums(const Grid& grid, const Waves& waves, View<const double> weights) {
  return LatticeSum({grid.lattice->start, grid.lattice->step}, grid.origin, waves, weights).sum();
}

Sums wave_table(const Grid& grid, const Waves& waves) {
  return shifted(waves, grid.origin, [&](const Waves& own) {
    Sums table(own, grid.size());
    tabulate(grid.points.span(), own.frequencies, table.cosines.view(), table.sines.view(),
             own.workers);
    return table;
  });
}

Integrator integrator_of(const Grid& grid, Engine engine) {
  return [engine = std::move(engine), rest = grid.origin.low](const Waves& waves) {
    return shifted(waves, rest, [&](const Waves& own) {
      Sums sums(own, engine.function().signals, Matrix::unset);
      engine.evaluate(own.frequencies, sums.cosines.view(), sums.sines.view(), own.workers);
      return sums;
    });
  };
}

}  // namespace trigquad::detail::table
