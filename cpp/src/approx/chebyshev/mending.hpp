// Values on a grid that are not quite those of the function at its nodes, and how they are mended.
// All values have the shape (batch.outer, nodes, batch.inner).
#pragma once

#include <span>
#include <vector>

#include "approx/chebyshev/request.hpp"

namespace trigquad::detail::series {

// One of these points, unless they are few, and h is NaN at them and finite close beside them.
std::optional<double> fault_among_holes(Store& store, const Piece& shape,
                                        std::span<const double> holes);

// Whether |h| is far larger close beside a checked hole than `scale`, as at a pole.
bool is_pole(Store& store, const Piece& shape, double hole, double scale);

// Gives the holes the values that make the last quarter of the series least.
void fill_holes(std::vector<double>& values, Batch batch, std::span<const std::size_t> holes);

// Near the breakpoint of a logarithmic piece, the doubles are far from the nodes. This moves the
// values from where they were `sampled` to the nodes, by local interpolation.
void move_to_nodes(std::vector<double>& values, Batch batch, std::span<const double> sampled,
                   std::span<const double> nodes);

}  // namespace trigquad::detail::series
