// Fits a law to one end of one signal, by weighted least squares in y itself. So noise may change
// the sign of the data.
//
// 1. Find the longest stretch from the end on which the law agrees with the data within their
//    noise. The sharpest test is whether the next term, a bend, would help.
// 2. Fit on the outer half of that stretch, where the bend matters much less. If noise leaves the
//    slope vague there, take more of the stretch, or if it leaves it unknown, more than that.
// 3. The bend, continued outward, is the error of the law itself. How it grows toward the end tells
//    whether a slower term is about to take over.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "approx/table/ends/law.hpp"

namespace trigquad::detail::table {

inline constexpr std::size_t min_end_samples = 5;
// In standard deviations. The best of many laws finds nearly this much in noise alone.
inline constexpr double min_end_strength = 7;

// The samples from the end inward, at least `min_end_samples` of them.
struct EndSamples {
  std::span<const double> offsets, u, y;  // an offset is x − edge
  std::span<const double> noise;          // their standard deviations, which are positive
};

struct LawFit {
  std::size_t samples;
  double value, slope, tilt;
  double level;     // the value, but for a line its mean on those samples
  double strength;  // the law's size on them, in standard deviations
  double squares;   // χ²
  // Noise changes the law by (a + b·u)·exp(slope·u). These are the deviations of a and b.
  std::array<double, 2> deviations;
  // Over the level, the next term is bend·u²/2, or after a single parameter bend·u. Less what the
  // fit has absorbed of it, that is bend times the polynomial in u with the coefficients `bent`.
  double bend, bend_deviation;
  double bend_place;  // the u at which the data have that bend
  std::array<double, 3> bent;
};

// The part of y at the edge that follows another slope.
struct SlowerTerm {
  double share, slope;
};

struct LawFits {
  LawFit used;
  LawFit widest;  // on the longest stretch that agrees with the law
  // A bend may pass through 0 at the edge by chance. That further in then shows its size.
  double least_bend = 0;
  // The derivatives of a and b by each of the samples that were used.
  std::array<std::vector<double>, 2> gains;
};

LawFits fit_law(const Law& law, const EndSamples& samples);

// None unless the data clearly bend that way.
std::optional<SlowerTerm> slower_term(const Law& law, const EndSamples& samples);

}  // namespace trigquad::detail::table
