// Fits an expansion to values of f. The coefficients are linear. Wavenumbers, exponents and damping
// are found by Gauss–Newton steps on all of them at once, which is Kaufman's form of variable
// projection (BIT 15, 1975).
#pragma once

#include <vector>

#include "approx/least_squares.hpp"
#include "approx/scan/side.hpp"
#include "model/expansion.hpp"

namespace trigquad::detail::approx {

// The noise that is expected in f, relative to its envelope.
struct Noise {
  double floor = 0;
  NoiseProfile growth = {};
  double wavenumber = 0;  // the phase k·x is rounded
  double breakpoint = 0;  // and so is x, which beside a singularity matters

  double at(double distance) const;
};

// Ascending distances, with the values there.
struct ExpansionData {
  std::vector<double> distances;
  std::vector<Complex> values;
  std::vector<double> weights;  // one over the noise
};

// Which of an expansion's parameters a fit may change, besides its coefficients and its
// wavenumbers.
struct Freedom {
  bool exponent = false, drift = false, damping = false;
};

// The linear part of a fit: for real f, the real numbers that make up the coefficients.
class LinearFit {
 public:
  // The values of `data` are not read.
  LinearFit(const Expansion& shape, const ExpansionData& data);

  Expansion operator()(const std::vector<Complex>& values) const;

  // A real expansion for each real unknown, in which that one is 1 and the others are 0.
  std::vector<Expansion> basis() const;
  // The weights w with w·values = y·unknowns, for a real expansion.
  std::vector<double> weights_for(std::span<const double> y) const;

 private:
  Expansion shape_;
  std::vector<double> weights_;
  LeastSquares solver_;
};

// The same exponents and wavenumbers with corrections up to this degree, and no coefficients yet.
Expansion reshaped(Expansion expansion, double unit, std::size_t degree);

// Improves `expansion` by up to `steps` Gauss–Newton steps, and fits its coefficients.
Expansion fit_expansion(Expansion expansion, const ExpansionData& data, Freedom freedom, int steps);

// The expansion with each free parameter moved by its standard deviation, and its coefficients
// refitted.
Expansion perturbed(Expansion expansion, const ExpansionData& data, Freedom freedom);

// The largest residual, in units of the noise.
double misfit(const Expansion& expansion, const ExpansionData& data);

}  // namespace trigquad::detail::approx
