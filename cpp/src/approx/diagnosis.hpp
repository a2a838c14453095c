// Why a tolerance was missed, and where: the largest part of the error gives the cause.
#pragma once

#include <span>

#include "approx/assembly.hpp"
#include "approx/audit/audit.hpp"
#include "approx/refine/mesh.hpp"

namespace trigquad::detail::approx {

Status diagnose(const Weight& weight, const Mesh& mesh, const Assembly& assembly,
                std::span<const End> ends, Disagreement disagreement, std::size_t component,
                bool is_spent);

// In a few words.
const char* describe(Cause cause);
bool has_place(Cause cause);

}  // namespace trigquad::detail::approx
