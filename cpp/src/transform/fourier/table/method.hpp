// The ways to integrate a table over its interval.
#pragma once

#include <memory>

#include "approx/table/grid.hpp"
#include "transform/fourier/table/noise/moments.hpp"
#include "transform/fourier/table/waves.hpp"
#include "trigquad/sample_types.hpp"

namespace trigquad::detail::table {

// It refers to the grid, and its integrators refer to it.
class Method {
 public:
  explicit Method(const Grid& given) : grid(given) {}
  virtual ~Method() = default;

  virtual Integrator integrator(View<const double> y) const = 0;

  // The derivative of each integral of the signal y, across, by each sample, down.
  virtual Sums sensitivities(const Waves& waves, const double* y) const = 0;

  const Grid& grid;
};

// A method whose sensitivities do not depend on y, and that has quicker ways to propagate noise.
class LinearMethod : public Method {
 public:
  using Method::Method;

  // The moments, quickly, from the variances of the samples.
  virtual Spread spread(const Waves& waves, View<const double> variances) const = 0;

  // The moments, with no cancellation, in O(N) for each frequency.
  virtual Moments moments_by_terms(const Waves& waves, View<const double> variances) const {
    return moments_by_table(*this, waves, variances);
  }
};

// Not SampleMethod::automatic, which is two of them.
std::unique_ptr<const Method> make_method(const Grid& grid, SampleMethod method);

}  // namespace trigquad::detail::table
