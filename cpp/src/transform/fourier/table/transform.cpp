#include "transform/fourier/table/transform.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "base/parallel.hpp"
#include "transform/fourier/table/end_integrals.hpp"
#include "transform/fourier/table/noise/uncertainty.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t numbers_per_pass = 1 << 20;
// Of the work space of an error, and of a variance, over that of a value.
constexpr std::size_t error_weight = 4, variance_weight = 2;

std::size_t signals_per_pass(std::size_t numbers_per_signal, int workers) {
  return std::max(numbers_per_pass / numbers_per_signal, 2 * std::size_t(workers));
}

std::array<Matrix*, 1> parts_of(Matrix& errors) { return {&errors}; }
std::array<Matrix*, 2> parts_of(Sums& sums) { return {&sums.cosines, &sums.sines}; }
std::array<Matrix*, 3> parts_of(Moments& moments) { return moments.parts(); }

template <class Results>
void check_range(Results& results) {
  for (const Matrix* part : parts_of(results)) {
    if (first_non_finite(part->span()) < part->span().size()) {
      reject("the result overflows; rescale x or y toward 1");
    }
  }
}

// Into the rows from `first` on.
void copy_rows(const Matrix& source, View<double> target, std::size_t first) {
  for (std::size_t row = 0; row < source.rows(); ++row) {
    copy(source.view().rows(row, 1), {target[first + row], 1, target.length, 0, target.inner});
  }
}

}  // namespace

template <class Use>
void TableTransform::for_each_pass(std::size_t numbers_per_signal, int workers,
                                   const Use& use) const {
  const std::size_t all = table.y.rows(), most = signals_per_pass(numbers_per_signal, workers);
  if (all == 0) return;
  if (all <= most) {
    return use(
        *all_signals_.get([&] { return std::make_unique<const Signals>(methods_, 0, all); }));
  }
  for (std::size_t first = 0; first < all; first += most) {
    poll_interrupt();
    use(Signals(methods_, first, std::min(most, all - first)));
  }
}

template <class Compute>
auto TableTransform::by_method(const Waves& waves, const Compute& compute) const {
  if (table.method != SampleMethod::automatic) return compute(table.method, waves);
  if (is_below_nyquist(table.grid, waves.top)) return compute(SampleMethod::trapezoid, waves);
  const auto is_low = [&](std::size_t j) {
    return is_below_nyquist(table.grid, std::abs(waves.omega(j)));
  };
  const Subset low(waves, is_low);
  if (low.size() == 0) return compute(SampleMethod::spline, waves);
  const Subset high(waves, std::not_fn(is_low));
  auto of_low = compute(SampleMethod::trapezoid, low.waves());
  auto results = compute(SampleMethod::spline, high.waves());
  for (std::size_t k = 0; Matrix* part : parts_of(results)) {
    Matrix joined = reserved_matrix(part->rows(), waves.size(), "the result", Matrix::unset);
    low.scatter(*parts_of(of_low)[k++], joined);
    high.scatter(*part, joined);
    *part = std::move(joined);
  }
  return results;
}

void TableTransform::check(const Waves& waves) const {
  if (waves.top * std::max(table.grid.reach(), 1.0) <= max_angle) return;
  reject(waves.frequencies.angular ? "omega" : "v", " is too large: ω and ω·x must stay below ",
         max_angle);
}

bool TableTransform::may_diverge() const {
  const FittedEnd* tail = table.end(true);
  return tail && std::ranges::any_of(tail->signals, [&](const SignalEnd& own) {
           return table::may_diverge(tail->law, own);
         });
}

void TableTransform::evaluate(const Waves& waves, View<double> cosines, View<double> sines) const {
  if (waves.size() == 0) return;
  for_each_pass(table.grid.size() + 2 * waves.size(), waves.workers, [&](const Signals& signals) {
    Sums sums = by_method(waves, [&](SampleMethod method, const Waves& some) {
      return signals.integrals(method, some);
    });
    for (const FittedEnd& end : table.ends) {
      const EndIntegrals integrals(end, waves);
      for (std::size_t row = 0; row < signals.count; ++row)
        integrals.add_values(signals.first + row, sums, row);
    }
    check_range(sums);
    copy_rows(sums.cosines, cosines, signals.first);
    copy_rows(sums.sines, sines, signals.first);
  });
}

void TableTransform::errors(const Waves& waves, View<double> errors) const {
  if (waves.size() == 0) return;
  const std::size_t numbers = error_weight * (table.grid.size() + waves.size());
  for_each_pass(numbers, waves.workers, [&](const Signals& signals) {
    Matrix own = by_method(waves, [&](SampleMethod method, const Waves& some) {
      return signals.errors(method, some);
    });
    for (const FittedEnd& end : table.ends) {
      const EndIntegrals integrals(end, waves);
      for (std::size_t row = 0; row < signals.count; ++row)
        integrals.add_errors(signals.first + row, own[row]);
    }
    for (double& error : own.span()) error = std::isnan(error) ? HUGE_VAL : error;
    copy_rows(own, errors, signals.first);
  });
}

std::vector<double> TableTransform::largest_errors(Parities parities) const {
  std::vector<double> largest(table.y.rows());
  const bool is_automatic = table.method == SampleMethod::automatic;
  const auto raise_by = [&](const Signals& signals, SampleMethod method) {
    for (std::size_t row = signals.first;
         const double own : signals.largest_errors(method, parities)) {
      largest[row] = std::isnan(own) ? HUGE_VAL : std::max(largest[row], own);
      ++row;
    }
  };
  for_each_pass(3 * error_weight * table.grid.size(), 1, [&](const Signals& signals) {
    raise_by(signals, is_automatic ? SampleMethod::trapezoid : table.method);
    if (is_automatic) raise_by(signals, SampleMethod::spline);
  });
  // The errors of a law are greatest at the frequency 0. But those of a head like 1/x, or steeper,
  // which only a sine allows, grow with the frequency.
  const double zero[] = {0};
  for (const FittedEnd& end : table.ends) {
    const EndIntegrals integrals(end,
                                 {Frequencies::omega(zero), Parities::only(Parity::cosine), 1});
    for (std::size_t row = 0; row < largest.size(); ++row) {
      integrals.add_errors(row, &largest[row]);
      const bool is_steep_head = !end.law.is_tail && end.law.kind == EndLaw::power &&
                                 end.signals[row].slope <= nearly_divergent - 1;
      if (is_steep_head) largest[row] = HUGE_VAL;
    }
  }
  return largest;
}

Moments TableTransform::moments(const Waves& waves, std::span<const double> units) const {
  const std::size_t weight = variance_weight * (1 + 2 * table.ends.size());
  const std::size_t most =
      signals_per_pass(weight * (table.grid.size() + waves.size()), waves.workers);
  const bool is_one_pass = !units.empty() && units.size() <= most && waves.size() > 0;
  Moments all(waves, is_one_pass ? 0 : units.size());
  for (std::size_t first = 0; first < units.size() && waves.size() > 0; first += most) {
    poll_interrupt();
    const auto own_units = units.subspan(first, std::min(most, units.size() - first));
    Moments own = by_method(waves, [&](SampleMethod method, const Waves& some) {
      return table_moments(table, methods_[method], some, first, own_units);
    });
    check_range(own);
    if (is_one_pass) return own;
    for (std::size_t k = 0; k < 3; ++k) copy_rows(*own.parts()[k], all.parts()[k]->view(), first);
  }
  return all;
}

Sums TableTransform::sensitivities(const Waves& waves, std::size_t signal) const {
  return by_method(waves, [&](SampleMethod method, const Waves& some) {
    return table_sensitivities(table, methods_[method], some, signal);
  });
}

}  // namespace trigquad::detail::table
