// A transform at fixed frequencies, as a linear map of a function's values at fixed nodes.
#pragma once

#include <span>

#include "approx/plan/fixed_nodes.hpp"

namespace trigquad::detail {

// Immutable; any number of threads may use one at once.
class KernelPlan {
 public:
  KernelPlan(approx::Problem problem, approx::Layout layout)
      : nodes_(std::move(problem), std::move(layout)) {}
  virtual ~KernelPlan() = default;

  const approx::FixedNodes& nodes() const { return nodes_; }
  // Of one component: a value for each frequency, or for each order and k.
  virtual std::size_t outputs() const = 0;
  virtual std::size_t parts(std::size_t of_function) const { return of_function; }

  // `values` has the shape (components, outputs, parts), and `errors` (components, outputs). It
  // throws std::invalid_argument if g is not finite at a node that carries weight.
  virtual void apply(View<const double> g, std::span<double> values, std::span<double> errors,
                     int workers) const = 0;

  // Of shape (outputs, nodes, parts(1)).
  virtual void matrix(std::span<double> result) const = 0;

  // The conjugate transpose. `values` must be complex if the matrix is, and the result is as it is.
  virtual void adjoint(View<const double> values, View<double> result, int workers) const = 0;

 protected:
  // It throws std::invalid_argument unless the arguments of apply() fit the plan.
  void check_sizes(View<const double> g, std::span<double> values, std::span<double> errors) const;

  approx::FixedNodes nodes_;
};

}  // namespace trigquad::detail
