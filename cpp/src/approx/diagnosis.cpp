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

Status diagnose(const Weight& weight, const Mesh& mesh, const Assembly& assembly,
                std::span<const End> ends, Disagreement disagreement, std::size_t c,
                bool is_spent) {
  using State = Cell::State;
  const auto is_rounding = [&](const Cell& cell) {
    return cell.state == State::open && cell.shares[c].reducible == 0;
  };
  std::vector<Suspect> suspects{
      {{Cause::below_rounding},
       weight.targets ? among_cells(mesh, c, Cause::below_rounding, is_rounding).error
                      : 2 * rounding * mesh.total(c).norm},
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
    const double error = assembly.cost_of_end(index, c);
    if (end.cause == Cause::none) continue;
    suspects.push_back({end.blame(end.place(end.edge)), std::isnan(error) ? 0 : error});
  }
  return std::ranges::max(suspects, {}, &Suspect::error).status;
}

const char* describe(Cause cause) {
  switch (cause) {
    case Cause::none:
      return "nothing failed";
    case Cause::not_finite:
      return "f is not finite";
    case Cause::too_few_probes:
      return "max_evaluations is too few even to scan f";
    case Cause::all_zero:
      return "f is zero at every probe";
    case Cause::norm_overflows:
      return "the integral of |f| overflows";
    case Cause::many_singularities:
      return "f has many singularities; give them as breakpoints";
    case Cause::diverges_at_point:
      return "the integral diverges";
    case Cause::simple_pole:
      return "f has a simple pole; regularize gives the principal value";
    case Cause::tail_does_not_fall:
      return "f does not fall to zero; regularize gives Abel's limit";
    case Cause::tail_overflows:
      return "the integral diverges, and f overflows";
    case Cause::tail_unknown:
      return "the tail of f is neither small, nor smooth, nor a few steady waves, nor one chirp";
    case Cause::round_off:
      return "f loses its digits, and no expansion fits it closely enough before that";
    case Cause::untrusted:
      return "no expansion fits f closely enough to leave its trusted range";
    case Cause::budget_spent:
      return "max_evaluations is spent, and f is still unresolved";
    case Cause::noise:
      return "f is noisy";
    case Cause::too_narrow:
      return "f changes too fast for the spacing of doubles";
    case Cause::jumps:
      return "f has jumps that doubles cannot place closely enough";
    case Cause::singular_end:
      return "no expansion fits f closely enough at its singularity";
    case Cause::slow_tail:
      return "f decays too slowly";
    case Cause::below_rounding:
      return "the tolerance is below rounding";
    case Cause::endless_oscillation:
      return "f oscillates without end, about a mean that is not smooth";
    case Cause::unexplained_values:
      return "f departs from the model of its end, by more than round-off";
    case Cause::mixed_waves:
      return "the tail of f is more than the one chirp that a window fades out";
    case Cause::long_tail:
      return "f has more waves or kinks than max_evaluations can follow";
    case Cause::resonance:
      return "the tail of f resonates with the kernel, or its integral diverges there";
    case Cause::not_causal:
      return "the original does not vanish before it begins, so F is singular right of the "
             "abscissa";
  }
  return "unknown cause";
}

bool has_place(Cause cause) {
  constexpr Cause placeless[] = {Cause::too_few_probes, Cause::all_zero,
                                 Cause::norm_overflows, Cause::jumps,
                                 Cause::below_rounding, Cause::resonance};
  return std::ranges::count(placeless, cause) == 0;
}

}  // namespace trigquad::detail::approx
