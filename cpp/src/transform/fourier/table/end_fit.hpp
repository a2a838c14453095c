// Fits a law to one end of a table: y = value·exp(slope·u), where u is 0 at that end.
//
// For an exponential u = x − edge. For a power u = log(x/edge), and a constant is a power whose
// slope is 0. The fit is by weighted least squares in y itself, so noise may change the sign of the
// data.
//
// 1. Find the longest stretch from the end on which the law agrees with the data within their
// noise.
//    The sharpest test is whether the next term, a bend, would help.
// 2. Fit on the outer half of that stretch, where the bend matters much less. If noise leaves the
//    slope vague there, take more of the stretch, or if it leaves it unknown, more than that.
// 3. The bend, continued outward, is the doubt of the law itself.
#pragma once

#include <cstddef>
#include <span>

namespace trigquad::detail {

inline constexpr std::size_t min_end_samples = 5;
// In standard deviations. The best of many laws finds nearly this much in noise alone.
inline constexpr double min_end_strength = 7;

// The range of u beyond the end that matters to the integral is 1/max(factor·slope + offset,
// least).
struct EndReach {
  double factor, offset, least;
};

// The samples from the end inward, at least `min_end_samples` of them.
struct EndSamples {
  std::span<const double> u, y;
  std::span<const double> noise;  // their standard deviations, which are positive
  bool has_slope;
  EndReach reach;
};

// Nothing but doubles, so that an array of them is a matrix.
struct EndLawFit {
  double samples;  // how many
  double value, slope;
  double strength;  // the law's size on those samples, in standard deviations
  double squares;   // χ²
  // Noise changes the law by (a + b·u)·exp(slope·u). These are the deviations of a and b.
  double deviations[2];
  // The next term of log y is bend·u²/2, or for a constant bend·u. Less what the fit has absorbed
  // of it, that is bend times the polynomial in u with the coefficients `bent`.
  double bend, bend_deviation;
  double bent[3];
};

struct EndLawFits {
  EndLawFit used;
  EndLawFit widest;  // on the longest stretch that agrees with the law
};

// Also writes the derivatives of a and b by each sample.
EndLawFits fit_end_law(const EndSamples& samples, std::span<double> gains_of_a,
                       std::span<double> gains_of_b);

}  // namespace trigquad::detail
