// The error of a law, from how far its rivals are from it.
#pragma once

#include "approx/end.hpp"

namespace trigquad::detail::approx {

// Adds the doubt of a law that stands in for f from the end's edge on.
void add_doubt(const FittedLaw& fitted, const End& end, ErrorCurve& curve);

// The part of that doubt, at one distance, which does not rest on a measure of f's noise.
double doubt_at(const FittedLaw& fitted, double distance);

// That doubt over what is allowed, to choose among laws. A score below 1 asks for more than the
// verdict does: for a small error at frequencies far below the scale of f, and at a resonance that
// does not diverge. Any law that passes the verdict scores better than any that does not.
double score(const FittedLaw& fitted, End end, double allowed);

// Whether a tail's law is transformed as it is, and not put on panels first.
bool reaches_infinity(const Law& law, const End& end);

// Whether ∫|term| converges at the law's end, with this power of the distance as a factor.
bool converges(const Law& law, const Term& term, int moment = 0);

// The frequency up to which the sine transform of a singular head is asked to meet the tolerance.
double highest_judged_frequency(const End& end);

}  // namespace trigquad::detail::approx
