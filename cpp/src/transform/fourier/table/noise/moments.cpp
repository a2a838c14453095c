#include "transform/fourier/table/noise/moments.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "transform/fourier/table/method.hpp"
#include "transform/fourier/table/noise/bands.hpp"

namespace trigquad::detail::table {
namespace {

// Below this share of the sums that it is the difference of, a variance is found term by term.
constexpr double cancelled = 1e-5;

bool has_cancelled(const Spread& spread, std::size_t column) {
  for (const Matrix* variances : {&spread.moments.cosine, &spread.moments.sine}) {
    for (std::size_t row = 0; row < variances->rows(); ++row) {
      if ((*variances)[row][column] < cancelled * spread.scale[row][column]) return true;
    }
  }
  return false;
}

}  // namespace

Moments::Moments(const Waves& waves, std::size_t rows) {
  const Parities has = waves.parities;
  const char* purpose = "the propagation of errors";
  cosine = reserved_matrix(has.cosine ? rows : 0, waves.size(), purpose);
  sine = reserved_matrix(has.sine ? rows : 0, waves.size(), purpose);
  mixed = reserved_matrix(has.are_both() ? rows : 0, waves.size(), purpose);
}

void Moments::add(const Moments& other) {
  for (std::size_t k = 0; k < 3; ++k) {
    const std::span own = parts()[k]->span();
    std::ranges::transform(own, other.parts()[k]->span(), own.begin(), std::plus{});
  }
}

void Moments::set(const Subset& some, const Moments& own) {
  for (std::size_t k = 0; k < 3; ++k) some.scatter(*own.parts()[k], *parts()[k]);
}

void Moments::add_products(std::size_t row, std::size_t first, double weight, const Sums& a,
                           std::size_t row_of_a, const Sums& b, std::size_t row_of_b) {
  const auto add_to = [&](Matrix& target, double factor, const Matrix& left, const Matrix& right) {
    if (target.empty()) return;
    double* sums = target[row] + first;
    const double *x = left[row_of_a], *y = right[row_of_b];
    for (std::size_t j = 0; j < left.columns(); ++j) sums[j] += factor * x[j] * y[j];
  };
  add_to(cosine, weight, a.cosines, b.cosines);
  add_to(sine, weight, a.sines, b.sines);
  add_to(mixed, weight / 2, a.cosines, b.sines);
  add_to(mixed, weight / 2, a.sines, b.cosines);
}

Spread::Spread(const Waves& waves, std::size_t rows)
    : moments(waves, rows),
      scale(reserved_matrix(rows, waves.size(), "the propagation of errors")) {}

void Spread::scale_by(std::span<const double> factors) {
  for (Matrix* part : {&moments.cosine, &moments.sine, &moments.mixed, &scale}) {
    for (std::size_t row = 0; row < part->rows(); ++row) {
      for (std::size_t j = 0; j < factors.size(); ++j) (*part)[row][j] *= factors[j];
    }
  }
}

Moments moments_of(const LinearMethod& method, const Waves& waves, View<const double> variances) {
  Spread spread = method.spread(waves, variances);
  const double limit = 1 / (method.grid.reach() * waves.frequencies.to_radians());
  Subset near_zero(waves), others(waves);
  for (std::size_t j = 0; j < waves.size(); ++j) {
    if (!has_cancelled(spread, j)) continue;
    const double value = waves.frequencies.values[j];
    (waves.parities.sine && std::abs(value) <= limit ? near_zero : others).add(j, value);
  }
  if (near_zero.size() > 0) {
    spread.moments.set(near_zero, moments_near_zero(method, near_zero.waves(), variances, limit));
  }
  if (others.size() > 0)
    spread.moments.set(others, method.moments_by_terms(others.waves(), variances));
  return std::move(spread.moments);
}

Moments moments_by_table(const Sensitivities& of, const Waves& waves,
                         View<const double> variances) {
  Moments moments(waves, variances.signals);
  const std::size_t block = ceil_div(max_table_size, variances.length);
  for (std::size_t first = 0; first < waves.size(); first += block) {
    const std::size_t count = std::min(block, waves.size() - first);
    const Sums table = of(waves.at(waves.frequencies.values.subspan(first, count)));
    for (std::size_t row = 0; row < variances.signals; ++row) {
      poll_interrupt();
      for (std::size_t sample = 0; sample < variances.length; ++sample) {
        moments.add_products(row, first, variances[row][sample], table, sample, table, sample);
      }
    }
  }
  return moments;
}

Moments moments_by_table(const LinearMethod& method, const Waves& waves,
                         View<const double> variances) {
  return moments_by_table([&](const Waves& some) { return method.sensitivities(some, nullptr); },
                          waves, variances);
}

Spread spread_of_sums(PlainSums sums, const Grid& grid, const Waves& waves,
                      View<const double> variances) {
  const Buffer<double> twice = doubled(waves);
  const bool has_mixed = waves.parities.are_both();
  const Sums swings = sums(grid, waves.at(twice.span()).of({true, has_mixed}), variances);
  Spread spread(waves, variances.signals);
  for (std::size_t row = 0; row < variances.signals; ++row) {
    const double mean = std::reduce(variances[row], variances[row] + variances.length) / 2;
    std::fill_n(spread.scale[row], waves.size(), mean);
    for (std::size_t j = 0; j < waves.size(); ++j) {
      spread.add(row, j, mean, swings.cosines[row][j] / 2,
                 has_mixed ? swings.sines[row][j] / 2 : 0);
    }
  }
  return spread;
}

Moments shifted_moments(const Waves& waves, DoubleDouble shift,
                        const std::function<Moments(const Waves&)>& compute) {
  if (shift.high == 0) return compute(waves);
  const Moments plain = compute(waves.of(both_parities));
  const Sums phases = phases_at(waves, shift);
  Moments turned(waves, plain.mixed.rows());
  for (std::size_t row = 0; row < plain.mixed.rows(); ++row) {
    for (std::size_t j = 0; j < waves.size(); ++j) {
      const double c = phases.cosines[0][j], s = phases.sines[0][j];
      const double cc = plain.cosine[row][j], ss = plain.sine[row][j], cs = plain.mixed[row][j];
      const double twist = 2 * cs * c * s;
      if (waves.parities.cosine)
        turned.cosine[row][j] = std::max(cc * c * c + ss * s * s - twist, 0.0);
      if (waves.parities.sine) turned.sine[row][j] = std::max(cc * s * s + ss * c * c + twist, 0.0);
      if (waves.parities.are_both())
        turned.mixed[row][j] = (cc - ss) * c * s + cs * (c * c - s * s);
    }
  }
  return turned;
}

Buffer<double> doubled(const Waves& waves) {
  Buffer<double> twice(waves.size());
  std::ranges::transform(waves.frequencies.values, twice.data(), [](double v) { return 2 * v; });
  return twice;
}

}  // namespace trigquad::detail::table
