#include "transform/bessel/function.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "model/expansion.hpp"

namespace trigquad::detail::bessel {
namespace {

using model::Complex;

constexpr double end_of_series = 2;
constexpr std::size_t batch = 32;
// Miller's recurrence grows by up to 1e310 from this.
constexpr double seed = 1e-280;
// The largest |J| of an order above 1.
constexpr double highest_peak = 0.6;

// Σ i^m·a_m/z^m, whose terms fall below rounding for z ≥ 20.
Complex hankel_series(double order, double inverse) {
  Complex term = 1, rest = 0;
  for (int m = 1; m < 40 && std::abs(term.real()) + std::abs(term.imag()) > 0x1p-58; ++m) {
    const double ratio = (4 * order * order - (2 * m - 1) * (2 * m - 1)) * inverse / (8 * m);
    rest += term = {-ratio * term.imag(), ratio * term.real()};
  }
  return 1.0 + rest;
}

}  // namespace

Kernel::Kernel(double order, double power, double factor)
    : order_(order),
      power_(power),
      factor_(factor),
      lead_(factor * std::exp2(-order) / std::tgamma(order + 1)) {}

Complex Kernel::amplitude(double inverse) const {
  const int steps = int(std::max(order_, 0.0));
  const double low = order_ - steps;
  Complex own = hankel_series(low, inverse);
  Complex next = steps > 0 ? hankel_series(low + 1, inverse) * Complex(0, -1) : 0;
  for (int n = 1; n <= steps; ++n) own = std::exchange(next, 2 * (low + n) * inverse * next - own);
  return own * std::polar(factor_ * std::sqrt(2 / std::numbers::pi),
                          -std::numbers::pi * (low / 2 + 0.25));
}

double Kernel::by_series(double z) const {
  double sum = 1;
  for (int m = taylor_terms; m > 0; --m) sum = 1 + taylor_ratio(m) * z * z * sum;
  return lead_ * std::pow(z, order_at_zero()) * sum;
}

void Kernel::by_recurrence(std::span<const double> z, std::span<double> values) const {
  const int steps = int(std::floor(order_));
  const double low = order_ - steps, most = std::max(order_, z.back());
  const int top = 2 * int(most / 2 + 6 + 6 * std::cbrt(z.back()));
  double twice[batch], own[batch], above[batch] = {}, sums[batch] = {};
  for (std::size_t j = 0; j < batch; ++j)
    twice[j] = 2 / z[std::min(j, z.size() - 1)], own[j] = seed;
  for (int n = top; n >= 0; --n) {
    if (n == steps) std::copy_n(own, z.size(), values.begin());
    // By Horner's rule: Σ (low + 2m)·Γ(low + m)/(m!·Γ(low + 1))·J_(low + 2m).
    if (n % 2 == 0) {
      const double weight = n == 0 ? 1 : low + n, ratio = n == 0 ? 1 : (low + n / 2) / (n / 2 + 1);
      for (std::size_t j = 0; j < batch; ++j) sums[j] = weight * own[j] + ratio * sums[j];
    }
    for (std::size_t j = 0; j < batch; ++j)
      above[j] = std::exchange(own[j], (low + n) * twice[j] * own[j] - above[j]);
  }
  if (steps < 0) std::copy_n(own, z.size(), values.begin());
  const double scale = factor_ * std::exp2(-low) / std::tgamma(low + 1);
  for (std::size_t j = 0; j < z.size(); ++j)
    values[j] = values[j] / sums[j] * scale * model::power(z[j], low - power_).real();
}

void Kernel::values(std::span<const double> z, std::span<double> values) const {
  for (std::size_t begin = 0, end = 1; begin < z.size(); begin = end++) {
    const double own = z[begin];
    if (own <= end_of_series) {
      values[begin] = by_series(own);
    } else if (own >= onset()) {
      values[begin] =
          (amplitude(1 / own) * std::polar(model::power(own, -decay()).real(), own)).real();
    } else {
      // The recurrence begins above the last z, and must not overflow at the first.
      while (end < std::min(begin + batch, z.size()) && z[end] < std::min(onset(), 2 * own)) ++end;
      by_recurrence(z.subspan(begin, end - begin), values.subspan(begin, end - begin));
    }
  }
}

double Kernel::operator()(double z) const {
  double value;
  values({&z, 1}, {&value, 1});
  return value;
}

// By DLMF 10.14.1 and 10.14.4, by the recurrence for a negative order, and past the order by the
// modulus of Hankel's function (Watson, "Theory of Bessel Functions", 13.74).
double Kernel::envelope(Range z) const {
  const auto to = [](double base, double exponent) {
    return exponent == 0 ? 1 : model::power(base, exponent).real();
  };
  const double near = lead_ * to(z.upper, order_at_zero());
  double bound = order_ >= 0 ? std::min(near, power_ < 0 ? factor_ * to(z.upper, -power_) : 1)
                             : near + highest_peak * factor_ * to(z.upper, -power_);
  if (z.lower > std::abs(order_)) {
    const double ratio = order_ / z.lower;
    const double modulus = std::sqrt(2 / std::numbers::pi / std::sqrt(1 - ratio * ratio));
    bound = std::min(bound, factor_ * modulus * to(decay() < 0 ? z.upper : z.lower, -decay()));
  }
  return bound;
}

}  // namespace trigquad::detail::bessel
