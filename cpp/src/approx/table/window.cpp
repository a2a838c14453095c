#include "approx/table/window.hpp"

#include <cmath>
#include <numbers>

namespace trigquad::detail::table {

void window_factors(SampleWindow window, Range range, std::span<const double> x,
                    std::span<double> factors) {
  const double middle = (range.lower + range.upper) / 2, half = (range.upper - range.lower) / 2;
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double angle = std::numbers::pi * ((x[j] - middle) / half);
    factors[j] = window == SampleWindow::hann                  ? std::pow(std::cos(angle / 2), 2)
                 : window == SampleWindow::lorch && angle != 0 ? std::sin(angle) / angle
                                                               : 1;
  }
}

}  // namespace trigquad::detail::table
