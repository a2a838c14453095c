// A continuous function of lines or cubics, given by its values and second derivatives at the
// edges.
#pragma once

#include <span>

#include "base/piecewise.hpp"
#include "base/view.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

struct Edges {
  double origin;
  std::span<const double> offsets;  // from the origin; at least two, and they ascend
};

// Without curvatures the panels hold lines.
Piecewise interpolant(Edges edges, View<const double> values, View<const double> curvatures);

// The transpose of the interpolant's transform: adds the derivatives of a weighted sum of integrals
// by each value and curvature. An empty view is left out.
void add_interpolant_adjoint(Edges edges, Frequencies frequencies, View<const double> by_cosine,
                             View<const double> by_sine, View<double> by_value,
                             View<double> by_curvature, int workers);

// Adds the derivative of each integral, across, by the value at each edge, down; and below those
// rows the derivatives by the curvatures. An empty view is left out, and none is interleaved.
void add_edge_weights(Edges edges, Frequencies frequencies, View<double> cosines,
                      View<double> sines, int workers);

}  // namespace trigquad::detail
