// What a smooth kernel needs of a model on one stretch: its integrals against Chebyshev's
// polynomials there.
#pragma once

#include <span>
#include <vector>

#include "base/legendre.hpp"
#include "model/model.hpp"

namespace trigquad::detail {

// Those of the first kind, ascending.
std::vector<double> chebyshev_nodes(Range range, std::size_t count);

// The panels that overlap a range of x.
PanelRange panels_in(const Piecewise& series, Range x);

// The part of a panel within a range of x. Like the panel's edges, it counts from the origin.
Range part_in(const Piecewise& series, std::size_t panel, Range x);

// One signal at the nodes of a rule, on a part of a panel.
void values_on(const Piecewise& series, std::size_t panel, std::size_t signal, Range part,
               const GaussRule& rule, double* values);

// The same at one x, which counts from the origin, for series of panel_terms terms.
double value_at(const Piecewise& series, std::size_t panel, std::size_t signal, double x);

// At least the modulus of a signal on a panel.
double height_of(const Piecewise& series, std::size_t panel, std::size_t signal);

// The amplitudes of a fit may need all their terms, which leaves none for a kernel beside them. On
// one of so many parts of their panel they have terms to spare.
inline constexpr int parts_of_wave_panel = 8;

// Masses at the nodes that stand in for each signal of f under a smooth kernel. With a wave they
// come from Filon's rule, which has the nodes of gauss_rule(0).
void masses_on(const model::Pieces& pieces, std::size_t panel, Range part, const GaussRule& rule,
               View<double> masses);

// Adds ∫f·T_n(t) dx over the range, on which t goes from −1 to 1. The moments have the shape
// (signals of f, terms).
void add_moments(const model::Pieces& pieces, Range x, std::size_t terms,
                 std::span<double> moments);

// Appends a panel with the same first moments as the plain pieces have on a range. It stands in for
// them under any kernel that a panel's series can follow there.
void append_projection(const model::Pieces& pieces, Range x, Piecewise& result);

// The tails of one sign, on panels that cover what lies of them in a finite range of x. The panels
// are the same for any range. There are no errors.
std::vector<model::Pieces> tabulated_tails(const model::Model& model, int sign, Range x);

}  // namespace trigquad::detail
