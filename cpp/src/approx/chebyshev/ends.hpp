// The shapes of the pieces at an infinite end, and at a singular one.
#pragma once

#include <span>
#include <vector>

#include "approx/chebyshev/allowance.hpp"

namespace trigquad::detail::expansion {

// Where the work on an interval starts.
struct Outline {
  std::vector<Piece> shapes;     // finite, and yet to be fitted
  std::vector<Piece> constants;  // infinite, and finished
  std::vector<double> probes;
  Spread spread;
};

// Scouts any infinite end along a ray. It gets a straight piece over the mass, a logarithmic one if
// h falls slowly from there, and a constant. The scouts have a store of their own: near 0 and far
// out, a formula's values may be unfit to bear witness.
Outline outline(Store& scouts, const Request& request);

struct SingularEnd {
  double knot, other;  // the ends of the piece
  double negligible;
};

// For each, the distance from the knot within which h is straight enough for an ordinary piece.
// Throws Hopeless if h is unbounded there.
std::vector<double> straight_reaches(Store& store, std::span<const SingularEnd> ends,
                                     bool is_derived);

// A piece of fewer doubles than this has no grid.
bool is_too_narrow(double lower, double upper);

}  // namespace trigquad::detail::expansion
