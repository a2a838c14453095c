// Checks a state that comes from outside the core, as from a pickle, before anything uses it.
#pragma once

#include <string_view>

#include "transform/fourier/function/transform.hpp"

namespace trigquad::detail {

// Throws std::invalid_argument, with the name of the field and its problem, unless `holds`.
void require_field(bool holds, std::string_view name, const char* problem);

// Throws so unless the sizes, indices and orderings are those that a transform and a plan rely on.
// A wrong number that breaks none of them, such as a coefficient, goes unseen.
void check_state(const TransformState& state);
void check_model(const model::Model& model);
// For a kernel that has only x > 0.
void check_half_line(const model::Model& model);

}  // namespace trigquad::detail
