#include "transform/bessel/table_errors.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "transform/fourier/table/errors/fading.hpp"

namespace trigquad::detail::bessel {
namespace {

// A smooth error under a wave counts for this many radians, and for one more for each power by
// which it grows.
constexpr double felt_radians = 2;
// The error of a law is summed over stretches that grow by this ratio, until they add this part.
constexpr double stretch_ratio = 1.5, negligible = 1e-4;
constexpr double least_x = 1e-300, greatest_x = 1e300;

}  // namespace

TableErrors::TableErrors(const table::Table& table, std::size_t first,
                         std::vector<table::ErrorsByWidth> errors, double power)
    : table_(table), first_(first), power_(power), blanks_(std::move(errors)) {
  const table::Grid& grid = table.grid;
  const double reach = grid.reach();
  for (std::size_t panel = grid.panels.begin; panel < grid.panels.end; ++panel) {
    const Range x{grid.x(grid.lower(panel)), grid.x(grid.upper(panel))};
    Cell& cell = cells_[{table::size_class(x.upper), blanks_[0].class_of(panel)}];
    cell.x = {cell.errors.empty() ? x.lower : cell.x.lower, x.upper};
    cell.errors.resize(blanks_.size());
    const double weight = std::pow(x.upper / reach, power);
    for (std::size_t s = 0; s < blanks_.size(); ++s)
      cell.errors[s].add(blanks_[s].by_panel[panel - grid.panels.begin], weight);
  }
  for (table::ErrorsByWidth& own : blanks_) {
    own.by_panel = std::vector<table::PanelErrors>();
    std::ranges::fill(own.classes, table::PanelErrors{});
  }
}

double TableErrors::of_law(const table::Law& law, const table::SignalEnd& signal,
                           const Kernel& kernel, Range k) const {
  if (k.upper == 0 && kernel.order_at_zero() == 0 && table::may_diverge(law, signal, power_))
    return infinity;
  const double edge = law.edge(), order = std::abs(kernel.order());
  const double growth = law.kind == EndLaw::exponential ? 0 : signal.slope + !law.is_in_logs();
  const double felt = (felt_radians + std::max(growth + power_, 0.0)) / k.lower;
  const double first_wave = k.lower > 0 ? (order + 2 * std::cbrt(order)) / k.lower : infinity;
  const auto error = [&](double x) { return table::error_of_law(law, signal, x, power_); };
  const auto on = [&](Range x, double width) {
    const double envelope = kernel.envelope({k.lower * x.lower, k.upper * x.upper});
    return envelope == 0 ? 0 : envelope * width * std::max(error(x.lower), error(x.upper));
  };
  const double scale = law.is_in_logs() ? edge / std::max(std::abs(signal.slope), 1.0)
                                        : std::min(edge, 1 / std::abs(signal.slope));
  const double reach = law.is_tail ? std::min(std::max(first_wave - edge, 0.0) + felt, greatest_x)
                                   : std::min(felt, edge / 2);
  double sum = 0;
  for (double near = 0, far = std::max(std::min(scale, reach) / 4, least_x); near < reach;
       near = far, far = std::min(stretch_ratio * far, reach)) {
    sum += on(law.is_tail ? Range{edge + near, edge + far} : Range{edge - far, edge - near},
              far - near);
  }
  if (law.is_tail) return sum;
  for (double x = std::min(first_wave + felt, edge - reach), before = 0; x > least_x;
       x /= stretch_ratio) {
    const double own = on({x / stretch_ratio, x}, x - x / stretch_ratio);
    sum += own;
    if (own <= std::exchange(before, own) && own <= negligible * sum) break;
  }
  return sum;
}

std::vector<double> TableErrors::in_range(std::span<const Kernel> kernels, Range k) const {
  poll_interrupt();
  std::vector<double> errors;
  for (const Kernel& kernel : kernels) {
    std::vector<table::ErrorsByWidth> sums = blanks_;
    for (const auto& [classes, cell] : cells_) {
      const double weight = kernel.envelope({k.lower * cell.x.lower, k.upper * cell.x.upper});
      for (std::size_t s = 0; s < sums.size() && weight > 0; ++s)
        sums[s].classes[classes.second].add(cell.errors[s], weight);
    }
    for (std::size_t s = 0; s < sums.size(); ++s) {
      errors.push_back(table::FadingCurve(sums[s]).at(k.lower, false) *
                       std::pow(table_.grid.reach(), power_));
      for (const table::FittedEnd& end : table_.ends)
        errors.back() += of_law(end.law, end.signals[first_ + s], kernel, k);
    }
  }
  return errors;
}

Matrix TableErrors::at(std::span<const Kernel> kernels, std::span<const double> k) const {
  Matrix errors = reserved_matrix(kernels.size() * blanks_.size(), k.size(), "the result");
  std::map<int, std::vector<double>> by_class;
  for (std::size_t j = 0; j < k.size(); ++j) {
    const int index = table::size_class(std::abs(k[j]));
    std::vector<double>& own = by_class[index];
    if (own.empty())
      own = in_range(kernels, {table::least_of_class(index),
                               index == 0 ? 0 : table::least_of_class(index + 1)});
    for (std::size_t row = 0; row < own.size(); ++row) errors[row][j] = own[row];
  }
  return errors;
}

}  // namespace trigquad::detail::bessel
