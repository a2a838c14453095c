#include "transform/fourier/table/power_law.hpp"

#include <cmath>
#include <numbers>

#include "base/parallel.hpp"

namespace trigquad::detail::table {
namespace {

using Complex = std::complex<double>;
constexpr Complex i{0, 1};

// Up to this angle z, Taylor's series cancels by a factor of at most e^z. From it on, the continued
// fraction takes at most about 50 steps.
constexpr double series_angle = 4;
constexpr double negligible = 0x1p-54;
// The steps grow like √a where z is near a. This ends them for an exponent that is no number.
constexpr int most_steps = 100'000;
// The cosine integral of a head is X/a at small z, and diverges at a = 0. Differences by the
// exponent must not reach that pole.
constexpr double least_power_for_cosine = 0.005;
constexpr std::size_t frequencies_per_task = 1 << 11;

// z·∫ u^(a−1)·exp(iz(u − 1)) du on (1, ∞), which tends to i. This is Legendre's continued fraction
// for Γ(a, −iz), in its even form and divided through by z, summed by Steed's method.
Complex scaled_tail(double a, double z) {
  const auto inverse = [](Complex w) { return std::conj(w) / std::norm(w); };
  const double step = 1 / z;
  Complex ratio = inverse({(1 - a) * step, -1}), change = ratio, sum = ratio;
  for (int k = 1; k < most_steps && std::norm(change) > negligible * negligible * std::norm(sum);
       ++k) {
    const Complex product = k * step * ((k - a) * step) * ratio;
    ratio = inverse(Complex((2 * k + 1 - a) * step, -1) - product);
    change *= product * ratio;
    sum += change;
  }
  return sum;
}

class PowerLaw {
 public:
  PowerLaw(double exponent, double edge)
      : a_(exponent + 1),
        edge_(edge),
        log_edge_(std::log(edge)),
        far_tail_(scaled_tail(a_, series_angle) * std::polar(1 / series_angle, series_angle)) {}

  // Both take ω ≥ 0.
  Complex tail(double omega, Complex phase) const {
    if (omega == 0) return a_ < 0 ? -edge_ / a_ : 0;
    const double z = omega * edge_;
    return z >= series_angle ? phase * scaled_tail(a_, z) / omega : tail_by_series(omega);
  }

  Complex head(double omega, Complex phase) const {
    if (omega == 0) return a_ > 0 ? edge_ / a_ : 0;
    const double z = omega * edge_;
    const Complex value = z < series_angle ? head_by_series(z)
                          : z < a_         ? phase * rising_head(z)
                                           : whole(z) - tail(omega, phase);
    return {a_ < least_power_for_cosine ? 0 : value.real(), value.imag()};
  }

 private:
  // Term by term up to the x at which ωx is `series_angle`, and by the fraction from there on.
  Complex tail_by_series(double omega) const {
    const double z = omega * edge_;
    // The logarithm of the ratio of that x to the edge. The product z may have underflowed.
    const double span = z > 1e-300 ? std::log(series_angle / z)
                                   : std::log(series_angle) - std::log(omega) - log_edge_;
    // The powers of ωx over k!, times x·(x/X)^p, at both ends.
    double near = edge_, far = std::exp(a_ * span + log_edge_);
    Complex sum = far * far_tail_, turn = 1;
    for (int k = 0; k < most_steps; ++k, turn *= i) {
      // For an integer exponent, one term is a logarithm.
      const double power = a_ + k;
      const double term = power == 0                   ? near * span
                          : std::abs(power * span) < 1 ? near * std::expm1(power * span) / power
                                                       : (far - near) / power;
      sum += turn * term;
      if (!(term > negligible * (std::abs(sum.real()) + std::abs(sum.imag()))) && k > 0) break;
      near *= z / (k + 1), far *= series_angle / (k + 1);
    }
    return sum;
  }

  Complex head_by_series(double z) const {
    Complex sum = 1 / a_, turn = i;
    double size = z;
    for (int k = 1; size > negligible * z; ++k, size *= z / k, turn *= i)
      sum += turn * (size / (a_ + k));
    return edge_ * sum;
  }

  // Kummer's series, whose terms fall from the first if z < a. There the whole and the tail cancel.
  Complex rising_head(double z) const {
    Complex term = 1, sum = 1;
    for (int k = 1; k < most_steps && std::norm(term) > negligible * negligible; ++k)
      sum += term *= Complex(0, -z / (a_ + k));
    return edge_ / a_ * sum;
  }

  // On (0, ∞): X·Γ(a)·exp(iπa/2)/z^a, written so that its imaginary part passes through a = 0.
  Complex whole(double z) const {
    const double gamma = std::tgamma(a_ + 1), half_pi = std::numbers::pi / 2;
    // With z ≥ a it is about exp(−a) of the tail, and so nothing where Γ overflows.
    if (std::isinf(gamma)) return 0;
    const double size = std::exp(std::log(gamma) + log_edge_ - a_ * std::log(z));
    return a_ == 0 ? Complex(0, size * half_pi) : std::polar(size, half_pi * a_) / a_;
  }

  double a_, edge_, log_edge_;
  Complex far_tail_;  // ∫ u^(a−1)·exp(i·series_angle·u) du on (1, ∞)
};

}  // namespace

void power_law_integrals(bool is_tail, double edge, double exponent, const Waves& waves,
                         const Sums& phases, std::span<Complex> result) {
  const PowerLaw law(exponent, edge);
  const auto integrate = [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {
      // The law is real, so the integral at −ω is the conjugate.
      const double omega = waves.omega(j), size = std::abs(omega);
      const auto mirrored = [&](Complex value) { return omega < 0 ? std::conj(value) : value; };
      const Complex phase = mirrored({phases.cosines[0][j], phases.sines[0][j]});
      result[j] = mirrored(is_tail ? law.tail(size, phase) : law.head(size, phase));
    }
  };
  parallel_for(waves.workers, waves.size(), frequencies_per_task, integrate);
}

}  // namespace trigquad::detail::table
