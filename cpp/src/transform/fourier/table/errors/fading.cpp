#include "transform/fourier/table/errors/fading.hpp"

#include <algorithm>
#include <cmath>

#include "model/numbers.hpp"
#include "transform/fourier/table/waves.hpp"

namespace trigquad::detail::table {
namespace {

// The ω·h from which each shape fades. Those of a train of bumps resonate at 2π.
constexpr double jump_corner = 2, kink_corner = 6, rounding_corner = 1.25;
constexpr double largest_corner = 1e300;

}  // namespace

void FadingCurve::Fading::add(double corner, int power, double error) {
  // The corner is rounded down to its class, as the width was.
  if (error != 0) entries_.push_back({size_class(std::min(corner, largest_corner)), power, error});
}

void FadingCurve::Fading::finish() {
  if (entries_.empty()) return;
  const auto [least, most] = std::ranges::minmax(entries_, {}, &Entry::corner);
  first_ = least.corner;
  levels_.resize(std::size_t(most.corner - first_ + 1));
  std::vector<double> at_corner(levels_.size());
  for (const auto [corner, power, error] : std::exchange(entries_, {})) {
    levels_[std::size_t(corner - first_)].fading[power - 1] += error;
    at_corner[std::size_t(corner - first_)] += error;
  }
  for (std::size_t k = levels_.size(); k-- > 0;)
    levels_[k].flat = std::exchange(total_, total_ + at_corner[k]);
  for (std::size_t k = 1; k < levels_.size(); ++k) {
    const double ratio = least_of_class(first_ + int(k) - 1) / least_of_class(first_ + int(k));
    double factor = 1;
    for (int p = 0; p < 4; ++p)
      levels_[k].fading[p] += levels_[k - 1].fading[p] * (factor *= ratio);
  }
}

double FadingCurve::Fading::at(double angle) const {
  const int index = std::min(size_class(angle) - first_, int(levels_.size()) - 1);
  if (index < 0) return total_;
  const auto& [flat, fading] = levels_[std::size_t(index)];
  const double r = least_of_class(first_ + index) / angle;
  return flat + r * (fading[0] + r * (fading[1] + r * (fading[2] + r * fading[3])));
}

FadingCurve::FadingCurve(const ErrorsByWidth& errors)
    : widest_(errors.widest), unit_(errors.unit), moment_(errors.moment) {
  for (int index = errors.first_class; const PanelErrors& sums : errors.classes) {
    const double inverse_width = 1 / least_of_class(index++);
    plain_.add(kink_corner * inverse_width, 2, sums.smooth);
    plain_.add(jump_corner * inverse_width, 1, sums.rough);
    squares_.add(jump_corner * inverse_width, 2, sums.noise);
    // Wide panels are integrated by parts, which leaves their changes and the ends to be rounded.
    rounding_.add(rounding_corner * inverse_width, 4, accuracy * sums.norm);
    rounding_.add(jump_corner * inverse_width, 1,
                  model::eps * sums.norm + accuracy * sums.rises + sums.of_positions);
  }
  for (Fading* sums : {&plain_, &squares_, &rounding_}) sums->finish();
}

double FadingCurve::at(double omega, bool is_sine) const {
  const double angle = omega * widest_;
  const double error = plain_.at(angle) + unit_ * std::sqrt(squares_.at(angle));
  // |sin ωx| ≤ ω|x|
  return (is_sine ? std::min(error, moment_ * omega) : error) + rounding_.at(angle);
}

double FadingCurve::rounding_at(double omega) const { return rounding_.at(omega * widest_); }

}  // namespace trigquad::detail::table
