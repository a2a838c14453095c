#include "transform/rounds.hpp"

#include <algorithm>
#include <cmath>

#include "approx/diagnosis.hpp"

namespace trigquad::detail {
namespace {

// Another round is worth its values if it lowers some tolerance to this part.
constexpr double worthwhile = 0.7;
constexpr int most_rounds = 6;
// A value that has no digit yet is taken to be this part of its error.
constexpr double unknown_value = 1e-3;

bool is_stricter(std::span<const double> tolerances, std::span<const double> earlier) {
  for (std::size_t j = 0; j < earlier.size() && !tolerances.empty(); ++j) {
    if (tolerances[j] < worthwhile * earlier[j]) return true;
  }
  return earlier.empty() && !tolerances.empty();
}

}  // namespace

double pointwise_tolerance(const approx::Problem& problem, double size, double error) {
  return problem.tolerance(std::fmax(size - error, unknown_value * std::fmin(size, error)));
}

Verdict run_rounds(approx::Driver& driver,
                   const std::function<TargetCheck(approx::Outcome&)>& check,
                   const std::function<void(approx::Outcome&)>& failed, std::ostream* trace) {
  approx::Outcome outcome = driver.run();
  std::vector<double> asked;
  double caution = 1;
  for (int round = 1; !outcome.model.pieces.empty(); ++round) {
    TargetCheck found = check(outcome);
    if (!found.miss) {
      if (trace)
        *trace << "verdict   met at every frequency, from " << outcome.evaluations
               << " values of f\n";
      return {};
    }
    const auto [index, error, tolerance] = *found.miss;
    if (trace) {
      *trace << "kernel    at the frequency with the index " << index << " the error is " << error
             << ", and the tolerance " << tolerance << '\n';
    }
    const bool is_new = is_stricter(found.tolerances, asked) && (round > 1 || outcome.has_guessed);
    // The driver may have underrated what the kernel makes of an error.
    const bool is_underrated =
        outcome.status.cause == Cause::none && error < infinity && !found.tolerances.empty();
    if (round < most_rounds && (is_new || (is_underrated && caution == 1))) {
      if (!is_new) caution = tolerance / error / 2;
      asked = found.tolerances;
      for (double& each : found.tolerances) each *= caution;
      outcome = driver.run_for(found.tolerances);
      continue;
    }
    Status status = found.is_resonance ? Status{Cause::resonance} : outcome.status;
    if (status.cause == Cause::none) status = {Cause::below_rounding};
    if (trace) *trace << "verdict   refused: " << approx::describe(status.cause) << '\n';
    return {status, found.miss};
  }
  failed(outcome);
  return {outcome.status};
}

}  // namespace trigquad::detail
