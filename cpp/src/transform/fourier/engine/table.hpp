// Fourier integrals of many polynomials of low degree on any panels, as sums over scattered points.
//
// Integration by parts leaves only the jumps of the derivatives at the edges, over powers of ω.
// That is exact, but it cancels on a panel of width h like (ωh)⁻⁴. Gauss's rule is stable, but
// needs more nodes as ωh grows. On a log-spaced grid both occur at every frequency. So in each band
// the wide panels give their jumps and the narrow ones their Gauss nodes, as in Filon's method, and
// the type-3 transform sums them. Unlike a smooth function, a table is rough at every edge.
#pragma once

#include "base/piecewise.hpp"
#include "base/view.hpp"
#include "transform/fourier/engine/bands.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

inline constexpr std::size_t max_table_terms = 8;

// Fewer panels are quicker one by one.
inline bool is_long_table(const Piecewise& function) {
  return function.terms <= max_table_terms && function.size() > 12;
}

struct WidthRange {
  explicit WidthRange(const Piecewise& function);

  double narrowest_half, mean_half, widest_half;
};

// The band that ends with this octave.
OctaveBand table_band(const WidthRange& widths, int octave);

// Adds the integrals, without the phase of the origin, at non-negative frequencies of one band. An
// empty view is left out, and none is interleaved.
void add_table_band(const Piecewise& table, Frequencies frequencies, View<double> cosines,
                    View<double> sines, int workers);

}  // namespace trigquad::detail
