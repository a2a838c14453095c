#include "transform/laplace/image.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "base/memory.hpp"

namespace trigquad::detail::laplace {
namespace {

using model::Complex;

// So many values on a line, its probes among them, must agree with their mirror images to so many
// roundings.
constexpr std::size_t most_mirrored = 1 << 15;
constexpr double roundings = 64;
// f(t) is at most about z·exp(zt)·|F(z)|. It is negligible where that has fallen by so many powers
// of e.
constexpr double negligible_fall = 60;
// The shorter window ends at this part of the longer one.
constexpr double shorter_window = 0.75;

Complex value_of(View<const double> values, std::size_t component, std::size_t j) {
  return {values(component * values.inner, j),
          values.inner == 2 ? values(2 * component + 1, j) : 0};
}

// Whether some value is not the conjugate of the one that lies `offset` before it.
bool is_asymmetric(const approx::Values& values, std::size_t offset) {
  const View<const double> view = values.view;
  for (std::size_t component = 0; component < view.signals / view.inner; ++component) {
    for (std::size_t j = offset; j < view.length; ++j) {
      const Complex above = value_of(view, component, j - offset),
                    gap = above - std::conj(value_of(view, component, j));
      if (gap != 0.0 && std::abs(gap) > roundings * values.roundoff * std::abs(above) + model::tiny)
        return true;
    }
  }
  return false;
}

}  // namespace

SampledImage::SampledImage(Image F, double abscissa, Range distances) : F_(std::move(F)) {
  for (double distance = distances.lower; axis_.empty() || distance < distances.upper;
       distance *= std::numbers::sqrt2)
    axis_.push_back(abscissa + distance);
  evaluations_ += axis_.size();
  const approx::Values values = F_(std::vector<Complex>(axis_.begin(), axis_.end()));
  components_ = values.view.signals / values.view.inner;
  parts_ = is_asymmetric(values, 0) ? 2 : 1;
  logs_ = reserved_matrix(components_, axis_.size(), "the values of F");
  for (std::size_t component = 0; component < components_; ++component) {
    for (std::size_t j = 0; j < axis_.size(); ++j)
      logs_[component][j] =
          std::log(std::abs(value_of(values.view, component, j))) + std::log(axis_[j] - abscissa);
  }
}

double SampledImage::onset(double c) const {
  const auto first = std::size_t(std::ranges::lower_bound(axis_, c) - axis_.begin());
  double least = infinity;
  for (std::size_t component = 0; component < components_; ++component) {
    const double* logs = logs_[component];
    std::size_t last = axis_.size() - 1;
    while (last > first && !std::isfinite(logs[last])) --last;
    if (last <= first || !std::isfinite(logs[first])) return 0;
    least = std::min(least, (logs[first] - logs[last] - negligible_fall) / (axis_[last] - c));
  }
  return std::max(least, 0.0);
}

std::size_t SampledImage::affordable(std::size_t of_image) const {
  return std::max<std::size_t>(
      parts_ == 2 || of_image < 2 * most_mirrored ? of_image / 2 : of_image - most_mirrored, 1);
}

bool SampledImage::has_turned_complex() { return is_complex_ && std::exchange(parts_, 2) == 1; }

approx::Values SampledImage::at(double c, std::span<const double> omega, bool is_mirrored) {
  std::vector<Complex> s;
  s.reserve(omega.size() * (1 + is_mirrored));
  for (const double own : omega) s.emplace_back(c, own);
  for (std::size_t j = 0; j < omega.size() && is_mirrored; ++j) s.emplace_back(c, -omega[j]);
  evaluations_ += s.size();
  return F_(s);
}

approx::Function SampledImage::along(double c, double end) {
  return [this, c, end, taken = std::size_t{0},
          numbers = std::vector<Complex>()](std::span<const double> omega) mutable {
    const std::size_t count = omega.size(), signals = components_ * parts_;
    const bool is_tested = parts_ == 1 && end == infinity && (taken += count) <= most_mirrored;
    approx::Values values = at(c, omega, parts_ == 2 || is_tested);
    if (is_tested && is_asymmetric(values, count)) is_complex_ = true;
    const std::size_t rows = signals * (end < infinity ? 2 : 1);
    require_memory(16.0 * double(rows * count), "the values of F");
    numbers.resize(rows * count);
    for (std::size_t s = 0; s < signals; ++s) {
      for (std::size_t j = 0; j < count; ++j) {
        const Complex value = s % parts_ ? std::conj(value_of(values.view, s / 2, count + j))
                                         : value_of(values.view, s / parts_, j);
        numbers[s * count + j] = value;
        if (end == infinity) continue;
        const double window = model::step_down(omega[j] / end);
        numbers[s * count + j] *= window;
        numbers[(signals + s) * count + j] =
            value * (window - model::step_down(omega[j] / end / shorter_window));
      }
    }
    values.view =
        View<const double>::of(reinterpret_cast<double*>(numbers.data()), count, {rows, 2});
    return values;
  };
}

}  // namespace trigquad::detail::laplace
