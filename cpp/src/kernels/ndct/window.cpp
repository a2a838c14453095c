#include "kernels/ndct/window.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/angles/roots.hpp"
#include "kernels/plan_cache.hpp"

namespace trigquad::detail {
namespace {

using Precise = long double;
using Polynomial = std::array<Precise, max_gain_terms>;

constexpr Precise pi = std::numbers::pi_v<Precise>;

// Beatty, Nishimura and Pauly (2005): puts the first alias just past the end of the main lobe.
template <class Real>
Real beta(WindowShape shape) {
  const Real band = shape.width * (1 - Real(0.5) / Real(shape.oversampling));
  return Real(pi) * std::sqrt(band * band - Real(0.8));
}

// I₀(2√quarter_square).
Precise bessel_i0(Precise quarter_square) {
  Precise sum = 1, term = 1;
  for (int k = 1; term > 1e-21L * sum; ++k) sum += term *= quarter_square / (k * k);
  return sum;
}

// The Fourier transform of I₀(β√(1 − (2t/width)²)), at the fraction √square of the band.
template <class Real>
Real spectrum(WindowShape shape, Real square) {
  const Real b = beta<Real>(shape), edge = Real(pi) * shape.width / Real(2 * shape.oversampling);
  const Real root = std::sqrt(b * b - edge * edge * square);
  return shape.width * std::sinh(root) / root;
}

// The Chebyshev coefficients of the interpolant of f at `count` Gauss points of [−1, 1].
template <class Function>
Polynomial chebyshev_fit(int count, const UnitRoots& root_of_4_count, const Function& f) {
  Polynomial series{};
  for (int j = 0; j < count; ++j) {
    const Precise value = f(root_of_4_count(2 * j + 1).real()) * 2 / count;
    for (int k = 0; k < count; ++k) series[k] += value * root_of_4_count(k * (2 * j + 1)).real();
  }
  series[0] /= 2;
  return series;
}

// Σ_{k<count} series[k]·T_k(slope·x + shift), in powers of x.
Polynomial to_powers(const Polynomial& series, int count, Precise slope, Precise shift) {
  Polynomial powers{}, previous{}, current{1};
  for (int k = 0; k < count; ++k) {
    Polynomial next{};
    for (int p = 0; p <= std::min(k + 1, count - 1); ++p) {
      powers[p] += series[k] * current[p];
      const Precise product = shift * current[p] + (p > 0 ? slope * current[p - 1] : 0);
      next[p] = (k == 0 ? 1 : 2) * product - previous[p];
    }
    previous = current;
    current = next;
  }
  return powers;
}

void fit_weights(Window& window, Precise area) {
  const auto [width, oversampling, terms] = window.shape;
  const UnitRoots roots(4 * terms);
  const Precise b = beta<Precise>(window.shape), half = width / 2;
  for (int tap = width / 2; tap < width; ++tap) {
    const auto weight = [&](Precise doubled_offset) {
      const Precise t = (tap - half + 0.5L - doubled_offset / 2) / half;
      return bessel_i0(b * b * (1 - t * t) / 4) / area;
    };
    const Polynomial powers = to_powers(chebyshev_fit(terms, roots, weight), terms, 2, 0);
    for (int p = 0, mirror = window.shape.width - 1 - tap; p < terms; ++p) {
      window.by_power[p][tap] = window.by_tap[tap][p] = double(powers[p]);
      window.by_power[p][mirror] = window.by_tap[mirror][p] =
          double(p % 2 ? -1 * powers[p] : powers[p]);
    }
  }
}

void fit_gain(Window& window, Precise area) {
  const auto gain = [&](Precise x) { return area / spectrum(window.shape, (x + 1) / 2); };
  const Polynomial series = chebyshev_fit(max_gain_terms, UnitRoots(4 * max_gain_terms), gain);
  const Precise negligible = std::max(window.shape.error() / 200, 1e-17);
  int terms = 1;
  while (terms < max_gain_terms && std::abs(series[terms]) > negligible) ++terms;
  // The powers' coefficients are close to Taylor's, which are positive: Horner's rule is stable.
  const Polynomial powers = to_powers(series, terms, 2, -1);
  std::copy_n(powers.begin(), terms, window.gain);
  window.gain_terms = terms;
}

}  // namespace

double WindowShape::error() const {
  const double decay = double(pi) * width * std::sqrt(1 - 1 / oversampling);
  const double aliasing = 1.25 * decay * std::exp(-decay);
  // Interpolating exp(iξ·offset), ξ ≤ π/σ, at Chebyshev points.
  double interpolation = 2;
  for (int p = 1; p <= terms; ++p) interpolation *= double(pi) / (4 * oversampling * p);
  return aliasing + 1.3 * interpolation;
}

double WindowShape::amplification() const { return spectrum(*this, 0.0) / spectrum(*this, 1.0); }

std::shared_ptr<const Window> find_window(WindowShape shape) {
  const std::array key{std::size_t(shape.width), std::size_t(shape.terms),
                       std::size_t(std::bit_cast<std::uint64_t>(shape.oversampling)),
                       std::size_t{0}};
  return cached<Window>(key, [&] {
    auto window = std::make_shared<Window>();
    window->shape = shape;
    const Precise area = spectrum(shape, 0.0L);
    fit_weights(*window, area);
    fit_gain(*window, area);
    return window;
  });
}

}  // namespace trigquad::detail
