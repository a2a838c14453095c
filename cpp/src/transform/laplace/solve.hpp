// From F(s) to its inverse, and the verdict on that. For a range of times:
//
// 1. Take the line on which exp(ct) has grown only a little by the last time, and ask the driver
//    for the Fourier transform along it at those times.
// 2. The same integral is 0 before f begins, unless F is singular right of the line.
// 3. If a time is missed, the earlier times get a line of their own, further right. So does a steep
//    f, whose integral cancels.
// 4. If the driver finds no model of F's tail, as with the endless harmonics of a periodic f, fade
//    F out by ever longer windows. That smooths f ever less, and the last band tells the error.
#pragma once

#include "transform/laplace/image.hpp"
#include "transform/laplace/transform.hpp"
#include "trigquad/laplace.hpp"

namespace trigquad::detail::laplace {

// A place in its status is an ω, on the line through `c`.
struct Solution : ModelSolution {
  double c = 0;
};

Solution solve(Image F, std::span<const double> t, const LaplaceOptions& options);

}  // namespace trigquad::detail::laplace
