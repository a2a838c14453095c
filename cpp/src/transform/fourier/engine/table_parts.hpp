// A table's panels as one band sees them: Gauss nodes for the narrow ones, and ends for the wide.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/legendre.hpp"
#include "base/memory.hpp"
#include "transform/fourier/engine/table.hpp"

namespace trigquad::detail {

// A narrow panel takes one short Gauss rule, or the longest on each of up to this many pieces.
inline constexpr std::size_t max_gauss_pieces = 8;

// On [−1, 1].
struct PanelRule {
  std::size_t size = 0;
  double reach[max_table_terms + 1] = {};  // the largest ω·(half width), by the number of terms
  std::vector<double> nodes;
  std::vector<double> masses[max_table_terms];  // the weights, times P_k at the nodes
};

class TableParts {
 public:
  // The frequencies are not negative.
  TableParts(const Piecewise& table, Frequencies frequencies);

  double lowest_omega() const { return lowest_omega_; }
  bool is_wide(std::size_t panel) const { return rule_of_[panel] == 0; }
  bool has_wide() const { return has_wide_; }

  // Calls use(panels, their nodes in ascending order) until all narrow panels have had their turn.
  template <class Use>
  void for_each_batch_of_nodes(const Use& use) const {
    for (PanelRange batch; batch.end < table_.size();) {
      batch.begin = batch.end;
      std::size_t total = 0;
      while (batch.end < table_.size() && total < nodes_per_batch_) {
        total += rules_[rule_of_[batch.end++]].size;
      }
      if (total > 0) use(batch, nodes(batch, total).span());
    }
  }

  // Calls use(panel, number of its first node, its rule).
  template <class Use>
  void for_each_narrow(PanelRange batch, const Use& use) const {
    for (std::size_t panel = batch.begin, node = 0; panel < batch.end; ++panel) {
      const PanelRule& rule = rules_[rule_of_[panel]];
      if (rule.size > 0) use(panel, node, rule);
      node += rule.size;
    }
  }

  // The factors that take a wide panel's coefficients to its derivative of this order at the upper
  // end, over lowest_omega^order. At the lower end they have the signs (−1)^(k + order).
  void derivative_factors(std::size_t panel, std::size_t order, double* factors) const {
    const double ratio = 1 / (lowest_omega_ * table_.half_width(panel));
    double power = 1;
    for (std::size_t m = 0; m < order; ++m) power *= ratio;
    for (std::size_t k = 0; k < max_table_terms; ++k)
      factors[k] = power * derivatives_.rows[k][order];
  }

 private:
  Buffer<double> nodes(PanelRange batch, std::size_t total) const;

  const Piecewise& table_;
  const PanelMatrix& derivatives_ = legendre_tables().to_derivatives;
  double lowest_omega_;
  bool has_wide_ = false;
  std::size_t nodes_per_batch_;
  const std::vector<PanelRule>& rules_;  // by size; the first is empty, for wide panels
  std::vector<std::uint8_t> rule_of_;
};

}  // namespace trigquad::detail
