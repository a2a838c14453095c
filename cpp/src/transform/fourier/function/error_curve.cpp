#include "transform/fourier/function/error_curve.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace trigquad::detail {
namespace {

constexpr std::size_t usual_terms = 32;  // of a band

double power(double base, int order) {
  double result = base;
  for (int k = 1; k < order; ++k) result *= base;
  return result;
}

}  // namespace

void Band::add(double corner, double size) {
  if (size == 0) return;
  if (sizes.empty()) corners.reserve(usual_terms), sizes.reserve(usual_terms);
  corners.push_back(corner);
  sizes.push_back(size < infinity ? size : infinity);
}

void Band::add(double onset, double corner, double size) {
  onsets.resize(sizes.size(), model::tiny);
  add(corner, size);
  onsets.resize(sizes.size(), std::min(onset, corner));
}

double ErrorCurve::largest() const {
  double sum = level;
  for (const Band& band : bands) {
    sum += std::accumulate(band.sizes.begin(), band.sizes.end(), band.within);
  }
  return sum;
}

ErrorTable::ErrorTable(const ErrorCurve& curve) : level_(curve.level), allowance_(curve.allowance) {
  bands_.reserve(curve.bands.size());
  for (const Band& band : curve.bands) {
    Sums sums{band.from, band.to, band.within, band.engine_share, band.order, 1, 1, {}, {}, {}};
    if (band.adds_squares && !band.sizes.empty() && std::ranges::max(band.sizes) < infinity)
      sums.unit = std::ranges::max(band.sizes), sums.norm = 2;
    std::vector<std::pair<double, double>> rows(band.sizes.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i] = {band.order < 0 ? 1 / band.corners[i] : band.corners[i],
                 power(band.sizes[i] / sums.unit, sums.norm)};
    }
    std::ranges::sort(rows);
    sums.corners.reserve(rows.size()), sums.fallen.reserve(rows.size());
    for (const auto& [corner, size] : rows) {
      const double before = sums.corners.empty()
                                ? 0
                                : sums.fallen.back() * power(sums.corners.back() / corner,
                                                             sums.norm * std::abs(band.order));
      sums.fallen.push_back(before + size);
      sums.corners.push_back(corner);
    }
    sums.flat.resize(rows.size() + 1);
    for (std::size_t i = rows.size(); i-- > 0;) sums.flat[i] = sums.flat[i + 1] + rows[i].second;
    sums.set_onsets(band);
    bands_.push_back(std::move(sums));
  }
}

void ErrorTable::Sums::set_onsets(const Band& band) {
  if (band.onsets.empty() || flat[0] == infinity) return;
  std::vector<std::pair<double, double>> rows;
  for (std::size_t i = 0; i < band.onsets.size(); ++i)
    rows.emplace_back(band.onsets[i], power(band.sizes[i] / unit, norm));
  std::ranges::sort(rows);
  onsets.resize(rows.size()), unrisen.resize(rows.size() + 1), slopes.resize(rows.size() + 1);
  for (std::size_t i = rows.size(); i-- > 0;) {
    onsets[i] = rows[i].first;
    unrisen[i] = unrisen[i + 1] + rows[i].second;
    slopes[i] = slopes[i + 1] + rows[i].second / power(rows[i].first, norm);
  }
}

double ErrorTable::Sums::largest_in(Range omega) const {
  // A band that falls is largest at the nearest ω, and one that rises at the farthest.
  const double farthest = std::max({from - omega.lower, omega.upper - to, 0.0});
  const double distance =
      order < 0 ? farthest : std::max({from - omega.upper, omega.lower - to, 0.0});
  const double nu = order < 0 ? 1 / distance : distance;
  const auto passed = std::size_t(std::ranges::lower_bound(corners, nu) - corners.begin());
  double sum = flat[passed];
  if (!onsets.empty()) {
    const auto risen = std::size_t(std::ranges::upper_bound(onsets, farthest) - onsets.begin());
    sum = (risen == 0 ? 0 : std::max(sum - unrisen[risen], 0.0)) +
          (risen < onsets.size() ? power(farthest, norm) * slopes[risen] : 0);
  }
  if (passed > 0)
    sum += fallen[passed - 1] * power(corners[passed - 1] / nu, norm * std::abs(order));
  if (norm == 2) sum = unit * std::sqrt(sum);
  return std::isnan(sum) ? infinity : sum + (distance > 0 ? 0 : within);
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
