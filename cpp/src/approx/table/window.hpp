// Windows that have a formula.
#pragma once

#include <span>

#include "trigquad/sample_types.hpp"

namespace trigquad::detail::table {

// The window rises from the lower end of the range, is 1 in its middle, and falls to its upper end.
// Beyond those, its formula goes on.
void window_factors(SampleWindow window, Range range, std::span<const double> x,
                    std::span<double> factors);

}  // namespace trigquad::detail::table
