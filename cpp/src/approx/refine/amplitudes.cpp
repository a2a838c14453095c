// The members of a panel that has waves.

#include <algorithm>
#include <cmath>

#include "approx/loops.hpp"
#include "approx/refine/panel.hpp"
#include "approx/refine/wave_fit.hpp"
#include "base/angles/scale.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

// A formula rounds the phase of a wave a few times, and the largest of many residuals is this many
// times the rounding of one.
constexpr double phase_roundings = 8;
// Apart from the phases, a fit leaves this part of f.
constexpr double fit_rounding = 64 * rounding;

// The root mean square of a Legendre series.
double mean_size(const Panel::Amplitude& series) {
  double largest = tiny, squares = 0;
  for (const Complex term : series) largest = std::max(largest, std::abs(term));
  for (std::size_t n = 0; n < panel_terms; ++n)
    squares += std::norm(series[n] / largest) / double(2 * n + 1);
  return largest * std::sqrt(squares);
}

}  // namespace

Panel::Panel(Range range, std::vector<double> wavenumbers, std::size_t components,
             std::size_t parts)
    : lower_(range.lower),
      upper_(range.upper),
      components_(components),
      parts_(parts),
      wavenumbers_(std::move(wavenumbers)),
      data_(measures * components +
            (2 * wavenumbers_.size() - (wavenumbers_[0] == 0)) * signals() * panel_terms) {}

Panel::Amplitude Panel::amplitude(double wavenumber, std::size_t c) const {
  const auto gap = [=](double own) { return std::abs(own - std::abs(wavenumber)); };
  const auto nearest = std::ranges::min_element(wavenumbers_, {}, gap);
  Amplitude series{};
  if (!(gap(*nearest) * width() < 2 * shared_radians)) return series;
  const std::size_t first =
      2 * std::size_t(nearest - wavenumbers_.begin()) - (*nearest != 0 && wavenumbers_[0] == 0);
  const auto term = [&](std::size_t block, std::size_t n) {
    const double* real = &coefficients()[(block * signals() + c * parts_) * panel_terms + n];
    return Complex(*real, parts_ == 2 ? real[panel_terms] : 0);
  };
  for (std::size_t n = 0; n < panel_terms; ++n) {
    series[n] =
        *nearest == 0
            ? term(first, n)
            : (term(first, n) - Complex(0, wavenumber > 0 ? 1 : -1) * term(first + 1, n)) / 2.0;
  }
  return series;
}

double Panel::signed_amplitude_norm(double wavenumber, std::size_t c) const {
  return width() * mean_size(amplitude(wavenumber, c));
}

double Panel::amplitude_norm(double wavenumber, std::size_t c) const {
  const double own = signed_amplitude_norm(wavenumber, c);
  if (wavenumber == 0) return own;
  return own + (parts_ == 1 ? own : signed_amplitude_norm(-wavenumber, c));
}

double Panel::integrated_norm(std::size_t c) const {
  double sum = has_waves() ? 0 : norm(c);
  for (const double wavenumber : wavenumbers_) sum += amplitude_norm(wavenumber, c);
  return sum;
}

// An amplitude that turns by a small angle φ over half the panel has c₁/c₀ = iφ.
double Panel::wavenumber_shift(double wavenumber) const {
  double strongest = 0, angle = 0;
  for (std::size_t c = 0; c < components_; ++c) {
    for (const int turn : {1, -1}) {
      const Amplitude series = amplitude(turn * wavenumber, c);
      const double strength = std::abs(series[0]) / (error(c) + rounding * norm(c) + tiny);
      if (strength > strongest) strongest = strength, angle = turn * (series[1] / series[0]).imag();
    }
  }
  return std::clamp(angle, -1.0, 1.0) * 2 / width();
}

std::vector<double> Panel::values_of_waves(std::span<const double> x) const {
  const ApproxLoops& loops = simd::loops<ApproxLoops>();
  const std::size_t count = x.size();
  std::vector<double> sums(signals() * count), t(count), values(count);
  std::vector<double> waves[2] = {values, values};
  for (std::size_t j = 0; j < count; ++j) t[j] = ((x[j] - lower_) - (upper_ - x[j])) / width();
  const double* series = coefficients().data();
  for (const double wavenumber : wavenumbers_) {
    phases(x, AngleUnit::radians(wavenumber), waves[0], waves[1]);
    for (const std::vector<double>& wave : std::span(waves).first(wavenumber == 0 ? 1 : 2)) {
      for (std::size_t s = 0; s < signals(); ++s, series += panel_terms) {
        loops.series(series, t.data(), count, values.data());
        for (std::size_t j = 0; j < count; ++j) sums[s * count + j] += values[j] * wave[j];
      }
    }
  }
  return sums;
}

std::vector<Misfit> Panel::misfits_of_waves(const Known& known) const {
  const auto [first, last] = known.between(lower_, upper_);
  const std::span<const double> x = known.x.subspan(first, last - first);
  std::vector<double> residuals = values_of_waves(x);
  std::vector<Misfit> misfits(components_);
  for (std::size_t s = 0; s < signals(); ++s) {
    double* own = &residuals[s * x.size()];
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double value = known.signal(s)[first + j];
      own[j] = std::isfinite(value) ? std::abs(value - own[j]) : 0;
    }
    misfits[s / parts_].l1 += simd::loops<ApproxLoops>().upper_sum(x.data(), own, x.size());
    misfits[s / parts_].largest += *std::max_element(own, own + x.size());
  }
  return misfits;
}

void Panel::measure_against(const Known& known) {
  const auto [first, last] = known.between(lower_, upper_);
  const std::vector<Misfit> misfits = misfits_of_waves(known);
  values_seen_ = last - first;
  for (std::size_t c = 0; c < components_; ++c) {
    const double* sizes = known.sizes_of(c) + first;
    set_measures(c, check_point_safety * misfits[c].l1, check_point_safety * misfits[c].largest,
                 simd::loops<ApproxLoops>().trapezoid(&known.x[first], sizes, values_seen_));
    // Where close waves make the fit singular, their amplitudes may be far larger than f.
    const double height = *std::max_element(sizes, sizes + values_seen_);
    double slope = 0;
    for (const double wavenumber : wavenumbers_) {
      double size = 0;
      for (const int turn : {1, -1}) {
        for (const Complex term : amplitude(turn * wavenumber, c)) size += std::abs(term);
      }
      slope += wavenumber * std::min(size, height);
    }
    const double level = phase_roundings * eps * std::max(-lower_, upper_) * slope;
    rounding_levels_.push_back((level + fit_rounding * height) * double(parts_) * 2 *
                               known.roundoff / eps);
  }
}

bool Panel::is_round_off(std::size_t c, double steps) const {
  return largest_error(c) <= check_point_safety * (rounding_levels_[c] + residual_per_step * steps);
}

}  // namespace trigquad::detail::approx
