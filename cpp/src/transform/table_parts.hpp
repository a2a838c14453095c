// A table's panels as one band sees them: Gauss nodes for the narrow ones, and ends for the wide.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/legendre.hpp"
#include "base/memory.hpp"
#include "transform/table.hpp"

namespace trigquad::detail {

class TableParts {
 public:
  // The frequencies are not negative.
  TableParts(const Piecewise& table, Frequencies frequencies);

  double lowest_omega() const { return lowest_omega_; }
  bool is_wide(std::size_t panel) const { return node_counts_[panel] == 0; }
  bool has_wide() const { return has_wide_; }

  // Calls use(panels, their nodes in ascending order) until all narrow panels have had their turn.
  template <class Use>
  void for_each_batch_of_nodes(const Use& use) const {
    for (PanelRange batch; batch.end < table_.size();) {
      batch.begin = batch.end;
      std::size_t total = 0;
      while (batch.end < table_.size() && total < nodes_per_batch_) {
        total += node_counts_[batch.end++];
      }
      if (total > 0) use(batch, nodes(batch, total).span());
    }
  }

  // Calls use(panel, number of its first node, number of nodes, masses), where masses[k][j] is the
  // weight of the node j on [−1, 1] times P_k there.
  template <class Use>
  void for_each_narrow(PanelRange batch, const Use& use) const {
    for (std::size_t panel = batch.begin, node = 0; panel < batch.end; ++panel) {
      const std::size_t count = node_counts_[panel];
      if (count > 0) use(panel, node, count, masses_[count]);
      node += count;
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
  std::vector<std::uint8_t> node_counts_;
  double masses_[max_short_gauss_nodes + 1][max_table_terms][max_short_gauss_nodes];
};

}  // namespace trigquad::detail
