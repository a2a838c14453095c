#include "transform/model/table.hpp"

#include <algorithm>
#include <cmath>

#include "approx/table/errors/distance.hpp"
#include "approx/table/log_panel.hpp"
#include "base/checks.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t samples_per_pass = 1 << 15, points_per_task = 256;

}  // namespace

KernelOfTable::KernelOfTable(Table given, ModelWeight weight, std::size_t orders)
    : table(std::move(given)), weight_(weight), orders_(orders) {}

auto KernelOfTable::signals_from(std::size_t first, std::size_t count) const
    -> std::unique_ptr<const Signals> {
  Piecewise pieces =
      table.method == SampleMethod::trapezoid
          ? Piecewise{0, count, 1, {}, {}, {}}
          : interpolated(table.grid, table.method, table.y.view().rows(first, count));
  return std::unique_ptr<const Signals>(new Signals{
      first, count, transform_of(model_with_ends(table, first, std::move(pieces), weight_))});
}

template <class Compute>
void KernelOfTable::by_signals(Points points, std::span<double> results,
                               const Compute& compute) const {
  const std::size_t all = table.y.rows(), most = ceil_div(samples_per_pass, table.grid.size());
  check_size("the results", results.size(), points.size(), {orders_, all});
  for (std::size_t first = 0; first < all && !points.empty(); first += most) {
    poll_interrupt();
    const std::size_t count = std::min(most, all - first);
    const auto make = [&] { return signals_from(first, count); };
    const Matrix own = count == all ? compute(*all_signals_.get(make)) : compute(*make());
    for (std::size_t order = 0; order < orders_; ++order)
      std::copy_n(own[order * count], count * points.size(),
                  &results[(order * all + first) * points.size()]);
  }
}

Matrix KernelOfTable::values_of(const Signals& signals, Points points, int workers) const {
  Matrix values = reserved_matrix(orders_ * signals.count, points.size(), "the result");
  signals.transform->evaluate(points, values.span(), workers);
  if (table.method != SampleMethod::trapezoid) return values;
  const Grid& grid = table.grid;
  const Buffer<double> weights = grid.weights();
  parallel_for(workers, points.size(), points_per_task, [&](std::size_t begin, std::size_t end) {
    Matrix kernel(orders_, end - begin);
    for (std::size_t sample = 0; sample < grid.size(); ++sample) {
      if (weights[sample] == 0) continue;
      poll_interrupt();
      kernel_at(grid.x(grid.points[sample]), points.subspan(begin, end - begin), kernel.span());
      for (std::size_t row = 0; row < values.rows(); ++row) {
        const double mass = weights[sample] * table.y[signals.first + row % signals.count][sample];
        const double* own = kernel[row / signals.count];
        for (std::size_t j = begin; j < end; ++j) values[row][j] += mass * own[j - begin];
      }
    }
  });
  return values;
}

void KernelOfTable::evaluate(Points points, std::span<double> values, int workers) const {
  by_signals(points, values,
             [&](const Signals& signals) { return values_of(signals, points, workers); });
  if (first_non_finite(values) < values.size())
    reject("the result overflows; rescale x or y toward 1");
}

auto KernelOfTable::reference_of(const Signals& signals) const -> ReferenceTransform {
  const Grid& grid = table.grid;
  const View<const double> y = table.y.view().rows(signals.first, signals.count),
                           sigma = table.sigma_of_each();
  Piecewise pieces = reserved_pieces(grid, y.signals, piece_terms, grid.panels.size());
  require_memory(2.0 * double(sizeof(PanelErrors) * y.signals * y.length), "the error estimate");
  std::vector<ErrorsByWidth> errors;
  for (std::size_t s = 0; s < y.signals; ++s) errors.emplace_back(grid, y[s], true);
  Reference(grid, table.method == SampleMethod::loglog)
      .fit(y, sigma.empty() ? sigma : sigma.rows(signals.first, signals.count), grid.panels,
           &pieces, errors);
  model::Model model = model_with_ends(table, signals.first, std::move(pieces), weight_);
  AddErrors add_errors = place_errors(std::move(errors), signals.first, model);
  return {transform_of(std::move(model)), std::move(add_errors)};
}

void KernelOfTable::errors(Points points, std::span<double> errors, int workers) const {
  by_signals(points, errors, [&](const Signals& signals) {
    const auto& [better, add_errors] = signals.reference.get([&] { return reference_of(signals); });
    Matrix sums = values_of(signals, points, workers);
    Matrix other = reserved_matrix(sums.rows(), sums.columns(), "the result", Matrix::unset);
    better->evaluate(points, other.span(), workers);
    std::ranges::transform(sums.span(), other.span(), sums[0],
                           [](double a, double b) { return distance_safety * std::abs(a - b); });
    for (const ModelTransform* each : {signals.transform.get(), better.get()}) {
      each->errors(points, other.span());
      std::ranges::transform(sums.span(), other.span(), sums[0], std::plus{});
    }
    add_errors(points, sums.view());
    return sums;
  });
  for (double& error : errors) error = std::fmin(error, infinity);
}

}  // namespace trigquad::detail::table
