// An expansion stands in for f at an end, as a function of the distance d from a breakpoint. With u
// = d/unit, it is a sum of terms
//
//   exp((i·wavenumber − damping)·d)·u^exponent·Σ_l log(u)^l·Σ_n c[l][n]·u^(∓n),
//
// whose corrections fall towards the end: as 1/u in a tail, and as u in a head. Nearly every end
// that a formula gives has this form, oscillating or not.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "model/numbers.hpp"

namespace trigquad::detail::model {

struct Term {
  double wavenumber = 0, damping = 0;
  Complex exponent = 0;                    // its imaginary part is a phase that drifts like log d
  int logs = 0;                            // the highest power of log u
  std::vector<Complex> coefficients = {};  // of shape (logs + 1, degree + 1)

  std::size_t orders() const { return coefficients.size() / std::size_t(logs + 1); }
};

struct Expansion {
  bool outward = true;  // a tail
  bool is_real = true;  // f is the real part of the sum
  double unit = 1;
  std::vector<Term> terms = {};

  // A term without its wave and its damping. The distance may be complex.
  Complex amplitude(const Term& term, Complex distance) const;
  Complex amplitude(const Term& term, double distance) const;
  Complex operator()(double distance) const;
  std::vector<Complex> operator()(std::span<const double> distances) const;
  double envelope(double distance) const;

  // ∫ amplitude·d^moment from the distance on to the end. Where that diverges it is Hadamard's
  // finite part, which for 1/d leaves out the logarithm of the end.
  Complex integral(const Term& term, double distance, double moment = 0) const;

  // The same function, with a real expansion's terms split into conjugate pairs.
  Expansion as_complex() const;

  // The real part of the exponent of the largest correction that is not negligible at the unit.
  double leading_exponent(const Term& term) const;
  // Each term begins at that correction. However faint, one before it could have any integral.
  Expansion without_negligible_orders() const;
};

// exp((i·wavenumber − damping)·distance)
Complex carrier(const Term& term, double distance);
std::vector<Complex> carriers(const Term& term, std::span<const double> distances);

// u^exponent for u > 0.
Complex power(double u, Complex exponent);

}  // namespace trigquad::detail::model
