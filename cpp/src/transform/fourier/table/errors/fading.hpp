// What the errors of the panels do to an integral, as a curve in ω.
//
// The error on a panel of width h counts in full until the waves are shorter than the panel. Then
// it fades like a power of 1/(ωh): the first for a jump and the second for a kink. The rounding of
// Gauss's rule ends where that does. So a wide panel matters only to low frequencies.
#pragma once

#include <vector>

#include "approx/table/errors/panel_errors.hpp"

namespace trigquad::detail::table {

class FadingCurve {
 public:
  explicit FadingCurve(const ErrorsByWidth& errors);

  // For ω ≥ 0. It never rises with ω, but for the sine, which vanishes at 0.
  double at(double omega, bool is_sine) const;
  // The part of that which comes from rounding, and which any estimate must include.
  double rounding_at(double omega) const;

 private:
  // Sums of errors that each fade from their own corner on. Angles are ω times the widest step.
  class Fading {
   public:
    void add(double corner, int power, double error);
    void finish();
    double at(double angle) const;

   private:
    struct Entry {
      int corner, power;  // the class of the corner
      double error;
    };
    struct Level {
      double flat = 0;        // of the higher corners
      double fading[4] = {};  // of the others, by power, at the lower end of this class
    };

    std::vector<Entry> entries_;
    std::vector<Level> levels_;
    int first_ = 0;
    double total_ = 0;
  };

  Fading plain_, squares_, rounding_;
  double widest_, unit_, moment_;
};

}  // namespace trigquad::detail::table
