// The SIMD loops of planning. Their lanes are the terms of a series, and every array of terms that
// they write, or read through a plain pointer, has panel_terms of them.
#pragma once

#include <cstddef>

#include "base/legendre.hpp"
#include "base/view.hpp"

namespace trigquad::detail {

// Integration by parts magnifies a panel's rounding, the more the smaller z = ω·(half width) is.
// A panel is wide from the z at which the magnified terms, Σ_k Σ_m |c_k|·P_k^(m)(1)/z^m, are at
// most this many times its height times min(z, falling_from).
inline constexpr double max_magnification = 4;
// The z from which Engine promises a rounding error that falls like 1/z.
inline constexpr double falling_from = 64;

// From this z on a panel is wide too, if the allowance covers its magnified rounding.
inline constexpr double wide_by_allowance_from = 24;

// What integration by parts needs of one panel, for each signal.
struct PanelEnds {
  double* lower;      // −p, −p′, −p″, ... in the panel's own variable t, at t = −1
  double* upper;      // p, p′, p″, ... at t = 1
  double* heights;    // lower bounds of the mean of |p|
  double* magnified;  // the magnified terms at z = wide_by_allowance_from
};

struct PlanLoops {
  // Returns the z from which the panel is wide for all signals.
  double (*ends)(const LegendreTables& tables, View<const double> series, PanelEnds result);

  // sums[m] = a[m]·a_ratio^m + b[m]·b_ratio^m, for each signal. A ratio is at most 1.
  void (*add_scaled)(const double* a, double a_ratio, const double* b, double b_ratio,
                     std::size_t signals, double* sums);

  // sizes[s] = Σ_m |a[s][m]|·ratio^m
  void (*sizes)(const double* a, std::size_t signals, double ratio, double* sizes);

  // The number of terms to keep so that, for each signal, those left out of Σ_m |a[m]|·w_m are at
  // most limits[s] together. w_m is ratio^m or, `of_bessels`, a bound of |j_m(ratio)|.
  std::size_t (*terms_to_keep)(View<const double> a, double ratio, bool of_bessels,
                               const double* limits);

  // Takes sums[m] to sums[m]·shrink^m + factor·∫p(t)·(middle + half·t)^m dt over [−1, 1], for each
  // signal. `excess` is Kahan's compensation.
  void (*add_power_moments)(const LegendreTables& tables, const double* nodes,
                            View<const double> series, double middle, double half, double factor,
                            double shrink, double* sums, double* excess);
};

}  // namespace trigquad::detail
