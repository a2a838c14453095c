// The transform at fixed frequencies, as a linear map of a function's values at fixed nodes.
#pragma once

#include <span>
#include <vector>

#include "approx/plan/fixed_nodes.hpp"
#include "transform/fourier/function/solve.hpp"

namespace trigquad::detail {

// Immutable; any number of threads may use one at once.
class FunctionPlan {
 public:
  FunctionPlan(Kind kind, approx::Problem problem, approx::Layout layout, Frequencies frequencies);

  Kind kind() const { return kind_; }
  const approx::FixedNodes& nodes() const { return nodes_; }
  Frequencies frequencies() const { return {frequencies_, angular_}; }
  std::size_t parts(std::size_t of_function) const {
    return kind_ == Kind::fourier ? 2 : of_function;
  }

  // `values` has the shape (components, frequencies, parts), and `errors` (components,
  // frequencies). It throws std::invalid_argument if g is not finite at a node that carries weight.
  void apply(View<const double> g, std::span<double> values, std::span<double> errors,
             int workers) const;

  // Of shape (frequencies, nodes, parts(1)).
  void matrix(std::span<double> result) const;

  // The conjugate transpose. `values` must be complex for Kind::fourier, and the result is as it
  // is.
  void adjoint(View<const double> values, View<double> result, int workers) const;

  // The transform of g on a layout that serves this plan's functions too.
  Solution refined(approx::Function g) const;

 private:
  void apply_by_moments(const approx::Known& g, View<double> values,
                        std::span<double> errors) const;

  Kind kind_;
  approx::FixedNodes nodes_;
  std::vector<double> frequencies_;
  bool angular_;
  // For few frequencies: each Legendre polynomial's integrals, of shape (2, frequencies, terms).
  std::vector<double> moments_;
};

}  // namespace trigquad::detail
