// Whether a transform meets its tolerance where the driver cannot tell.
#pragma once

#include <ostream>
#include <span>
#include <vector>

#include "transform/fourier/function/transform.hpp"
#include "transform/rounds.hpp"

namespace trigquad::detail {

// For all frequencies. The error under a chirp's window shows only at each of them. It must meet
// the tolerance everywhere, but at the frequencies of the chirp beyond the window.
Status status_of_windows(const Summands& made, std::span<const approx::End> ends,
                         const model::PerComponent& tolerances, std::ostream* trace);

// At the targets of its problem.
TargetCheck check_targets(Kind kind, const FunctionTransform& transform);

}  // namespace trigquad::detail
