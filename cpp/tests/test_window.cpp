// Verifies WindowShape::error() for every window that any eps can select.
//
// For a term of frequency ξ and a node at an offset x, the error is
//   |gain(ξ)·Σ_tap weight(tap, x)·exp(iξ(tap − x)) − 1|.
// To 1e-19 that is a polynomial of degree below 20 in x and below 128 in ξ. On Chebyshev points, 3
// and 4 times as many, it therefore reaches cos(π/6)·cos(π/8) > 1/1.26 of its maximum (Ehlich and
// Zeller, 1964).

#include <complex>
#include <set>
#include <tuple>

#include "base/double_double.hpp"
#include "check.hpp"
#include "kernels/ndct/route.hpp"

using namespace trigquad::detail;

namespace {

constexpr int offsets = 60, frequencies = 512;
constexpr double between_points = 1.26;

long double largest_error(const Window& window) {
  const auto [width, oversampling, terms] = window.shape;
  long double weights[offsets + 1][max_window_width] = {}, offset[offsets + 1], worst = 0;
  for (int i = 0; i <= offsets; ++i) {
    offset[i] = std::cos(pi * i / offsets) / 2;
    for (int tap = 0; tap < width; ++tap) {
      for (int p = terms; p-- > 0;)
        weights[i][tap] = weights[i][tap] * offset[i] + window.by_power[p][tap];
    }
  }
  // The error's size is even in ξ and in x.
  for (int j = 0; j <= frequencies / 2; ++j) {
    const long double fraction = std::cos(pi * j / frequencies), xi = fraction * pi / oversampling;
    long double gain = 0;
    for (int p = window.gain_terms; p-- > 0;) gain = gain * fraction * fraction + window.gain[p];
    std::complex<long double> waves[max_window_width];
    for (int tap = 0; tap < width; ++tap)
      waves[tap] = std::polar(gain, xi * (tap - (width - 1) / 2.0L));
    for (int i = 0; i <= offsets / 2; ++i) {
      std::complex<long double> sum = -std::polar(1.0L, xi * offset[i]);
      for (int tap = 0; tap < width; ++tap) sum += weights[i][tap] * waves[tap];
      worst = std::max(worst, std::norm(sum));
    }
  }
  return std::sqrt(worst);
}

}  // namespace

TEST(window, every_window_keeps_its_stated_error) {
  std::set<std::tuple<int, double, int>> shapes;
  for (double eps = 1e-15; eps < 1.02e-2; eps *= 1.01) {
    CHECK(!shapes_for(eps).empty());
    for (const auto [width, oversampling, terms] : shapes_for(eps))
      shapes.insert({width, oversampling, terms});
  }
  for (const auto& [width, oversampling, terms] : shapes) {
    const WindowShape shape{width, oversampling, terms};
    // The tables are rounded to doubles; ndct_error_bound counts that among the roundings.
    const double rounding = 2 * unit_roundoff * shape.amplification();
    CHECK(between_points * largest_error(*find_window(shape)) <= shape.error() + rounding);
  }
}
