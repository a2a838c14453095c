#include "transform/bessel/table.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "transform/bessel/panel_integrals.hpp"
#include "transform/bessel/table_errors.hpp"

namespace trigquad::detail::bessel {
namespace {

// A head may be steeper by the kernel's zero, up to this order of it.
constexpr double highest_zero = 2;

}  // namespace

table::ModelWeight TableTransform::weight_for(const Orders& orders) {
  orders.check();
  const double lowest = std::ranges::min(orders.values) - orders.power_of_k();
  return {orders.power_of_x(), std::min(lowest, highest_zero)};
}

TableTransform::TableTransform(table::Table given, Orders orders)
    : KernelOfTable(std::move(given), weight_for(orders), orders.values.size()),
      orders_(std::move(orders)),
      kernels_(orders_.kernels()) {
  const table::Grid& grid = table.grid;
  // A plain sum also takes the sample that is nearest to the interval from outside.
  const double least = grid.x(table.method == SampleMethod::trapezoid
                                  ? std::min(grid.ends.lower, grid.points[grid.panels.begin])
                                  : grid.ends.lower);
  if (least < 0) reject("x must not be negative under a Bessel kernel, but begins at ", least);
  if (grid.reach() > greatest_k)
    reject("x reaches ", grid.reach(), ", past the limit of ", greatest_k);
}

bool TableTransform::diverges(Points k) const {
  const table::FittedEnd* tail = table.end(true);
  const auto is_slow = [&](const table::SignalEnd& own) {
    return table::may_diverge(tail->law, own, weight_.power_of_x);
  };
  return (orders_.power_of_k() < 0 ||
          (weight_.order_at_zero == 0 && tail && std::ranges::any_of(tail->signals, is_slow))) &&
         std::ranges::count(k, 0.0) > 0;
}

std::unique_ptr<ModelTransform> TableTransform::transform_of(model::Model model) const {
  model::PerComponent sizes(model.components);
  return std::make_unique<Transform>(ModelState{std::move(model), 0, 0, std::move(sizes)}, orders_);
}

auto TableTransform::place_errors(std::vector<table::ErrorsByWidth> errors, std::size_t first,
                                  model::Model&) const -> AddErrors {
  return [this, own = TableErrors(table, first, std::move(errors), weight_.power_of_x)](
             Points k, View<double> sums) {
    Matrix more = own.at(kernels_, k);
    multiply_by_power(k, more.span());
    for (std::size_t row = 0; row < sums.signals; ++row) {
      for (std::size_t j = 0; j < k.size(); ++j) sums[row][j] += more[row][j];
    }
  };
}

Matrix TableTransform::integrals(const Piecewise& pieces, Points k) const {
  Matrix sums(pieces.signals, kernels_.size() * k.size());
  for (std::size_t order = 0; order < kernels_.size(); ++order) {
    add_panel_integrals(pieces, weight_.power_of_x, kernels_[order], k,
                        sums.view().columns(order * k.size(), k.size()));
  }
  multiply_by_power(k, sums.span());
  return sums;
}

void TableTransform::kernel_at(double x, Points k, std::span<double> row) const {
  std::vector<double> z(k.size());
  std::ranges::transform(k, z.begin(), [x](double own) { return own * x; });
  for (auto begin = z.begin(), end = begin; begin != z.end(); begin = end) {
    end = std::is_sorted_until(begin, z.end());
    for (std::size_t order = 0; order < kernels_.size(); ++order)
      kernels_[order].values({begin, end},
                             row.subspan(order * k.size() + std::size_t(begin - z.begin())));
  }
  const double factor = model::power(x, weight_.power_of_x).real();
  for (double& value : row) value *= factor;
  multiply_by_power(k, row);
}

void TableTransform::multiply_by_power(Points k, std::span<double> numbers) const {
  const double power = orders_.power_of_k();
  for (std::size_t j = 0; j < k.size() && power < 0; ++j) {
    const double factor = std::pow(k[j], power);
    for (std::size_t at = j; at < numbers.size(); at += k.size()) numbers[at] *= factor;
  }
}

}  // namespace trigquad::detail::bessel
