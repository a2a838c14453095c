// The SIMD loop that puts a polynomial through the samples around each panel of a block.
#pragma once

#include <cstddef>

namespace trigquad::detail::table {

inline constexpr std::size_t block_panels = 128;
// The polynomial takes up to eight samples, and the next two tell its error.
inline constexpr std::size_t polynomial_samples = 8, stencil_samples = polynomial_samples + 2;

// For each panel, across: its own two samples, and then ever further neighbours. The nodes are in a
// variable that runs from −1 to 1 over the panel. Lanes past `panels` are read, and must be set.
struct Stencils {
  alignas(64) double nodes[stencil_samples][block_panels];
  alignas(64) double values[stencil_samples][block_panels];
  std::size_t panels, samples;
};

struct LocalPolynomials {
  alignas(64) double series[polynomial_samples][block_panels];  // Legendre's
  // The size of the next two terms of Newton's formula.
  alignas(64) double error[block_panels];
  // The step within the panel that would explain the divided differences: the least over their
  // orders. See Archibald, Gelb and Yoon, SIAM J. Numer. Anal. 43 (2005).
  alignas(64) double step[block_panels];
  // That step from the highest orders, over that from two orders lower. A true step has 1.
  alignas(64) double persistence[block_panels];
};

struct StencilLoops {
  // Each takes eight samples if `is_fixed`, and otherwise the 2, 4, 6 or 8 with the least error.
  void (*fit)(const Stencils& stencils, bool is_fixed, bool wants_series, LocalPolynomials& result);
};

}  // namespace trigquad::detail::table
