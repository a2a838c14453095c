// The options of the transforms of tables, and what they say of a fitted end.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "trigquad/adaptive_types.hpp"
#include "trigquad/types.hpp"

namespace trigquad {

enum class SampleMethod {
  trapezoid,  // the plain sum, which aliases past Nyquist's frequency ω = π/(widest step)
  linear,     // the exact integral of the lines through the samples, at any frequency
  spline,     // the same for the not-a-knot cubic spline
  loglog,     // the same for that spline of log y over log x, for positive x and y
  automatic   // the plain sum up to Nyquist's frequency, and the spline past it
};

// With t from −1 to 1 over the window's range: cos²(πt/2), and sin(πt)/(πt).
enum class SampleWindow { none, hann, lorch };

// What y is beyond the data: c, c·exp(−r·x), c·x^p, or for a tail a + b·x.
enum class EndLaw { none, constant, exponential, power, linear };

struct SampleEnd {
  EndLaw law = EndLaw::none;
  std::optional<double> exponent = {};  // of a power, if it is known and not to be fitted
};

struct SampleOptions {
  SampleMethod method = SampleMethod::automatic;
  Batch batch = {};  // of y and of all results; the signals share x

  // Independent standard deviations of y: one, one for each sample, or one for each value.
  std::span<const double> sigma = {};
  // The limits of the integral, at most a step past the samples. By default their first and last.
  std::optional<Range> interval = {};

  // A window multiplies y and sigma. It falls from x = 0 to the largest |x| of the interval, or
  // else rises and falls over its range, and is 0 outside. Any other is given by its factors.
  SampleWindow window = SampleWindow::none;
  std::optional<Range> window_range = {};
  std::span<const double> window_factors = {};

  // Laws that are fitted to the outermost samples, and continue y down to 0 and up to infinity.
  SampleEnd head = {}, tail = {};
};

// A fitted law: y = amplitude·x^exponent·exp(−rate·x) + slope·x beyond `edge`.
struct EndFit {
  struct Parameters {
    double amplitude = 0, exponent = 0, rate = 0, slope = 0;
  };

  double edge, value;  // the x where it takes over, and its y there
  Parameters parameters, standard_deviations;
  std::size_t samples;  // that it was fitted to
};

}  // namespace trigquad
