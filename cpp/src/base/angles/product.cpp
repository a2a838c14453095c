#include "base/angles/product.hpp"

#include <algorithm>
#include <cmath>

#include "base/simd/dispatch.hpp"

namespace trigquad::detail {
namespace {

// In radians: each leaves at least 54 bits below the point.
constexpr double max_short_angle = 0x1p24, max_long_angle = 0x1p48;

constexpr double turns_per_radian = 0x1.45f306dc9c883p-3;
constexpr double turns_per_radian_low = -0x1.6b01ec5417056p-57;
constexpr double turns_per_radian_head = 0x1.45f3068p-3;  // its first 26 bits
constexpr SplitFactor quarters_per_turn{4, 0};
constexpr SplitFactor quarters_per_radian{
    4 * turns_per_radian_head,
    4 * ((turns_per_radian - turns_per_radian_head) + turns_per_radian_low)};

}  // namespace

double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

void product_phases(Frequencies frequencies, double largest, double x, Phasors result) {
  const auto& [values, angular] = frequencies;
  const ProductLoops& loops = simd::loops<ProductLoops>();
  const double angle = std::abs(x) * largest * frequencies.to_radians();
  if (angle < max_short_angle) {
    const SplitFactor factor = angular ? quarters_per_radian : quarters_per_turn;
    loops.short_phases(values.data(), values.size(), x, factor, result);
  } else if (angle < max_long_angle) {
    const double high = angular ? x * turns_per_radian : x;
    const double low =
        angular ? std::fma(x, turns_per_radian, -high) + x * turns_per_radian_low : 0;
    loops.long_phases(values.data(), values.size(), high, low, result);
  } else {
    phases(values, {x, 1, !angular}, {result.cosines, values.size()},
           {result.sines, values.size()});
  }
}

}  // namespace trigquad::detail
