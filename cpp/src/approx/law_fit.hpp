// Fits a law to values of f. The coefficients are linear. Wavenumbers, exponents and damping are
// found by Gauss–Newton steps on all of them at once, which is Kaufman's form of variable
// projection (BIT 15, 1975).
#pragma once

#include <vector>

#include "approx/law.hpp"
#include "approx/least_squares.hpp"
#include "approx/ray.hpp"

namespace trigquad::detail::approx {

// The noise that is expected in f, relative to its envelope.
struct Noise {
  double floor = 0;
  Ramp ramp = {};
  double wavenumber = 0;  // the phase k·x is rounded
  double knot = 0;        // and so is x, which beside a singularity matters

  double at(double distance) const;
};

// Ascending distances, with the values there.
struct LawData {
  std::vector<double> distances;
  std::vector<Complex> values;
  std::vector<double> weights;  // one over the noise
};

// Which of a law's parameters a fit may change, besides its coefficients and its wavenumbers.
struct Freedom {
  bool exponent = false, drift = false, damping = false;
};

// The linear part of a fit: for real f, the real numbers that make up the coefficients.
class LinearFit {
 public:
  // The values of `data` are not read.
  LinearFit(const Law& shape, const LawData& data);

  Law operator()(const std::vector<Complex>& values) const;

  // A real law for each real unknown, in which that one is 1 and the others are 0.
  std::vector<Law> basis() const;
  // The weights w with w·values = y·unknowns, for a real law.
  std::vector<double> weights_for(std::span<const double> y) const;

 private:
  Law shape_;
  std::vector<double> weights_;
  LeastSquares solver_;
};

// The same exponents and wavenumbers with corrections up to this degree, and no coefficients yet.
Law reshaped(Law law, double unit, std::size_t degree);

// Improves `law` by up to `steps` Gauss–Newton steps, and fits its coefficients.
Law fit_law(Law law, const LawData& data, Freedom freedom, int steps);

// The law with each free parameter moved by its standard deviation, and its coefficients refitted.
Law perturbed(Law law, const LawData& data, Freedom freedom);

// The largest residual, in units of the noise.
double misfit(const Law& law, const LawData& data);

}  // namespace trigquad::detail::approx
