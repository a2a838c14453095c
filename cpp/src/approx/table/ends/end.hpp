// A head or a tail of a table: a law for each signal, and its error.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "approx/table/ends/fit.hpp"
#include "approx/table/grid.hpp"
#include "base/view.hpp"

namespace trigquad::detail::table {

inline constexpr double slower_term_safety = 2;

struct SignalEnd {
  double value = 0, slope = 0, tilt = 0;
  // The error is within (e₀ + e₁·u + e₂·u²)·exp(slope·u), with any signs, and what a slower term
  // would add.
  std::array<double, 3> errors = {};
  std::optional<SlowerTerm> slower = {};
  double deviation_of_tilt = 0;  // of the factor of u, from noise
  // The derivatives of the value, and of the factor of u, by the samples from the end inward.
  std::array<std::vector<double>, 2> gains = {};
  EndFit description = {};
};

struct FittedEnd {
  Law law;
  std::size_t outermost;  // sample
  std::vector<SignalEnd> signals = {};
  std::string objection = {};  // if any signal contradicts the law; its error is then infinite

  // The sample that is so many steps from the end.
  std::size_t sample(std::size_t steps) const {
    return law.is_tail ? outermost - steps : outermost + steps;
  }
};

// Whether ∫y·x^power dx diverges, or may for all that the data tell.
bool may_diverge(const Law& law, const SignalEnd& signal, double power = 0);

// The error of a signal's law at x, times x^power.
double error_of_law(const Law& law, const SignalEnd& signal, double x, double power = 0);

struct EndRequest {
  SampleEnd end;
  bool is_tail;
  double kernel_zeros;  // at x = 0, each of which allows a head to be steeper
};

// `sigma` has no rows, or one for each signal. Throws if a fitted law has no integral.
FittedEnd fit_end(const EndRequest& request, const Grid& grid, View<const double> y,
                  View<const double> sigma);

}  // namespace trigquad::detail::table
