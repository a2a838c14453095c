// Where h is unbounded, falls too slowly or loses its digits, the transforms' expansion of that end
// stands in for it. The expansion is put on logarithmic pieces, with its leading power as a factor.
#pragma once

#include <vector>

#include "approx/chebyshev/request.hpp"
#include "approx/ends/end.hpp"

namespace trigquad::detail::series {

// Towards 0, an expansion is checked at distances this ratio apart.
inline constexpr double check_ratio = 256;

// The ends at which the values of h have proved not to be enough.
struct HardEnds {
  std::vector<double> breakpoints = {};
  std::vector<int> tails = {};  // their signs
};

// For the scan and the end model, between these breakpoints and in the largest norm.
Problem problem_on(std::vector<double> breakpoints);

// Those that an expansion fits. There are none at all if h is not finite amid its features.
std::optional<std::vector<End>> expand_ends(Store& scouts, const Request& request,
                                            const HardEnds& hard);

// The power of the distance that the largest term follows towards the end.
double leading_exponent(const End& end);

// Ascending, from the end's edge on. Every scout's value there counts in their errors.
std::vector<Piece> pieces_of(const End& end, const Known& scouts, Batch batch, bool is_pointwise);

}  // namespace trigquad::detail::series
