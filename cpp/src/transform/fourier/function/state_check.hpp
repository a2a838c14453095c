// Checks the state of a Fourier transform, as model/check.hpp does a model.
#pragma once

#include "transform/fourier/function/transform.hpp"

namespace trigquad::detail {

void check_state(const TransformState& state);

}  // namespace trigquad::detail
