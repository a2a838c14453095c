// The exact integral of an interpolant on a lattice: an attenuated sum, and its two ends.
//
// On a lattice the interpolant is a sum of equal B-splines, hats or cubic ones (de Boor, "A
// Practical Guide to Splines", 1978, chapter IX). Those that lie wholly inside the interval give a
// plain sum times their own transform, a power of sinc. What is left lives on a few panels at each
// end.
//
// The samples are taken to lie on the lattice itself, which moves each x by its rounding.
#pragma once

#include "transform/fourier/table/interpolated.hpp"

namespace trigquad::detail::table {

class Attenuated final : public Interpolated {
 public:
  // So that the two ends share no edge.
  static constexpr std::size_t least_panels = 9;

  using Interpolated::Interpolated;

  Integrator integrator(View<const double> y) const override;
  Spread spread(const Waves& waves, View<const double> variances) const override;

 private:
  Piecewise ends(View<const double> y, const Matrix& curvatures, const Matrix& coefficients) const;
};

// The transform of a B-spline of this order, a power of two, on steps of this length.
Buffer<double> bspline_factors(const Waves& waves, double step, int order);

}  // namespace trigquad::detail::table
