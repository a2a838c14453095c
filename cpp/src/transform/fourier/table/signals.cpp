#include "transform/fourier/table/signals.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <ranges>

#include "approx/table/errors/distance.hpp"
#include "kernels/dct/sizes.hpp"
#include "transform/fourier/table/errors/aliasing.hpp"

namespace trigquad::detail::table {
namespace {

// The spectrum is consulted only if the reference's own error is more than this many roundings.
constexpr double negligible_roundings = 4;
// Among which the trapezoid rule's largest error is sought, beyond four for each natural one.
constexpr std::size_t least_frequencies = 32;

void subtract(const Sums& values, Sums& from) {
  std::ranges::transform(from.cosines.span(), values.cosines.span(), from.cosines[0], std::minus{});
  std::ranges::transform(from.sines.span(), values.sines.span(), from.sines[0], std::minus{});
}

}  // namespace

const Method& Methods::operator[](SampleMethod method) const {
  return *methods_[std::size_t(method)].get([&] { return make_method(table.grid, method); });
}

const Reference& Methods::reference() const {
  return reference_.get(
      [&] { return Reference(table.grid, table.method == SampleMethod::loglog); });
}

Signals::Signals(const Methods& methods, std::size_t from, std::size_t number)
    : first(from),
      count(number),
      methods_(methods),
      grid_(methods.table.grid),
      y_(methods.table.y.view().rows(first, count)) {}

const Integrator& Signals::integrator(SampleMethod method) const {
  return integrators_[std::size_t(method)].get([&] { return methods_[method].integrator(y_); });
}

const ReferenceTransform& Signals::reference() const {
  return *reference_.get([&] {
    const View<const double> sigma = methods_.table.sigma_of_each();
    return std::make_unique<const ReferenceTransform>(
        grid_, methods_.reference(), y_, sigma.empty() ? sigma : sigma.rows(first, count));
  });
}

Sums Signals::integrals(SampleMethod method, const Waves& waves) const {
  return integrator(method)(waves);
}

Matrix Signals::errors(SampleMethod method, const Waves& waves) const {
  const Sums values = integrals(method, waves);
  const bool is_resolved_sum =
      method == SampleMethod::trapezoid && is_below_nyquist(grid_, waves.top);
  Sums distances =
      is_resolved_sum ? reference().rough_integrals(waves) : reference().integrals(waves);
  subtract(values, distances);
  Matrix errors = reserved_matrix(count, waves.size(), "the result", Matrix::unset);
  for (std::size_t row = 0; row < count; ++row) {
    const FadingCurve& own = reference().error(row);
    for (std::size_t j = 0; j < waves.size(); ++j) {
      const double error = distance_safety * distances.modulus(row, j) +
                           own.at(std::abs(waves.omega(j)), !waves.parities.cosine);
      errors[row][j] = std::isnan(error) ? HUGE_VAL : error;
    }
  }
  lower_to_aliasing(method, waves, values, errors);
  return errors;
}

void Signals::lower_to_aliasing(SampleMethod method, const Waves& waves, const Sums& values,
                                Matrix& errors) const {
  if (!is_nearly_even(grid_) || grid_.panels.size() < least_aliasing_panels) return;
  const auto is_inexact = [&](std::size_t row) {
    const FadingCurve& own = reference().error(row);
    return !(own.at(0, false) <= negligible_roundings * own.rounding_at(0));
  };
  if (std::ranges::none_of(std::views::iota(std::size_t{0}, count), is_inexact)) return;
  const auto [cosine, sine] = waves.parities;
  const std::vector<double>& levels = alias_levels_[cosine + 2 * sine - 1].get(
      [&] { return alias_levels(grid_, y_, waves.parities, waves.workers); });
  const bool is_plain = method == SampleMethod::trapezoid;
  Sums distances = is_plain ? Sums(waves, 0) : integrals(SampleMethod::trapezoid, waves);
  if (!is_plain) subtract(values, distances);
  for (std::size_t row = 0; row < count; ++row) {
    if (!is_inexact(row)) continue;
    const double rounding = reference().error(row).rounding_at(0);
    for (std::size_t j = 0; j < waves.size(); ++j) {
      const double omega = std::abs(waves.omega(j));
      // Past Nyquist's frequency, the better integral is 0.
      const double distance = !is_below_nyquist(grid_, omega) ? values.modulus(row, j)
                              : is_plain                      ? 0
                                                              : distances.modulus(row, j);
      const double error = distance + levels[row] * alias_share(omega * grid_.widest) + rounding;
      errors[row][j] = std::min(errors[row][j], error);
    }
  }
}

std::vector<double> Signals::largest_errors(SampleMethod method, Parities parities) const {
  if (method == SampleMethod::trapezoid) return largest_errors_of_sums(parities);
  std::vector<double> largest = distances_from_reference(grid_, methods_.reference(), method, y_);
  for (std::size_t row = 0; row < count; ++row) {
    const FadingCurve& own = reference().error(row);
    // The two transforms have their own rounding.
    largest[row] = distance_safety * (largest[row] + own.rounding_at(0)) + own.at(0, false);
  }
  return largest;
}

// The error turns with the phase of the furthest x, and so by at most π/4 from a peak to the
// nearest of these frequencies. For data far from 0, the modulus of both parities turns more
// slowly.
std::vector<double> Signals::largest_errors_of_sums(Parities parities) const {
  const double length = grid_.ends.upper - grid_.ends.lower;
  if (grid_.reach() > 1.001 * length) parities = both_parities;
  const auto steps = grid_.lattice ? grid_.size() : std::size_t(length / grid_.widest);
  const std::size_t cells = next_smooth(2 * steps + least_frequencies);
  require_memory(8.0 * double(cells), "the error estimate");
  std::vector<double> v(cells + 1), largest(count);
  for (std::size_t k = 0; k <= cells; ++k) v[k] = double(k) / double(2 * cells) / grid_.widest;
  Waves waves(Frequencies::v(v), parities, 1);
  waves.are_harmonics = grid_.lattice.has_value();
  const Matrix all = errors(SampleMethod::trapezoid, waves);
  for (std::size_t row = 0; row < count; ++row) {
    largest[row] = std::numbers::sqrt2 * *std::max_element(all[row], all[row] + v.size());
  }
  return largest;
}

}  // namespace trigquad::detail::table
