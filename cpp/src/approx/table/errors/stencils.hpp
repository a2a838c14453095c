// The samples that a panel's local polynomial goes through.
#pragma once

#include <cstdint>

#include "approx/table/errors/loops.hpp"
#include "approx/table/grid.hpp"

namespace trigquad::detail::table {

// For a block of panels. It is large, and belongs on the heap.
class StencilBlock {
 public:
  // At most `block_panels` of the grid's interval.
  void choose(const Grid& grid, PanelRange panels);

  // `y` has a value for each sample of that grid.
  void fit(const double* y, bool is_fixed, bool wants_series, LocalPolynomials& result);

 private:
  void choose_for(const Grid& grid, std::size_t panel, std::size_t lane);

  Stencils stencils_{};
  std::uint32_t samples_[stencil_samples][block_panels]{};
  bool is_regular_ = false;  // each stencil is the one before, moved on by a sample
};

}  // namespace trigquad::detail::table
