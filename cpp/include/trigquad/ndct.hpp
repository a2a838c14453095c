// Cosine and sine series at arbitrary nodes, in O(n log n + M):
//
//   y[j] = Σ_{k<n} c[k] cos(k θ_j), or the same with sin.
//
// `eps`, from 1e-15 to 1e-2, limits the largest error relative to Σ|c[k]| (for an adjoint,
// Σ|y[j]|).
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "trigquad/types.hpp"

namespace trigquad {

inline constexpr std::size_t max_ndct_terms = (std::size_t{1} << 28) + 1;

// Immutable and cheap to copy; any number of threads may run one plan at once. It keeps no
// reference to the nodes. An input never overlaps an output.
class NdctPlan {
 public:
  NdctPlan(std::size_t terms, std::span<const double> nodes, double eps = 1e-13,
           AngleUnit unit = {}, int workers = 1);

  std::size_t terms() const;
  std::size_t node_count() const;

  void execute(Parity parity, std::span<const double> coefficients, std::span<double> values,
               const RunOptions& options = {}) const;

  // c[k] = Σ_j y[j] cos(k θ_j), or the same with sin. The weights apply to c.
  void adjoint(Parity parity, std::span<const double> values, std::span<double> coefficients,
               const RunOptions& options = {}) const;

 private:
  struct Impl;
  std::shared_ptr<const Impl> impl_;
};

// For nodes that are used once: as NdctPlan, but nothing is stored for each node.
void ndct(Parity parity, std::span<const double> coefficients, std::span<const double> nodes,
          std::span<double> values, double eps = 1e-13, AngleUnit unit = {},
          const RunOptions& options = {});

// The worst-case error of a forward transform at angles within [−2π, 2π], relative to Σ|c[k]|,
// with every rounding at its worst. `eps` itself allows only for the rounding seen in practice.
double ndct_error_bound(std::size_t terms, double eps);

}  // namespace trigquad
