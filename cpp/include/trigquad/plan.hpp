// A transform at fixed frequencies, as a linear map of a function's values at fixed nodes. It comes
// from Transform::plan or KernelTransform::plan.
#pragma once

#include <complex>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "trigquad/integrand.hpp"

namespace trigquad {

namespace detail {
class KernelPlan;
}

// The same frequencies for many functions that are like the one it was made from.
class Plan {
 public:
  template <class Number>
  struct Result {
    std::vector<Number> values;
    // Estimated from the function's own values. Large or infinite if the nodes do not suit it.
    std::vector<double> errors;
  };

  // The nodes, ascending.
  std::span<const double> x() const;
  // Under a Bessel kernel, each order counts with all its k.
  std::size_t frequency_count() const;

  // Number must be complex if g or the transform is.
  template <class Number = double>
  Result<Number> apply(const Integrand& g) const;

  // The same from g's values at the nodes, of shape (components, nodes).
  void apply(std::span<const double> g, std::span<double> values, std::span<double> errors) const;
  void apply(std::span<const double> g, std::span<std::complex<double>> values,
             std::span<double> errors) const;
  void apply(std::span<const std::complex<double>> g, std::span<std::complex<double>> values,
             std::span<double> errors) const;

  // Of shape (frequencies, nodes): the values are this times those of g.
  template <class Number = double>
  std::vector<Number> matrix() const;

  // The conjugate transpose of matrix() times each row of values.
  template <class Number>
  std::vector<Number> adjoint(std::span<const Number> values) const;

  // A new plan that resolves g too.
  Plan refined(const Integrand& g) const { return refine_(g); }

 private:
  friend class Transform;
  friend class KernelTransform;
  using Refine = std::function<Plan(const Integrand&)>;

  Plan(std::shared_ptr<const detail::KernelPlan> impl, Refine refine)
      : impl_(std::move(impl)), refine_(std::move(refine)) {}

  std::shared_ptr<const detail::KernelPlan> impl_;
  Refine refine_;
};

}  // namespace trigquad
