// The lengths by which the error of a piece counts in an integral.
#pragma once

#include "trigquad/series.hpp"

namespace trigquad::detail {

// The integral of a piece's power over it, which may be infinite.
double integral_of_factor(const chebyshev::Piece& piece);

// ∫|h − p| over a terminal piece of the series, if h is integrable there.
double error_beyond(const chebyshev::Series& series, const chebyshev::Piece& terminal);

}  // namespace trigquad::detail
