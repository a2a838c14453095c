// From a function to its Bessel transform, and the verdict on that.
#pragma once

#include "transform/bessel/transform.hpp"

namespace trigquad::detail::bessel {

// The interval is by default (0, ∞), and the frequencies are the k.
ModelSolution solve(Orders orders, approx::Function f, TransformOptions options);

}  // namespace trigquad::detail::bessel
