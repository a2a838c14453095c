// The wavenumbers of the kernel at which the tolerance is asked for, if it is not asked at all.
//
// They make errors cheaper in three ways. A kernel that vanishes at 0 hardly feels what lies near
// 0. It cancels a smooth error on a panel that is many waves wide. And each target may have a
// tolerance of its own, so the strictest need not hold where only the others feel f.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "base/shelf.hpp"
#include "model/numbers.hpp"

namespace trigquad::detail::approx {

// Beyond this many radians of the least target, a smooth f may be faded out. That leaves room for
// a wave in f that is slow enough to pass for smooth.
inline constexpr double horizon_radians = 500;

// min(x, 1)^order
inline double rise(double x, double order) {
  return order == 0 || x >= 1 ? 1 : order == 1 ? x : std::pow(x, order);
}

Range range_of_moduli(std::span<const double> values);

// Cheap to copy.
class Targets {
 public:
  // They are finite, and of any sign and order. The two powers are those of the Weight.
  Targets(std::vector<double> wavenumbers, double order_at_zero, double decay = 0);

  std::span<const double> wavenumbers() const { return shared_->wavenumbers; }
  // Of the moduli of those at which the kernel is not 0.
  Range range() const { return range_; }
  double horizon() const { return horizon_radians / range_.lower; }
  // From a wavenumber of either sign to the nearest target.
  double distance_from(double wavenumber) const;

  // Of shape (components, wavenumbers). Until they are set, all targets have the same.
  void set_tolerances(std::span<const double> tolerances);
  // The same for each octave(), of shape (components, octaves).
  void set_octave_tolerances(std::vector<double> tolerances);
  // The ranges of the targets within each octave, ascending.
  std::span<const Range> octaves() const;
  bool has_tolerances() const { return !least_tolerances_.empty(); }
  double least_tolerance(std::size_t component) const { return least_tolerances_[component]; }
  std::span<const double> octave_tolerances() const { return tolerances_; }

  // The part of an error that counts against the least tolerance, at the worst target. The error
  // lies within `reach` of 0, and changes little over `length`, which is 0 if it is rough.
  double part_of(std::size_t component, double reach, double length) const;

  // The same far from 0, in the worst component, if so many derivatives of the error are smooth.
  double part_of_smooth(double length, int smoothness) const;

  // A guess at the part of ∫|f| over a smooth stretch at |x| that is left in the integral. Little
  // cancels within a wave of the kernel, and most of it beyond.
  double typical_part(double wavenumber, double x, double length) const;

 private:
  struct Shared {
    std::vector<double> wavenumbers;
    Shelf<std::vector<double>> sorted_moduli = {};
    Shelf<std::vector<Range>> octaves = {};
  };

  bool counts(double wavenumber) const { return wavenumber != 0 || order_at_zero_ == 0; }

  std::shared_ptr<const Shared> shared_;
  double order_at_zero_, decay_;
  Range range_;
  std::vector<double> tolerances_;
  model::PerComponent least_tolerances_;
};

}  // namespace trigquad::detail::approx
