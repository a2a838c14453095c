#include "transform/laplace/image.hpp"

#include <cmath>
#include <vector>

#include "base/memory.hpp"

namespace trigquad::detail::laplace {
namespace {

using model::Complex;

// Two analytic functions that agree at so many points, to so many roundings, are taken to be one.
constexpr std::size_t mirrored_points = 12;
constexpr double roundings = 64;
// The shorter window ends at this part of the longer one.
constexpr double shorter_window = 0.75;

Complex value_of(View<const double> values, std::size_t component, std::size_t j) {
  return {values(component * values.inner, j),
          values.inner == 2 ? values(2 * component + 1, j) : 0};
}

}  // namespace

SampledImage::SampledImage(Image F, double c, Range range) : F_(std::move(F)) {
  std::vector<double> omega(mirrored_points);
  for (std::size_t j = 0; j < omega.size(); ++j)
    omega[j] = range.lower * std::pow(range.upper / range.lower, double(j) / (mirrored_points - 1));
  const auto [view, roundoff, overflowed] = at(c, omega, true);
  components_ = view.signals / view.inner;
  for (std::size_t component = 0; component < components_; ++component) {
    for (std::size_t j = 0; j < omega.size(); ++j) {
      const Complex above = value_of(view, component, j),
                    below = value_of(view, component, omega.size() + j);
      if (std::abs(above - std::conj(below)) > roundings * roundoff * std::abs(above)) parts_ = 2;
    }
  }
}

approx::Values SampledImage::at(double c, std::span<const double> omega, bool is_mirrored) {
  std::vector<Complex> s;
  s.reserve(omega.size() * (1 + is_mirrored));
  for (const double own : omega) s.emplace_back(c, own);
  for (std::size_t j = 0; j < omega.size() && is_mirrored; ++j) s.emplace_back(c, -omega[j]);
  evaluations_ += s.size();
  return F_(s);
}

approx::Function SampledImage::along(double c, double end) {
  return [this, c, end, numbers = std::vector<Complex>()](std::span<const double> omega) mutable {
    approx::Values values = at(c, omega, parts_ == 2);
    if (parts_ == 1 && end == infinity) return values;
    const std::size_t count = omega.size(), signals = components_ * parts_;
    const std::size_t rows = signals * (end < infinity ? 2 : 1);
    require_memory(16.0 * double(rows * count), "the values of F");
    numbers.resize(rows * count);
    for (std::size_t s = 0; s < signals; ++s) {
      for (std::size_t j = 0; j < count; ++j) {
        Complex value = value_of(values.view, s / parts_, j);
        if (parts_ == 2) {
          const Complex mirrored = std::conj(value_of(values.view, s / 2, count + j));
          value = s % 2 ? (value - mirrored) * Complex(0, -0.5) : (value + mirrored) * 0.5;
        }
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
