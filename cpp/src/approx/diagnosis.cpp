#include "approx/diagnosis.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

struct Suspect {
  Status status;
  double error = 0;
};

// The error of the cells that `counts` picks, at the place of the worst.
template <class Predicate>
Suspect among_cells(const Mesh& mesh, std::size_t c, Cause cause, const Predicate& counts) {
  Suspect suspect{{cause}};
  double worst = 0;
  for (const Cell& cell : mesh.cells()) {
    if (!counts(cell)) continue;
    suspect.error += cell.shares[c].error;
    if (cell.shares[c].error > worst)
      worst = cell.shares[c].error, suspect.status.place = cell.panel.middle();
  }
  return suspect;
}

}  // namespace

Status diagnose(const Mesh& mesh, const Assembly& assembly, std::span<const End> ends,
                Disagreement disagreement, std::size_t c, bool is_spent) {
  using State = Cell::State;
  std::vector<Suspect> suspects{
      {{Cause::below_rounding}, 2 * rounding * mesh.total(c).mass},
      {disagreement.status, disagreement.error},
      {{Cause::jumps}, mesh.blur()[c]},
      among_cells(mesh, c, Cause::budget_spent,
                  [&](const Cell& cell) { return is_spent && cell.shares[c].reducible > 0; }),
      among_cells(mesh, c, Cause::noise,
                  [](const Cell& cell) { return cell.state == State::noisy; }),
      among_cells(mesh, c, Cause::too_narrow,
                  [](const Cell& cell) { return cell.state == State::too_narrow; })};
  for (std::size_t index = 0; index < ends.size(); ++index) {
    const End& end = ends[index];
    const double error = assembly.judged_error(index, c);
    suspects.push_back({end.failure(end.place(end.edge)), std::isnan(error) ? 0 : error});
  }
  return std::ranges::max(suspects, {}, &Suspect::error).status;
}

}  // namespace trigquad::detail::approx
