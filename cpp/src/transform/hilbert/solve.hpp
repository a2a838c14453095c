// From a function to its Hilbert transform, and the verdict on that.
#pragma once

#include "transform/hilbert/transform.hpp"

namespace trigquad::detail::hilbert {

// The interval is by default the whole line, or with a symmetry (0, ∞).
ModelSolution solve(Symmetry symmetry, approx::Function f, TransformOptions options);

}  // namespace trigquad::detail::hilbert
