// Why a tolerance was missed, and where: the largest part of the error gives the cause.
#pragma once

#include <span>

#include "approx/audit/audit.hpp"
#include "approx/mesh.hpp"

namespace trigquad::detail::approx {

Status diagnose(const Mesh& mesh, const Assembly& assembly, std::span<const End> ends,
                Disagreement disagreement, std::size_t component, bool is_spent);

}  // namespace trigquad::detail::approx
