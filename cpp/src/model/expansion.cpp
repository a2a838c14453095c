#include "model/expansion.hpp"

#include <cmath>

#include "base/angles/scale.hpp"

namespace trigquad::detail::model {
namespace {

// A leading coefficient below this part of the largest is what a fit makes of zero.
constexpr double negligible_coefficient = 1e-9;

template <class Number>
Complex sum_corrections(const Term& term, Number correction, Number log) {
  Complex sum = 0;
  for (auto l = std::size_t(term.logs + 1); l-- > 0;) {
    Complex series = 0;
    for (std::size_t n = term.orders(); n-- > 0;) {
      series = series * correction + term.coefficients[l * term.orders() + n];
    }
    sum = sum * log + series;
  }
  return sum;
}

// ∫ u^(a−1)·log(u)^l du, over u^a.
Complex antiderivative(Complex a, int l, double log) {
  Complex sum = 1.0 / a;
  for (int j = 1; j <= l; ++j) sum = (std::pow(log, j) - double(j) * sum) / a;
  return sum;
}

// Most formulas have whole or half exponents, for which std::pow would be most of the work.
double real_power(double u, double exponent) {
  const double halves = 2 * std::abs(exponent);
  if (halves > 4 || halves != double(int(halves))) return std::pow(u, exponent);
  const double whole = halves == 4 ? u * u : halves >= 2 ? u : 1;
  const double size = int(halves) % 2 ? whole * std::sqrt(u) : whole;
  return exponent < 0 ? 1 / size : size;
}

std::size_t leading_order(const Term& term) {
  std::vector<double> sizes(term.orders());
  for (std::size_t j = 0; j < term.coefficients.size(); ++j) {
    sizes[j % sizes.size()] += std::abs(term.coefficients[j]);
  }
  const double least = negligible_coefficient * std::ranges::max(sizes);
  const auto leading = std::ranges::find_if(sizes, [&](double size) { return size >= least; });
  return std::size_t(leading - sizes.begin());
}

}  // namespace

Complex power(double u, Complex exponent) {
  const double size = real_power(u, exponent.real());
  return exponent.imag() == 0 ? size : std::polar(size, exponent.imag() * std::log(u));
}

Complex carrier(const Term& term, double distance) {
  const double size = term.damping == 0 ? 1 : std::exp(-term.damping * distance);
  if (term.wavenumber == 0) return size;
  const double angle = term.wavenumber * distance;
  const double rest = std::fma(term.wavenumber, distance, -angle);
  return std::polar(size, angle) *
         (std::abs(rest) < 0x1p-27 ? Complex(1, rest) : std::polar(1.0, rest));
}

std::vector<Complex> carriers(const Term& term, std::span<const double> distances) {
  const std::size_t count = distances.size();
  std::vector<double> cosines(count, std::isfinite(term.wavenumber) ? 1 : NAN), sines(count);
  if (std::isnormal(term.wavenumber))
    phases(distances, AngleUnit::radians(term.wavenumber), cosines, sines);
  std::vector<Complex> waves(count);
  for (std::size_t j = 0; j < count; ++j)
    waves[j] = Complex(cosines[j], sines[j]) *
               (term.damping == 0 ? 1 : std::exp(-term.damping * distances[j]));
  return waves;
}

Complex Expansion::amplitude(const Term& term, Complex distance) const {
  const Complex u = distance / unit;
  const Complex log(std::log(std::abs(u)), std::arg(u));
  return std::exp(term.exponent * log) * sum_corrections(term, outward ? 1.0 / u : u, log);
}

Complex Expansion::amplitude(const Term& term, double distance) const {
  const double u = distance / unit, log = term.logs > 0 ? std::log(u) : 0;
  return power(u, term.exponent) * sum_corrections(term, outward ? 1 / u : u, log);
}

Complex Expansion::operator()(double distance) const {
  Complex sum = 0;
  for (const Term& term : terms) sum += carrier(term, distance) * amplitude(term, distance);
  return is_real ? sum.real() : sum;
}

std::vector<Complex> Expansion::operator()(std::span<const double> distances) const {
  std::vector<Complex> sums(distances.size());
  for (const Term& term : terms) {
    const std::vector<Complex> waves = carriers(term, distances);
    for (std::size_t j = 0; j < sums.size(); ++j) {
      const Complex value = waves[j] * amplitude(term, distances[j]);
      sums[j] += is_real ? value.real() : value;
    }
  }
  return sums;
}

double Expansion::envelope(double distance) const {
  double sum = 0;
  for (const Term& term : terms) {
    sum += std::abs(amplitude(term, distance)) * std::exp(-term.damping * distance);
  }
  return sum;
}

Complex Expansion::integral(const Term& term, double distance, double moment) const {
  const double u = distance / unit, log = std::log(u);
  Complex sum = 0;
  for (int l = 0; l <= term.logs; ++l) {
    for (std::size_t n = 0; n < term.orders(); ++n) {
      const Complex a = term.exponent + (moment + 1) + (outward ? -double(n) : double(n));
      const Complex value = a != 0.0 ? power(u, a) * antiderivative(a, l, log)
                            : l == 0 ? std::log(distance)
                                     : std::pow(log, l + 1) / (l + 1);
      sum += term.coefficients[std::size_t(l) * term.orders() + n] * value;
    }
  }
  return sum * std::pow(unit, moment + 1) * (outward ? -1.0 : 1.0);
}

Expansion Expansion::as_complex() const {
  if (!is_real) return *this;
  Expansion result{outward, false, unit};
  for (Term term : terms) {
    if (term.wavenumber != 0 || term.exponent.imag() != 0) {
      for (Complex& coefficient : term.coefficients) coefficient /= 2;
      Term mirror{-term.wavenumber, term.damping, std::conj(term.exponent), term.logs};
      for (const Complex coefficient : term.coefficients) {
        mirror.coefficients.push_back(std::conj(coefficient));
      }
      result.terms.push_back(std::move(mirror));
    }
    result.terms.push_back(std::move(term));
  }
  return result;
}

double Expansion::leading_exponent(const Term& term) const {
  const auto order = double(leading_order(term));
  return term.exponent.real() + (outward ? -order : order);
}

Expansion Expansion::without_negligible_orders() const {
  Expansion result = *this;
  for (Term& term : result.terms) {
    const std::size_t lead = leading_order(term), orders = term.orders();
    term.exponent += outward ? -double(lead) : double(lead);
    for (std::size_t j = 0; j < term.coefficients.size(); ++j)
      term.coefficients[j] = j % orders + lead < orders ? term.coefficients[j + lead] : 0;
  }
  return result;
}

}  // namespace trigquad::detail::model
