#include "approx/trace.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <string>

#include "approx/diagnosis.hpp"

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;

// Of many components or places, a line shows so many.
constexpr std::size_t most_shown = 8;

template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  stream << std::setprecision(3);
  (stream << ... << parts);
  return stream.str();
}

std::string exactly(double x) { return text(std::setprecision(12), x); }

template <class Items, class Word>
std::string listed(const Items& items, const Word& word) {
  std::string all;
  for (std::size_t j = 0; j < std::min(items.size(), most_shown); ++j)
    all += text(j > 0 ? ", " : "", word(items[j]));
  return all + (items.size() > most_shown ? ", ..." : "");
}

std::string listed(const PerComponent& numbers) { return listed(numbers, std::identity{}); }

std::string name_of(bool outward, double breakpoint, int sign) {
  return text(outward ? "tail " : "head ", sign > 0 ? "right" : "left", " of ",
              exactly(breakpoint));
}

const char* name_of(Beyond beyond) {
  constexpr const char* names[] = {"open",  "truncated", "faded",
                                   "chirp", "expansion", "drifting power"};
  return names[int(beyond)];
}

const char* name_of(Limit::Reason reason) {
  constexpr const char* names[] = {"",
                                   "it is not trusted",
                                   "it is not finite",
                                   "it drops to a false 0",
                                   "it loses its digits to round-off",
                                   "it oscillates without end",
                                   "the kernel does not need it"};
  return names[int(reason)];
}

std::string terms_of(const std::optional<FittedExpansion>& fitted) {
  if (!fitted) return "0";
  return listed(fitted->expansion.terms, [&](const Term& term) {
    return text("d^", fitted->expansion.leading_exponent(term),
                term.logs > 0 ? text(" log^", term.logs) : "",
                term.wavenumber != 0 ? text(" with wavenumber ", term.wavenumber) : "",
                term.damping != 0 ? text(" with damping ", term.damping) : "");
  });
}

std::string described(Status status) {
  return text(describe(status.cause),
              has_place(status.cause) ? text(" at x = ", status.place) : "");
}

}  // namespace

template <class... Parts>
void Trace::line(const char* stage, const Parts&... parts) const {
  *stream_ << text(std::left, std::setw(10), stage, parts...) << '\n';
}

void Trace::validity(std::span<const Side> sides) const {
  if (!stream_) return;
  bool is_limited = false;
  for (const Side& side : sides) {
    for (const bool outward : {false, true}) {
      const Limit& limit = outward ? side.far : side.near;
      if (limit.reason == Limit::Reason::none) continue;
      is_limited = true;
      line("validity", name_of(outward, side.breakpoint, side.sign), ": f is not used ",
           outward ? "beyond" : "within", " the distance ", limit.distance, ", because ",
           name_of(limit.reason));
    }
  }
  if (!is_limited) line("validity", "every value is valid");
}

void Trace::scan(const Scan& scan, const PerComponent& budget) const {
  if (!stream_) return;
  line("scan", "scales from ", scan.scales.lower, " to ", scan.scales.upper,
       "; the integral of |f| is about ", listed(scan.norm), "; error budget ", listed(budget));
  if (scan.probed)
    line("scan", "dense probes for |x| from ", scan.probed->lower, " to ", scan.probed->upper);
}

void Trace::ends(std::span<const End> ends, const Assembly* assembly) const {
  if (!stream_) return;
  for (const End& end : ends) {
    const std::string name = name_of(end.outward, end.breakpoint, end.sign) + ": ";
    for (const auto [beyond, verdict, number] : end.attempts)
      line("ends", name, name_of(beyond), "? ", verdict,
           std::isnan(number) ? "" : text(" ", number));
    if (!end.waves.empty()) {
      line("ends", name, "wavenumbers ", listed(end.waves, [](const Wave& wave) {
             return text(wave.wavenumber, wave.until < infinity ? text(" until ", wave.until) : "");
           }));
    }
    if (end.has_failed()) {
      line("ends", name, "fails: ", described(end.failure));
    } else if (assembly) {
      PerComponent costs;
      for (std::size_t c = 0; c < end.rest.size(); ++c)
        costs.push_back(assembly->cost_of_end(std::size_t(&end - ends.data()), c));
      line("ends", name, name_of(end.beyond),
           end.beyond == Beyond::expansion ? text(" ", terms_of(end.expansions[0])) : "",
           end.beyond == Beyond::nothing ? "" : text(" at the distance ", end.edge), "; error ",
           listed(costs));
    }
  }
}

void Trace::mesh(const Mesh& mesh, Refined refined) const {
  if (!stream_) return;
  constexpr const char* endings[] = {"", "; max_evaluations is spent", "; stopped at a singularity",
                                     "; stopped at waves", "; stopped at a narrow panel"};
  PerComponent errors;
  for (std::size_t c = 0; c < mesh.blur().size(); ++c) errors.push_back(mesh.total(c).error);
  const auto has_waves = [](const Cell& cell) { return cell.panel.has_waves(); };
  line("refine", mesh.cells().size(), " panels, ", std::ranges::count_if(mesh.cells(), has_waves),
       " of them with waves; error ", listed(errors), endings[int(refined)]);
  if (mesh.cells().empty()) return;
  const Cell& worst = *std::ranges::max_element(
      mesh.cells(), {}, [](const Cell& cell) { return cell.shares[0].error; });
  const char* why = worst.state == Cell::State::noisy        ? ": f is noisy there"
                    : worst.state == Cell::State::too_narrow ? ": it is too narrow to split"
                    : worst.shares[0].reducible == 0         ? ": that is round-off"
                                                             : "";
  line("refine", "the worst panel is (", exactly(worst.panel.lower()), ", ",
       exactly(worst.panel.upper()), "), with the error ", worst.shares[0].error, why);
}

void Trace::audit(std::span<const Disagreement> disagreements) const {
  if (!stream_) return;
  const Disagreement& worst = *std::ranges::max_element(disagreements, {}, &Disagreement::error);
  if (worst.error == 0) return line("audit", "every value agrees with the model, or is round-off");
  line("audit", "values that disagree with the model add the error ", worst.error,
       ", from x = ", worst.status.place, " on");
}

void Trace::lost_as_typed(const PerComponent& errors) const {
  if (stream_ && !errors.empty())
    line("ends", "what the formula loses to round-off adds the error ", listed(errors));
}

void Trace::new_breakpoints(std::span<const double> places) const {
  if (stream_) line("refine", "f is singular at x = ", listed(places, exactly));
}

void Trace::another_pass(const char* reason) const {
  if (stream_) line("again", reason);
}

void Trace::verdict(const Problem& problem, const Outcome& outcome) const {
  // At targets, the kernel has the last word.
  if (!stream_ || (problem.weight.targets && !outcome.model.pieces.empty())) return;
  PerComponent tolerances;
  for (const double norm : outcome.model.norm) tolerances.push_back(problem.tolerance(norm));
  if (!outcome.model.pieces.empty()) {
    line("verdict", "error ", listed(outcome.errors), ", tolerance ", listed(tolerances), ", from ",
         outcome.evaluations, " values of f");
  }
  line("verdict",
       outcome.status.cause == Cause::none ? "met" : "refused: " + described(outcome.status));
}

}  // namespace trigquad::detail::approx
