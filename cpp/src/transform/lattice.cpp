#include "transform/lattice.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail {

double lattice_residuals(std::span<const double> x, double start, double step, double limit,
                         std::span<double> residuals) {
  double largest = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    // Knuth's exact sum: x − start = distance + lost.
    const double distance = x[j] - start, part = distance - x[j];
    const double lost = (x[j] - (distance - part)) - (start + part);
    residuals[j] = std::fma(-double(j), step, distance) + lost;
    if (!(std::abs(residuals[j]) <= limit)) return INFINITY;
    largest = std::max(largest, std::abs(residuals[j]));
  }
  return largest;
}

}  // namespace trigquad::detail
