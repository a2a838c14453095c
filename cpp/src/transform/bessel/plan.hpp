// The plan of a Bessel transform.
#pragma once

#include <span>
#include <vector>

#include "transform/bessel/solve.hpp"
#include "transform/plan.hpp"

namespace trigquad::detail::bessel {

class Plan final : public KernelPlan {
 public:
  // Of the state, it reads the problem and the layout, which has panels.
  Plan(Orders orders, const ModelState& state, std::span<const double> k);

  std::span<const double> k() const { return k_; }
  std::size_t outputs() const override { return orders_.values.size() * k_.size(); }

  void apply(View<const double> g, std::span<double> values, std::span<double> errors,
             int workers) const override;
  void matrix(std::span<double> result) const override;
  void adjoint(View<const double> values, View<double> result, int workers) const override;

  // The transform of g on a layout that serves this plan's functions too.
  ModelSolution refined(approx::Function g) const;

 private:
  // Calls use(output, node, weight). A node may have several weights for one output, which add up.
  template <class Use>
  void for_each_weight(int workers, const Use& use) const;

  Orders orders_;
  std::vector<double> k_;
  Shelf<Matrix> matrix_;
};

}  // namespace trigquad::detail::bessel
