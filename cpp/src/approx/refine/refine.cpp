#include "approx/refine/refine.hpp"

#include <algorithm>

namespace trigquad::detail::approx {
namespace {

// Past this many values of f in panels, only the very worst are split, and only for the tolerance.
constexpr std::size_t thrifty_after = 30'000;
// Polishing takes at most this many values of f, and as many again as were taken before.
constexpr std::size_t polishing_values = 4000;
constexpr double slack_of_guess = 64;

bool is_singular(const Mesh& mesh) { return mesh.fault() || !mesh.singularities().empty(); }

Refined meet_budget(const Store& store, const Problem& problem, Mesh& mesh, const Assembly& ends,
                    const RefineRequest& request) {
  for (const std::size_t before = store.size(); !is_singular(mesh);) {
    if (problem.weight.takes_f_as_smooth && mesh.has_narrow_panel()) return Refined::not_smooth;
    const bool thrifty = store.size() - before > thrifty_after;
    PerComponent budget_left;
    bool is_done = true;
    for (std::size_t c = 0; c < store.components(); ++c) {
      const auto [error, own_norm, reducible, is_random] = mesh.total(c);
      const double norm = own_norm + ends.norm(c);
      // What is unresolved may hold a part of ∫|f| that the nodes have missed.
      const double budget =
          (problem.has_guessed ? slack_of_guess : 1) *
          problem.error_budget(c, norm + std::min(error, std::max(norm, request.rough_norm[c])),
                               thrifty);
      const double fixed =
          ends.costs()[c] + (error < infinity ? std::max(error - reducible, 0.0) : 0);
      // If the budget is out of reach, go on while that still improves the best result.
      budget_left.push_back(fixed < 0.99 * budget ? budget - fixed : std::max(fixed, budget) / 4);
      is_done &= reducible <= budget_left.back();
    }
    if (is_done) return Refined::done;
    const std::vector<std::size_t> chosen = mesh.worst(budget_left, thrifty);
    if (chosen.empty()) return Refined::done;
    if (!request.expects_waves && mesh.has_unforeseen_waves(chosen))
      return Refined::unforeseen_waves;
    if ((thrifty && request.is_noisy) || !mesh.split(chosen, budget_left))
      return Refined::budget_spent;
  }
  return Refined::singularity;
}

void polish(const Store& store, Mesh& mesh, const RefineRequest& request) {
  if (std::ranges::count(request.polish, true) == 0) return;
  PerComponent budget;
  for (std::size_t c = 0; c < request.budget.size(); ++c)
    budget.push_back(request.polish[c] ? polished_share * request.budget[c] : infinity);
  const std::size_t limit = store.size() + polishing_values + std::min(store.size(), thrifty_after);
  while (!is_singular(mesh)) {
    const std::vector<std::size_t> chosen = mesh.worst(budget, false);
    if (chosen.empty() || store.size() + 2 * panel_terms * chosen.size() > limit) return;
    if (!mesh.split(chosen, budget)) return;
  }
}

}  // namespace

Refined refine(const Store& store, const Problem& problem, Mesh& mesh, const Assembly& ends,
               const RefineRequest& request) {
  const Refined refined = meet_budget(store, problem, mesh, ends, request);
  if (refined != Refined::done) return refined;
  polish(store, mesh, request);
  return is_singular(mesh) ? Refined::singularity : Refined::done;
}

}  // namespace trigquad::detail::approx
