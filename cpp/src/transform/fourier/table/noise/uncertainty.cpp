#include "transform/fourier/table/noise/uncertainty.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "transform/fourier/table/end_integrals.hpp"

namespace trigquad::detail::table {
namespace {

// target[row] += factor·source[from]
void add_multiple(Sums& target, std::size_t row, double factor, const Sums& source,
                  std::size_t from) {
  for (const auto part : {&Sums::cosines, &Sums::sines}) {
    for (std::size_t j = 0; j < (target.*part).columns() && !(target.*part).empty(); ++j) {
      (target.*part)[row][j] += factor * (source.*part)[from][j];
    }
  }
}

void add_ends(const Table& table, const Method& method, const Waves& waves, std::size_t first,
              View<const double> variances, Moments& moments) {
  const std::size_t parameters = 2 * table.ends.size(), rows = variances.signals;
  const auto end_of = [&](std::size_t p) -> const FittedEnd& { return table.ends[p / 2]; };
  const auto gains_of = [&](std::size_t row, std::size_t p) -> const std::vector<double>& {
    return end_of(p).signals[first + row].gains[p % 2];
  };
  Matrix weighted = reserved_matrix(rows * parameters, variances.length, "the work");  // σ²·g
  for (std::size_t index = 0; index < weighted.rows(); ++index) {
    const std::size_t row = index / parameters, p = index % parameters;
    for (std::size_t steps = 0; const double gain : gains_of(row, p)) {
      const std::size_t sample = end_of(p).sample(steps++);
      weighted[index][sample] = variances[row][sample] * gain;
    }
  }
  Sums covariances = method.integrator(weighted.view())(waves);
  std::vector<EndIntegrals> ends;
  for (const FittedEnd& end : table.ends) ends.emplace_back(end, waves);
  for (std::size_t row = 0; row < rows; ++row) {
    std::vector<Sums> changes;
    for (const EndIntegrals& end : ends) changes.push_back(end.changes(first + row));
    for (std::size_t p = 0; p < parameters; ++p) {
      const std::size_t index = row * parameters + p;
      for (std::size_t q = 0; q < parameters; ++q) {
        double between = 0;
        for (std::size_t steps = 0; const double gain : gains_of(row, q)) {
          between += weighted[index][end_of(q).sample(steps++)] * gain;
        }
        add_multiple(covariances, index, between / 2, changes[q / 2], q % 2);
      }
      moments.add_products(row, 0, 2, changes[p / 2], p % 2, covariances, index);
    }
  }
  for (Matrix* part : {&moments.cosine, &moments.sine}) {
    for (double& variance : part->span()) variance = std::max(variance, 0.0);
  }
}

}  // namespace

std::vector<double> noise_units(const Table& table) {
  if (table.sigma.columns() == 0) reject("this transform has no uncertainties; make it with sigma");
  const bool is_shared =
      table.sigma.rows() == 1 && table.ends.empty() && table.method != SampleMethod::loglog;
  const View<const double> sigma = is_shared ? table.sigma.view() : table.sigma_of_each();
  std::vector<double> units;
  for (std::size_t row = 0; row < sigma.signals; ++row) {
    const double largest = *std::max_element(sigma[row], sigma[row] + sigma.length);
    units.push_back(largest > 0 ? largest : 1);
  }
  return units;
}

Moments table_moments(const Table& table, const Method& method, const Waves& waves,
                      std::size_t first, std::span<const double> units) {
  Matrix variances = reserved_matrix(units.size(), table.grid.size(), "the work", Matrix::unset);
  for (std::size_t row = 0; row < units.size(); ++row) {
    const double* sigma = table.sigma_of_each()[first + row];
    std::transform(sigma, sigma + variances.columns(), variances[row],
                   [unit = units[row]](double own) { return std::pow(own / unit, 2); });
  }
  if (table.method != SampleMethod::loglog) {
    Moments moments = moments_of(static_cast<const LinearMethod&>(method), waves, variances.view());
    if (!table.ends.empty()) add_ends(table, method, waves, first, variances.view(), moments);
    return moments;
  }
  Moments moments(waves, units.size());
  for (std::size_t row = 0; row < units.size(); ++row) {
    const Moments own = moments_by_table(
        [&](const Waves& some) { return table_sensitivities(table, method, some, first + row); },
        waves, variances.view().rows(row, 1));
    for (std::size_t k = 0; k < 3; ++k) {
      if (!own.parts()[k]->empty())
        std::ranges::copy(own.parts()[k]->span(), (*moments.parts()[k])[row]);
    }
  }
  return moments;
}

Sums table_sensitivities(const Table& table, const Method& method, const Waves& waves,
                         std::size_t signal) {
  Sums result = method.sensitivities(waves, table.y[signal]);
  for (const FittedEnd& end : table.ends) {
    const Sums changes = EndIntegrals(end, waves).changes(signal);
    for (std::size_t p = 0; p < 2; ++p) {
      for (std::size_t steps = 0; const double gain : end.signals[signal].gains[p]) {
        add_multiple(result, end.sample(steps++), gain, changes, p);
      }
    }
  }
  return result;
}

}  // namespace trigquad::detail::table
