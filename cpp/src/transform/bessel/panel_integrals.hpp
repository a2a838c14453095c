// The integrals of single short series, one k at a time. They have some seven digits, which is
// enough for the derivatives of a table's transform by its samples.
#pragma once

#include <span>

#include "base/piecewise.hpp"
#include "transform/bessel/function.hpp"

namespace trigquad::detail::bessel {

// Adds ∫p·x^power·K(kx) dx, with a row for each signal of the pieces.
void add_panel_integrals(const Piecewise& pieces, double power, const Kernel& kernel,
                         std::span<const double> k, View<double> sums);

}  // namespace trigquad::detail::bessel
