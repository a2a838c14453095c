#include "transform/fourier/function/error_curve.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace trigquad::detail {
namespace {

double power(double base, int order) {
  double result = base;
  for (int k = 1; k < order; ++k) result *= base;
  return result;
}

}  // namespace

void Band::add(double corner, double size) {
  if (size == 0) return;
  corners.push_back(corner);
  sizes.push_back(size < infinity ? size : infinity);
}

double ErrorCurve::largest() const {
  double sum = level;
  for (const Band& band : bands) {
    sum += std::accumulate(band.sizes.begin(), band.sizes.end(), band.within);
  }
  return sum;
}

ErrorTable::ErrorTable(const ErrorCurve& curve) : level_(curve.level), allowance_(curve.allowance) {
  for (const Band& band : curve.bands) {
    std::vector<std::pair<double, double>> rows;
    for (std::size_t i = 0; i < band.sizes.size(); ++i) {
      rows.emplace_back(band.order < 0 ? 1 / band.corners[i] : band.corners[i], band.sizes[i]);
    }
    std::ranges::sort(rows);
    Sums sums{band.from, band.to, band.within, band.engine_share, band.order, {}, {}, {}};
    for (const auto& [corner, size] : rows) {
      const double before =
          sums.corners.empty()
              ? 0
              : sums.fallen.back() * power(sums.corners.back() / corner, std::abs(band.order));
      sums.fallen.push_back(before + size);
      sums.corners.push_back(corner);
    }
    sums.flat.resize(rows.size() + 1);
    for (std::size_t i = rows.size(); i-- > 0;) sums.flat[i] = sums.flat[i + 1] + rows[i].second;
    bands_.push_back(std::move(sums));
  }
}

double ErrorTable::Sums::largest_in(Range omega) const {
  // A band that falls is largest at the nearest ω, and one that rises at the farthest.
  const double distance = order < 0 ? std::max({from - omega.lower, omega.upper - to, 0.0})
                                    : std::max({from - omega.upper, omega.lower - to, 0.0});
  const double nu = order < 0 ? 1 / distance : distance;
  const auto passed = std::size_t(std::ranges::lower_bound(corners, nu) - corners.begin());
  const double sum = flat[passed] + (distance > 0 ? 0 : within);
  if (passed == 0) return sum;
  const double rest = fallen[passed - 1] * power(corners[passed - 1] / nu, std::abs(order));
  return std::isnan(rest) ? infinity : sum + rest;
}

double ErrorTable::largest_in(Range omega) const {
  double sum = level_;
  for (const Sums& band : bands_) sum += band.largest_in(omega);
  return sum;
}

double ErrorTable::allowance(double omega) const {
  double sum = allowance_;
  for (const Sums& band : bands_) {
    if (band.engine_share > 0) sum += band.engine_share * band.largest_in({omega, omega});
  }
  return sum;
}

}  // namespace trigquad::detail
