// The error of an expansion, from how far the alternative fits are from it.
#pragma once

#include "approx/ends/end.hpp"

namespace trigquad::detail::approx {

// Adds the error of an expansion that stands in for f from the end's edge on, and returns its cost.
double add_error_of(const FittedExpansion& fitted, const End& end, const Weight& weight,
                    EndErrors& errors);

// That cost, if the edge were where the expansion begins to hold.
double cost_of(const FittedExpansion& fitted, const End& end, const Weight& weight);

// The part of that error, at one distance, which does not rest on a measure of f's noise.
double error_at(const FittedExpansion& fitted, double distance);

// To choose among expansions.
Rating rate(const FittedExpansion& fitted, const End& end, const Weight& weight, double budget);

// Whether a tail's expansion is integrated as it is, and not put on panels first.
bool reaches_infinity(const Expansion& expansion, const End& end);

// Whether ∫|term| converges at the expansion's end, with this power of the distance as a factor.
bool converges(const Expansion& expansion, const Term& term, double moment = 0);

}  // namespace trigquad::detail::approx
