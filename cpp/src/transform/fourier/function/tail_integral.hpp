// The Fourier integral of a power law from its edge X to infinity.
//
// A term with the amplitude A has the frequency ν = k − ω left. Turning the path into the complex
// plane, where the wave decays (the method of steepest descent), gives with z = νX > 0
//
//   ∫_X^∞ A(d)·exp(iν(d − X)) dd = iX·∫_0^∞ A(X(1 + it))·exp(−zt) dt,
//
// which is also Abel's limit if A does not fall. The trapezoid rule in log t converges
// geometrically (Trefethen and Weideman, SIAM Review 56, 2014). The result is smooth in z, so a
// short series holds each octave.
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "approx/refine/panel.hpp"
#include "base/shelf.hpp"
#include "model/model.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// ω + shift, with one rounding even where the two nearly cancel. The value is ω, or else ω/2π.
inline double shifted_omega(double value, bool angular, double shift) {
  constexpr double two_pi = 2 * std::numbers::pi, two_pi_rest = 0x1.1a62633145c07p-52;
  return angular ? value + shift : std::fma(two_pi, value, shift) + two_pi_rest * value;
}

class TailIntegral {
 public:
  explicit TailIntegral(const model::Tail& tail) : tail_(tail) {}

  std::size_t component() const { return tail_.component; }

  // Adds ∫f·exp(−i·direction·ωx) dx to each sum.
  void add(Frequencies frequencies, int direction, std::span<model::Complex> sums) const;

 private:
  // The nodes of the trapezoid rule are t = 2^(m/steps). Fewer let the pole of a high correction at
  // t = i show.
  static constexpr int steps = 5;

  // The real and the imaginary part, for |z| from 2^exponent to twice that.
  using Series = std::array<approx::PanelArray, 2>;

  const Series& series(std::size_t term, int exponent, bool negative) const;
  // t·A(X(1 ± it)) at the nodes t from 2^exponent on, which the octaves of z share.
  using Doubling = std::array<model::Complex, steps>;
  const Doubling& doubling(std::size_t term, int exponent, bool negative) const;
  void add_term(std::size_t index, std::span<const double> z, std::span<model::Complex> sums) const;

  const model::Tail& tail_;
  Shelf<Series, 64> octaves_;
  Shelf<Doubling, 64> doublings_;
};

}  // namespace trigquad::detail
