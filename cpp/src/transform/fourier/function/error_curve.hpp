// The error of a Fourier integral ∫f·exp(−iωx) dx as a function of ω.
//
// A stretch on which the model is off by a `size` = ∫|f − p| costs at most that, at any ω. If
// f − p is smooth there, or is a smooth amplitude times a known wave, it costs far less once ω is
// more than some `corner` from that wave's own frequency, as integration by parts shows. A band
// sums such stretches.
#pragma once

#include <vector>

#include "model/numbers.hpp"

namespace trigquad::detail {

// With ν the distance from ω to [from, to]: Σ sizes·min(1, corners/ν)^order, and `within` more if
// ν = 0. For order −1 the error rises instead, as a sine's does: Σ sizes·min(1, ν/corners).
struct Band {
  double from = 0, to = 0;
  int order = 1;
  double within = 0;
  // This part of the band is the engine's allowance.
  double engine_share = 0;
  std::vector<double> corners = {}, sizes = {};
  // If there are any, each term also has the factor min(1, ν/onset). No onset is past its corner.
  std::vector<double> onsets = {};
  bool adds_squares = false;  // of its terms, as those of noise do

  void add(double corner, double size);
  void add(double onset, double corner, double size);
};

struct ErrorCurve {
  double level = 0;
  double allowance = 0;  // the part of the level that the engine may use
  std::vector<Band> bands = {};

  // The error at any frequency.
  double largest() const;
};

// An ErrorCurve with its sums made, for many frequencies.
class ErrorTable {
 public:
  explicit ErrorTable(const ErrorCurve& curve);

  bool is_flat() const { return bands_.empty(); }
  double at(double omega) const { return largest_in({omega, omega}); }
  // At least the error at any ω in the range.
  double largest_in(Range omega) const;
  double allowance(double omega) const;

 private:
  struct Sums {
    double from, to, within, engine_share;
    int order;
    // Sizes count in this unit, and they and their factors are raised to this power.
    double unit;
    int norm;
    // Ascending. For a rising band they are inverted, as ν then is.
    std::vector<double> corners;
    // At each corner: the sizes from there on, and the terms of those up to there.
    std::vector<double> flat, fallen;
    // Ascending. From each onset on: the sizes, and those over their onsets.
    std::vector<double> onsets = {}, unrisen = {}, slopes = {};

    void set_onsets(const Band& band);
    double largest_in(Range omega) const;
  };

  double level_, allowance_;
  std::vector<Sums> bands_;
};

}  // namespace trigquad::detail
