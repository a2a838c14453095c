#include "kernels/ndct/window.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/double_double.hpp"
#include "kernels/plan_cache.hpp"

namespace trigquad::detail {
namespace {

using Precise = DoubleDouble;
using Polynomial = std::array<Precise, max_gain_terms>;

constexpr double pi = std::numbers::pi;

// A series Σ x^k/(d(1)·…·d(k)), with enough terms for 20 digits of the widest window.
class PowerSeries {
 public:
  template <class Divisor>
  consteval explicit PowerSeries(Divisor d) : coefficients_{1} {
    for (int k = 1; k < terms; ++k) coefficients_[k] = coefficients_[k - 1] / d(k);
  }

  // At the first `count` arguments together, which hides the latency of each step. This is Horner's
  // rule with its roundings summed beside it: all terms are positive, so that loses nothing.
  Polynomial operator()(const Polynomial& x, int count) const {
    Polynomial sums{};
    const double largest = std::ranges::max(x).high;
    for (int k = std::min(int(std::sqrt(largest)) + 18, terms); k-- > 0;) {
      for (int j = 0; j < count; ++j) {
        const Precise product = two_product(sums[j].high, x[j].high);
        const Precise sum = two_sum(product.high, coefficients_[k].high);
        const double lows =
            sums[j].low * x[j].high + sums[j].high * x[j].low + coefficients_[k].low;
        sums[j] = {sum.high, sum.low + product.low + lows};
      }
    }
    for (Precise& sum : sums) sum = ordered_sum(sum.high, sum.low);
    return sums;
  }

 private:
  static constexpr int terms = 64;
  Precise coefficients_[terms];
};

constexpr PowerSeries bessel_i0([](int k) { return 4 * k * k; });             // I₀(√x)
constexpr PowerSeries sinh_ratio([](int k) { return 2 * k * (2 * k + 1); });  // sinh(√x)/√x

// Beatty, Nishimura and Pauly (2005): puts the first alias just past the end of the main lobe.
double beta_squared(WindowShape shape) {
  const double band = shape.width * (1 - 0.5 / shape.oversampling);
  return pi * pi * (band * band - 0.8);
}

// The Fourier transform of the window I₀(β√(1 − (2t/width)²)), at the fraction √square of the band,
// is width·sinh(√x)/√x for this x.
Precise spectrum_argument(WindowShape shape, Precise square) {
  const Precise edge = precise_pi * shape.width / (2 * shape.oversampling);
  return beta_squared(shape) - edge * edge * square;
}

// Interpolation at the roots of T_count.
class ChebyshevFit {
 public:
  explicit ChebyshevFit(int count) : count_(count) {
    const PrecisePhase step = phase_of_turns(Precise(1) / (4 * count));
    PrecisePhase phase{1, 0};
    for (int i = 0; i < 4 * count; ++i, phase = phase * step) cosines_[i] = phase.cosine;
  }

  Precise node(int j) const { return cosines_[2 * j + 1]; }

  // The Chebyshev coefficients of the interpolant of scale·values.
  Polynomial operator()(const Polynomial& values, Precise scale) const {
    Polynomial series{};
    scale = scale * 2 / count_;
    // The nodes are symmetric, and their number is even.
    for (int j = 0; j < count_ / 2; ++j) {
      const Precise right = values[j], left = values[count_ - 1 - j];
      const Precise by_parity[] = {(right + left) * scale, (right - left) * scale};
      for (int k = 0; k < count_; ++k) {
        series[k] += by_parity[k % 2] * cosines_[k * (2 * j + 1) % (4 * count_)];
      }
    }
    series[0] /= 2;
    return series;
  }

 private:
  int count_;
  std::array<Precise, 4 * max_gain_terms> cosines_;
};

// Σ_{k<count} series[k]·T_k(2x + shift), in powers of x.
Polynomial to_powers(const Polynomial& series, int count, int shift) {
  __extension__ using Integer = __int128;
  using Integers = std::array<Integer, max_gain_terms>;
  const auto precise = [](Integer n) {
    return two_sum(double(std::int64_t(n >> 40)) * 0x1p40,
                   double(std::int64_t(n) & 0xff'ffff'ffff));
  };
  Polynomial powers{};
  Integers previous{}, current{1};
  for (int k = 0; k < count; ++k) {
    Integers next{};
    for (int p = 0; p <= std::min(k + 1, count - 1); ++p) {
      if (current[p] != 0) powers[p] += series[k] * precise(current[p]);
      const Integer product = shift * current[p] + (p > 0 ? 2 * current[p - 1] : 0);
      next[p] = (k == 0 ? 1 : 2) * product - previous[p];
    }
    previous = current;
    current = next;
  }
  return powers;
}

void fit_weights(Window& window, Precise area) {
  const auto [width, oversampling, terms] = window.shape;
  const ChebyshevFit fit(terms);
  const int half = width / 2;
  for (int tap = half; tap < width; ++tap) {
    Polynomial arguments{};
    for (int j = 0; j < terms; ++j) {
      const Precise t = (tap - half + 0.5 - fit.node(j) / 2) / half;
      arguments[j] = beta_squared(window.shape) * (1 - t * t);
    }
    const Polynomial powers = to_powers(fit(bessel_i0(arguments, terms), 1 / area), terms, 0);
    for (int p = 0, mirror = width - 1 - tap; p < terms; ++p) {
      window.by_power[p][tap] = window.by_tap[tap][p] = double(powers[p]);
      window.by_power[p][mirror] = window.by_tap[mirror][p] =
          double(p % 2 ? -powers[p] : powers[p]);
    }
  }
}

void fit_gain(Window& window, Precise area) {
  const ChebyshevFit fit(max_gain_terms);
  Polynomial arguments;
  for (int j = 0; j < max_gain_terms; ++j) {
    arguments[j] = spectrum_argument(window.shape, (fit.node(j) + 1) / 2);
  }
  Polynomial gains = sinh_ratio(arguments, max_gain_terms);
  for (Precise& gain : gains) gain = 1 / gain;
  const Polynomial series = fit(gains, area / window.shape.width);
  const double negligible = std::max(window.shape.error() / 200, 1e-17);
  int terms = 1;
  while (terms < max_gain_terms && std::abs(series[terms].high) > negligible) ++terms;
  // The powers' coefficients are close to Taylor's, which are positive: Horner's rule is stable.
  const Polynomial powers = to_powers(series, terms, -1);
  for (int p = 0; p < terms; ++p) window.gain[p] = double(powers[p]);
  window.gain_terms = terms;
}

}  // namespace

double WindowShape::error() const {
  const double decay = pi * width * std::sqrt(1 - 1 / oversampling);
  const double aliasing = 1.25 * decay * std::exp(-decay);
  // Interpolating exp(iξ·offset), ξ ≤ π/σ, at Chebyshev points.
  double interpolation = 2;
  for (int p = 1; p <= terms; ++p) interpolation *= pi / (4 * oversampling * p);
  return aliasing + 1.3 * interpolation;
}

double WindowShape::amplification() const {
  const double top = std::sqrt(beta_squared(*this));
  const double edge = std::sqrt(double(spectrum_argument(*this, 1)));
  return (std::sinh(top) / top) / (std::sinh(edge) / edge);
}

std::shared_ptr<const Window> find_window(WindowShape shape) {
  const std::array key{std::size_t(shape.width), std::size_t(shape.terms),
                       std::size_t(std::bit_cast<std::uint64_t>(shape.oversampling)),
                       std::size_t{0}};
  return cached<Window>(key, [&] {
    auto window = std::make_shared<Window>();
    window->shape = shape;
    const Precise area = shape.width * sinh_ratio({beta_squared(shape)}, 1)[0];
    fit_weights(*window, area);
    fit_gain(*window, area);
    return window;
  });
}

}  // namespace trigquad::detail
