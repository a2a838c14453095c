#include "approx/targets.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

// 0 has an octave of its own.
std::size_t octave_of(double modulus) {
  return modulus == 0 ? 0 : 1 + std::size_t(std::bit_cast<std::uint64_t>(modulus) >> 52);
}

}  // namespace

// Moduli are ordered as their bits are, and integers are compared far sooner than doubles.
Range range_of_moduli(std::span<const double> values) {
  std::uint64_t least = std::bit_cast<std::uint64_t>(infinity), most = 0;
  for (const double value : values) {
    const std::uint64_t bits = std::bit_cast<std::uint64_t>(value) << 1 >> 1;
    least = std::min(least, bits), most = std::max(most, bits);
  }
  return {std::bit_cast<double>(least), std::bit_cast<double>(most)};
}

Targets::Targets(std::vector<double> wavenumbers, double order_at_zero, double decay)
    : shared_(new Shared{std::move(wavenumbers)}), order_at_zero_(order_at_zero), decay_(decay) {
  range_ = range_of_moduli(shared_->wavenumbers);
  if (counts(range_.lower)) return;
  range_.lower = range_.upper;
  for (const double wavenumber : shared_->wavenumbers) {
    if (wavenumber != 0) range_.lower = std::min(range_.lower, std::abs(wavenumber));
  }
}

double Targets::distance_from(double wavenumber) const {
  if (wavenumber == 0) return range_.lower;
  const std::vector<double>& moduli = shared_->sorted_moduli.get([&] {
    std::vector<double> all;
    for (const double each : wavenumbers()) all.push_back(std::abs(each));
    std::ranges::sort(all);
    return all;
  });
  const double own = std::abs(wavenumber);
  const auto above = std::ranges::lower_bound(moduli, own);
  return std::min(above == moduli.end() ? infinity : *above - own,
                  above == moduli.begin() ? infinity : own - above[-1]);
}

std::span<const Range> Targets::octaves() const {
  return shared_->octaves.get([&] {
    const std::size_t first = octave_of(range_.lower);
    std::vector<Range> all(octave_of(range_.upper) - first + 1, Range{infinity, 0});
    for (const double wavenumber : wavenumbers()) {
      const double modulus = std::max(std::abs(wavenumber), range_.lower);
      Range& own = all[octave_of(modulus) - first];
      own = {std::min(own.lower, modulus), std::max(own.upper, modulus)};
    }
    std::erase_if(all, [](Range octave) { return octave.lower > octave.upper; });
    return all;
  });
}

void Targets::set_tolerances(std::span<const double> tolerances) {
  const std::span<const Range> all = octaves();
  const std::size_t count = wavenumbers().size(), components = tolerances.size() / count;
  std::vector<double> least(components * all.size(), infinity);
  for (std::size_t j = 0; j < count; ++j) {
    if (!counts(wavenumbers()[j])) continue;
    const auto octave =
        std::ranges::lower_bound(all, std::abs(wavenumbers()[j]), {}, &Range::upper);
    for (std::size_t c = 0; c < components; ++c) {
      double& own = least[c * all.size() + std::size_t(octave - all.begin())];
      own = std::min(own, tolerances[c * count + j]);
    }
  }
  set_octave_tolerances(std::move(least));
}

void Targets::set_octave_tolerances(std::vector<double> tolerances) {
  tolerances_ = std::move(tolerances);
  least_tolerances_.clear();
  for (std::size_t first = 0; first < tolerances_.size(); first += octaves().size()) {
    least_tolerances_.push_back(
        std::ranges::min(std::span(tolerances_).subspan(first, octaves().size())));
  }
}

double Targets::typical_part(double wavenumber, double x, double length) const {
  const double radians = std::max(wavenumber * length, 1.0);
  return rise(wavenumber * x, order_at_zero_) / radians / radians / radians;
}

double Targets::part_of_smooth(double length, int smoothness) const {
  const auto effect = [&](Range range) {
    return rise(1 / (range.lower * length), smoothness + decay_);
  };
  double worst = has_tolerances() ? 0 : effect(range_);
  for (std::size_t j = 0; j < tolerances_.size(); ++j) {
    const std::size_t count = octaves().size();
    const double part = least_tolerances_[j / count] / tolerances_[j];
    if (part > worst) worst = std::max(worst, effect(octaves()[j % count]) * part);
  }
  return worst;
}

double Targets::part_of(std::size_t c, double reach, double length) const {
  const auto effect = [&](Range range) {
    return rise(range.upper * reach, order_at_zero_) * rise(1 / (range.lower * length), 1 + decay_);
  };
  if (!has_tolerances()) return effect(range_);
  double worst = 0;
  const double* tolerance = &tolerances_[c * octaves().size()];
  for (const Range octave : octaves())
    worst = std::max(worst, effect(octave) * (least_tolerances_[c] / *tolerance++));
  return worst;
}

}  // namespace trigquad::detail::approx
