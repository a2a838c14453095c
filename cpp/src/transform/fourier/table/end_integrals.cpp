#include "transform/fourier/table/end_integrals.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "transform/fourier/table/power_law.hpp"

namespace trigquad::detail::table {
namespace {

using Complex = std::complex<double>;

constexpr double bytes_per_frequency = 128;
// Derivatives by the slope are differences over this much change of log y, far out.
constexpr double slope_step = 1e-3;
// Of the closed forms other than a power's.
constexpr double rounding = 16 * model::eps;

Complex inverse(Complex z) {
  const double squares = std::norm(z);
  return std::isnormal(squares) ? std::conj(z) * (1 / squares) : z == 0.0 ? 0.0 : 1.0 / z;
}

double modulus(double real, double imaginary) {
  const double squares = real * real + imaginary * imaginary;
  return std::isnormal(squares) ? std::sqrt(squares) : std::hypot(real, imaginary);
}

// exp(z) − 1
Complex expm1(Complex z) {
  const double half_sine = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half_sine * half_sine,
          std::exp(z.real()) * std::sin(z.imag())};
}

// An error of 0 stays 0, whatever it is multiplied by.
double times(double error, double size) { return error == 0 ? 0 : error * size; }

}  // namespace

EndIntegrals::EndIntegrals(const FittedEnd& end, const Waves& waves)
    : end_(end), law_(end.law), waves_(waves), phases_(phases_at(waves, law_.position)) {
  require_memory(bytes_per_frequency * double(waves.size()),
                 law_.is_tail ? "the tail" : "the head");
}

EndIntegrals::Values EndIntegrals::integrals(double slope) const {
  poll_interrupt();
  Values values(waves_.size());
  const double edge = law_.edge();
  if (law_.kind == EndLaw::power) {
    power_law_integrals(law_.is_tail, edge, slope, waves_, phases_, values);
    return values;
  }
  const double at_zero = law_.is_tail ? 0 : std::exp(-slope * edge);
  for (std::size_t j = 0; j < values.size(); ++j) {
    const Complex phase(phases_.cosines[0][j], phases_.sines[0][j]), rate(slope, waves_.omega(j));
    values[j] = law_.is_tail                 ? -phase * inverse(rate)
                : rate * edge == 0.0         ? edge
                : std::norm(rate * edge) < 1 ? -phase * expm1(-rate * edge) * inverse(rate)
                                             : (phase - at_zero) * inverse(rate);
  }
  return values;
}

std::array<EndIntegrals::Values, 3> EndIntegrals::moments(double slope) const {
  std::array<Values, 3> result{integrals(slope), Values(waves_.size()), Values(waves_.size())};
  auto& [plain, first, second] = result;
  if (law_.kind == EndLaw::constant) return result;
  if (law_.is_tail && !law_.is_in_logs()) {
    for (std::size_t j = 0; j < plain.size(); ++j) {
      const Complex length = -inverse({slope, waves_.omega(j)});
      first[j] = plain[j] * length, second[j] = 2.0 * first[j] * length;
    }
    return result;
  }
  const double step = slope_step * law_.fall(slope);
  const Values below = integrals(slope - step), above = integrals(slope + step);
  for (std::size_t j = 0; j < plain.size(); ++j) {
    first[j] = (above[j] - below[j]) / (2 * step);
    second[j] = (above[j] - 2.0 * plain[j] + below[j]) / step / step;
  }
  return result;
}

void EndIntegrals::add_values(std::size_t signal, Sums& sums, std::size_t row) const {
  const SignalEnd& own = end_.signals[signal];
  if (own.value == 0 && own.tilt == 0) return;
  const Values plain = integrals(own.slope);
  for (std::size_t j = 0; j < plain.size(); ++j) {
    Complex value = own.value * plain[j];
    if (own.tilt != 0) value -= own.tilt * plain[j] * inverse({0, waves_.omega(j)});
    if (waves_.parities.cosine) sums.cosines[row][j] += value.real();
    if (waves_.parities.sine) sums.sines[row][j] += value.imag();
  }
}

Sums EndIntegrals::changes(std::size_t signal) const {
  const auto all = moments(end_.signals[signal].slope);
  Sums result(waves_, 2, Matrix::unset);
  for (std::size_t p = 0; p < 2; ++p) {
    for (std::size_t j = 0; j < waves_.size(); ++j) {
      if (waves_.parities.cosine) result.cosines[p][j] = all[p][j].real();
      if (waves_.parities.sine) result.sines[p][j] = all[p][j].imag();
    }
  }
  return result;
}

double EndIntegrals::size(Complex integral, double slope, std::size_t j) const {
  // How much of a cosine's size a sine can have: |sin ωx| ≤ ωx.
  double share = 1;
  if (!waves_.parities.cosine && !(law_.is_tail && law_.is_in_logs())) {
    const double furthest = std::abs(law_.edge()) + (law_.is_tail ? 3 / law_.fall(slope) : 0);
    share = std::min(1.0, std::abs(waves_.omega(j)) * furthest);
  }
  return modulus(share * integral.real(), integral.imag());
}

// The data that these laws are asked for settle down. So the next term is taken to fade like 1/x:
// for a constant u stands for 1 − edge/x, and the slope of a line changes by u²/2 no further than
// the data's own extent.
double EndIntegrals::error_of_level(const SignalEnd& own, double omega) const {
  const auto [plain, first, second] = own.errors;
  const double edge = law_.edge(), angle = omega * edge;
  if (law_.kind == EndLaw::linear) {
    const double of_slope = first + times(second, 2 * std::min(law_.extent, 2 / omega));
    return (plain + times(of_slope + rounding * std::abs(own.tilt), 1 / omega)) / omega;
  }
  if (!law_.is_tail) {
    const double share = waves_.parities.cosine ? 1 : std::min(1.0, angle);
    return share * edge *
           (plain * std::min(1.0, 2 / angle) +
            first * std::min(1.0, (3 + std::log1p(angle)) / angle));
  }
  const double logs = 2 * std::log1p(1 / angle);
  // A constant adds nothing to a cosine transform but for its edge.
  if (!waves_.parities.sine) return (plain + times(first, logs)) * std::min(edge, 1 / omega);
  return (plain + first * std::min(1.0, logs)) / omega;
}

void EndIntegrals::add_errors(std::size_t signal, double* errors) const {
  SignalEnd own = end_.signals[signal];
  if (own.value == 0 && own.tilt == 0) return;
  own.errors[0] += (law_.kind == EndLaw::power ? power_accuracy : rounding) * std::abs(own.value);
  const bool is_level = law_.kind == EndLaw::constant || law_.kind == EndLaw::linear;
  const auto all = is_level ? std::array<Values, 3>{} : moments(own.slope);
  const Values slower = own.slower ? integrals(own.slower->slope) : Values{};
  const bool slower_diverges = own.slower && law_.is_tail &&
                               own.slower->slope >= (law_.is_in_logs() ? -1 - nearly_divergent : 0);
  for (std::size_t j = 0; j < waves_.size(); ++j) {
    const double omega = std::abs(waves_.omega(j));
    if (omega == 0 && !waves_.parities.cosine) continue;
    if (omega == 0 && (may_diverge(law_, own) || slower_diverges)) {
      errors[j] = HUGE_VAL;
    } else if (is_level) {
      errors[j] += error_of_level(own, omega);
    } else {
      for (std::size_t k = 0; k < 3; ++k)
        errors[j] += times(own.errors[k], size(all[k][j], own.slope, j));
      if (!own.slower) continue;
      // The law has the value and the slope of the sum of the two terms, and misses the rest.
      const auto [share, slope] = *own.slower;
      const Complex missed = slower[j] - all[0][j] - (slope - own.slope) * all[1][j];
      errors[j] += slower_term_safety * share * std::abs(own.value) * size(missed, slope, j);
    }
  }
}

}  // namespace trigquad::detail::table
