// Where the work on an interval starts: the first pieces, and what lies beyond them at its ends.
#pragma once

#include <vector>

#include "approx/chebyshev/budget.hpp"
#include "approx/chebyshev/expanded_ends.hpp"

namespace trigquad::detail::series {

struct Outline {
  std::vector<Piece> shapes;     // finite, and yet to be fitted
  std::vector<Piece> constants;  // infinite, and finished
  std::vector<End> expanded;     // their edges are where the shapes end
  std::vector<double> probes;
  Spread spread = {};
  std::vector<int> hard_tails = {};  // the signs of those that do not settle while h is valid
  Status failure = {};               // if there is one, only those are of use
};

// A tail gets a straight piece over most of ∫|h|, a logarithmic one if h falls slowly from there,
// and then a constant, unless it is among the `expanded` ends. No piece spans one of the
// `breakpoints`.
Outline outline(Store& scouts, const Request& request, std::span<const double> breakpoints,
                std::vector<End> expanded);

}  // namespace trigquad::detail::series
