// How large the integral may be at each target, from the samples alone.
#pragma once

#include "approx/scan/scan.hpp"

namespace trigquad::detail::approx {

// Gives the targets tolerances of their own, unless one for all is well above rounding. Where none
// are known, those of a pointwise problem are a guess. None is left far below rounding.
void set_target_tolerances(const Scan& scan, Problem& problem);

}  // namespace trigquad::detail::approx
