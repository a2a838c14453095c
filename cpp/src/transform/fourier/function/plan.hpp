// The plan of a Fourier transform.
#pragma once

#include <span>
#include <vector>

#include "transform/fourier/function/solve.hpp"
#include "transform/plan.hpp"

namespace trigquad::detail {

class FunctionPlan final : public KernelPlan {
 public:
  FunctionPlan(Kind kind, approx::Problem problem, approx::Layout layout, Frequencies frequencies);

  Kind kind() const { return kind_; }
  Frequencies frequencies() const { return {frequencies_, angular_}; }
  std::size_t outputs() const override { return frequencies_.size(); }
  std::size_t parts(std::size_t of_function) const override {
    return kind_ == Kind::fourier ? 2 : of_function;
  }

  void apply(View<const double> g, std::span<double> values, std::span<double> errors,
             int workers) const override;
  void matrix(std::span<double> result) const override;
  void adjoint(View<const double> values, View<double> result, int workers) const override;

  // The transform of g on a layout that serves this plan's functions too.
  Solution refined(approx::Function g) const;

 private:
  void apply_by_moments(const approx::Known& g, View<double> values,
                        std::span<double> errors) const;

  Kind kind_;
  std::vector<double> frequencies_;
  bool angular_;
  // For few frequencies: each Legendre polynomial's integrals, of shape (2, frequencies, terms).
  std::vector<double> moments_;
};

}  // namespace trigquad::detail
