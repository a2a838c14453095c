#include "approx/table/table.hpp"

#include <algorithm>
#include <cmath>

#include "approx/table/loglog.hpp"
#include "approx/table/window.hpp"
#include "base/checks.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad::detail::table {
namespace {

// For an end of the interval that is one step out, but for the rounding of a printed x.
constexpr double step_slack = 1.01;

void check_positions(std::span<const double> x) {
  if (x.size() < 2 || x.size() > max_ndct_terms) {
    reject("x needs from 2 to ", max_ndct_terms, " samples, but has ", x.size());
  }
  check_finite("x", x);
  const bool descends = x.back() < x.front();
  for (std::size_t j = 1; j < x.size(); ++j) {
    if (descends ? x[j] < x[j - 1] : x[j] > x[j - 1]) continue;
    reject("x must strictly ascend or descend, but x[", j, "] = ", x[j], " follows ", x[j - 1]);
  }
  if (std::max(std::abs(x.front()), std::abs(x.back())) >= max_angle) {
    reject("x runs from ", x.front(), " to ", x.back(), ", past the limit of ", max_angle);
  }
}

// For ascending x.
void check_interval(Range interval, std::span<const double> x) {
  const auto [a, b] = interval;
  const double least = x[0] - step_slack * (x[1] - x[0]);
  const double most = x.back() + step_slack * (x.back() - x[x.size() - 2]);
  if (least <= a && a < b && b <= most && a < x.back() && b > x[0]) return;
  reject("interval (", a, ", ", b, ") must ascend, meet the samples from ", x[0], " to ", x.back(),
         ", and reach at most one step past them");
}

// A row for each of `batch`, which `values` is repeated to fill if it is a single number.
Matrix rows_of(std::span<const double> values, std::size_t length, Batch batch) {
  Matrix rows = reserved_matrix(batch.count(), length, "the samples", Matrix::unset);
  if (values.size() == 1) {
    std::ranges::fill(rows.span(), values[0]);
  } else {
    copy(View<const double>::of(values.data(), length, batch), rows.view());
  }
  return rows;
}

Matrix sigma_of(const SampleOptions& options, std::size_t length) {
  const std::span sigma = options.sigma;
  if (sigma.empty()) return {};
  check_finite("sigma", sigma);
  if (std::ranges::min(sigma) < 0) reject("sigma is negative; give standard deviations");
  const Batch batch = sigma.size() == 1 || sigma.size() == length ? Batch{} : options.batch;
  if (sigma.size() > 1) check_size("sigma", sigma.size(), length, batch);
  return rows_of(sigma, length, batch);
}

// In the caller's order. Empty if there is no window.
std::vector<double> factors_of(const SampleOptions& options, std::span<const double> x,
                               Range span) {
  const bool is_named = options.window != SampleWindow::none;
  const auto& range = options.window_range;
  if (!is_named && options.window_factors.empty()) {
    if (range) reject("window_range needs a window; to cut the data off sharply, use interval");
    return {};
  }
  if (range && !(std::isfinite(range->upper - range->lower) &&
                 std::max(range->lower, span.lower) < std::min(range->upper, span.upper))) {
    reject("window_range (", range->lower, ", ", range->upper,
           ") must be finite, ascend and meet the data");
  }
  if (((range || is_named) && options.tail.law != EndLaw::none) ||
      (range && options.head.law != EndLaw::none)) {
    reject("the window ends where the head or the tail would begin; leave one of them out");
  }
  std::vector<double> factors(x.size());
  const double reach = std::max(-span.lower, span.upper);
  window_factors(options.window, range.value_or(Range{-reach, reach}), x, factors);
  if (!options.window_factors.empty()) {
    check_size("window_factors", options.window_factors.size(), x.size(), {});
    check_finite("window_factors", options.window_factors);
    std::ranges::transform(factors, options.window_factors, factors.begin(), std::multiplies{});
  }
  for (std::size_t j = 0; j < x.size() && range; ++j) {
    if (x[j] < range->lower || x[j] > range->upper) factors[j] = 0;
  }
  return factors;
}

}  // namespace

void Table::finish(SampleEnd head, SampleEnd tail, double kernel_zeros) {
  if (method == SampleMethod::loglog) check_loglog(grid, y.view());
  if (head.law != EndLaw::none && grid.x(grid.ends.lower) != 0) {
    ends.push_back(fit_end({head, false, kernel_zeros}, grid, y.view(), sigma_of_each()));
  }
  if (tail.law != EndLaw::none) {
    ends.push_back(fit_end({tail, true, kernel_zeros}, grid, y.view(), sigma_of_each()));
  }
}

void Table::check_ends() const {
  for (const FittedEnd& own : ends) {
    if (!own.objection.empty()) reject(own.objection);
  }
}

const FittedEnd* Table::end(bool is_tail) const {
  const auto found =
      std::ranges::find(ends, is_tail, [](const FittedEnd& own) { return own.law.is_tail; });
  return found == ends.end() ? nullptr : &*found;
}

std::optional<EndFit> Table::description(bool is_tail, std::size_t signal) const {
  if (signal >= y.rows()) reject("signal is ", signal, ", but there are ", y.rows());
  const FittedEnd* own = end(is_tail);
  return own ? std::optional(own->signals[signal].description) : std::nullopt;
}

Table make_table(std::span<const double> y, std::span<const double> x, const SampleOptions& options,
                 double kernel_zeros) {
  check_positions(x);
  check_size("y", y.size(), x.size(), options.batch);
  check_finite("y", y);
  require_memory(16.0 * double(x.size()), "the samples");
  const bool descends = x.back() < x.front();
  const std::vector<double> reversed(x.rbegin(), descends ? x.rend() : x.rbegin());
  const std::span<const double> ascending = descends ? reversed : x;
  if (options.interval) check_interval(*options.interval, ascending);
  const std::vector<double> factors =
      factors_of(options, x, options.interval.value_or(Range{ascending[0], ascending.back()}));

  Table table{Grid(ascending, {}, options.interval), rows_of(y, x.size(), options.batch),
              sigma_of(options, x.size()), options.method};
  for (Matrix* rows : {&table.y, &table.sigma}) {
    for (std::size_t signal = 0; signal < rows->rows(); ++signal) {
      const std::span row((*rows)[signal], x.size());
      for (std::size_t j = 0; j < factors.size(); ++j) {
        row[j] *= rows == &table.y ? factors[j] : std::abs(factors[j]);
      }
      if (descends) std::ranges::reverse(row);
    }
    if (!factors.empty()) check_finite("the samples times the window", rows->span());
  }
  table.finish(options.head, options.tail, kernel_zeros);
  table.check_ends();
  return table;
}

}  // namespace trigquad::detail::table
