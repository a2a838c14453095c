// The fourth stage: splits panels until their errors fit in what the ends leave of the budget.
#pragma once

#include "approx/assembly.hpp"
#include "approx/refine/mesh.hpp"

namespace trigquad::detail::approx {

// Why refinement has stopped.
enum class Refined {
  done,              // the errors fit, or no split would lower them
  budget_spent,      // of values of f
  singularity,       // the mesh has found one, or a value that is not finite
  unforeseen_waves,  // in a tail that was taken to be smooth
  not_smooth         // f was taken to be, but needs a narrow panel
};

struct RefineRequest {
  const PerComponent &rough_norm, &budget;  // as the scan has them
  const std::vector<bool>& polish;          // the components to resolve to rounding
  bool expects_waves;
  bool is_noisy;  // so that f has jumps without end
};

Refined refine(const Store& store, const Problem& problem, Mesh& mesh, const Assembly& ends,
               const RefineRequest& request);

}  // namespace trigquad::detail::approx
