// The last stage: every finite value that f has returned is compared with what stands in for f.
//
// A value agrees with it, or lies where round-off is shown, or else adds its disagreement, times
// the width that it stands for, to the error. The audit believes nothing that the earlier stages
// concluded about f, so a mistake of theirs costs a refusal and not a wrong number.
#pragma once

#include <span>
#include <vector>

#include "approx/ends/end.hpp"
#include "approx/refine/panel.hpp"

namespace trigquad::detail::approx {

// What the audit adds to the error of a component, and the cause and place of most of it.
struct Disagreement {
  double error = 0;
  Status status = {};
};

// `scale` is the least of f. An error below `negligible` is added as it is, with no search for
// round-off.
std::vector<Disagreement> audit(Store& store, const Problem& problem,
                                std::span<const Panel* const> mesh, std::span<const End> ends,
                                double scale, const PerComponent& negligible);

}  // namespace trigquad::detail::approx
