// What becomes of a piece that its finest grid does not resolve.
#pragma once

#include <span>
#include <vector>

#include "approx/chebyshev/singular_ends.hpp"
#include "approx/chebyshev/trial.hpp"
#include "approx/refine/breaks.hpp"

namespace trigquad::detail::series {

// Around the worst check point, if it is a number, and the highest peaks of the roughness.
std::vector<Site> sites_of(const Trial& trial, const Known& known, double worst_check_point);

// Whether a sliver near the roughest point is as rough as its surroundings.
bool is_noisy(Store& store, const Trial& trial);

// The parts of a shape, cut at points that ascend.
std::vector<Piece> cut_at(const Piece& shape, std::span<const double> points);

// In two. `trouble` is where the shape is roughest, or NaN.
std::vector<Piece> halves(const Piece& shape, double trouble);

// A straight piece within `reach` of the breakpoint, and a logarithmic one from there to the other
// end.
std::vector<Piece> towards(const SingularEnd& end, double reach);

// A line through the ends of a shape that is too narrow for a grid. Only the last piece of all
// includes its upper end. There is none if h is not finite there.
std::optional<Piece> line_on(Store& store, const Piece& shape, bool is_last, bool is_derived);

}  // namespace trigquad::detail::series
