// The exact integral of the broken line or the cubic spline, on any grid.
#pragma once

#include "approx/table/interpolant.hpp"
#include "transform/fourier/table/method.hpp"

namespace trigquad::detail::table {

class Interpolated : public LinearMethod {
 public:
  Interpolated(const Grid& given, bool is_cubic)
      : LinearMethod(given), interpolant_(grid, is_cubic) {}

  Integrator integrator(View<const double> y) const override;
  Sums sensitivities(const Waves& waves, const double* y) const override;
  Spread spread(const Waves& waves, View<const double> variances) const override;
  Moments moments_by_terms(const Waves& waves, View<const double> variances) const override;

 protected:
  const Interpolant interpolant_;
};

}  // namespace trigquad::detail::table
