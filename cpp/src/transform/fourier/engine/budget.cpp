#include "transform/fourier/engine/budget.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail {

double allowance_in(const Allowance& allowance, std::size_t signal, OctaveBand band) {
  if (!allowance) return 0;
  double least = allowance(signal, band.highest_omega());
  for (int octave = band.first; octave <= band.last; ++octave) {
    least = std::min(least, allowance(signal, power_of_two(octave)));
  }
  return least;
}

double grid_rounding(const Piecewise& function, std::size_t panel, std::size_t signal) {
  const double* c = function.series(panel, signal);
  double mean_square = 0, unit = 0;
  for (std::size_t k = 0; k < function.terms; ++k) unit = std::max(unit, std::abs(c[k]));
  if (unit == 0) return 0;
  for (std::size_t k = 0; k < function.terms; ++k) {
    mean_square += c[k] / unit * (c[k] / unit) / double(2 * k + 1);
  }
  return engine_rounding * 2 * function.half_width(panel) * unit * std::sqrt(mean_square);
}

}  // namespace trigquad::detail
