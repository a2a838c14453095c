// Bromwich's integral is 0 before f begins, unless F is singular right of the line. A pole p there
// adds a term exp(pt) to the times before its own delay, and lacks in those after it.
#pragma once

#include "transform/laplace/transform.hpp"

namespace trigquad::detail::laplace {

// It looks before 0 on the scales of the times, and before the onset. A window hides `blur` of
// each. The status has the largest value that passes its error.
Status check_causality(const Line& line, Range times, double onset, double blur);

}  // namespace trigquad::detail::laplace
