// From the driver's outcome to a transform, and the verdict on its windows.

#include <algorithm>
#include <cmath>

#include "transform/fourier/function/transform.hpp"

namespace trigquad::detail {
namespace {

using approx::End;

// The frequencies of a sweep are this ratio apart, which is as close as a window tells them.
constexpr double sweep_ratio = 1.01;
// It reaches this factor below the inverse of f's scale, and above the window's own wave.
constexpr double sweep_margin = 1e3;
// A window spoils the frequencies within this factor of those that its chirp passes through.
constexpr double beside_chirp = 3;
// A chirp that quickens has every high frequency, so its window need serve only those up to this
// many times the inverse of f's scale. One that slows down may spoil those below that inverse.
constexpr double served_by_chirp = 16;

bool is_resonant(double omega, const End& end) {
  if (end.beyond != End::Beyond::chirp) return false;
  const Range range = end.wavenumbers[0];
  if (range.upper < infinity) return omega < 1 / end.scale;
  return omega > std::min(range.lower / beside_chirp, served_by_chirp / end.scale);
}

std::vector<double> sweep_for(const End& end, std::span<const End> ends) {
  const double wavenumber = approx::radians_per_panel / end.wave_width_at(end.edge);
  const double highest = sweep_margin * std::max(wavenumber, 1 / end.scale);
  std::vector<double> omega;
  for (double each = 1 / (sweep_margin * std::max(end.scale, end.edge)); each < highest;
       each *= sweep_ratio) {
    if (std::ranges::none_of(ends, [&](const End& any) { return is_resonant(each, any); }))
      omega.push_back(each);
  }
  return omega;
}

// The error under a chirp's window shows only at each frequency. It must meet the tolerance at all
// of them, but for those of the chirp beyond the window.
Status status_of_windows(const Summands& made, std::span<const End> ends,
                         const model::PerComponent& tolerances, std::ostream* trace) {
  if (made.windows.empty()) return {};
  const FunctionTransform transform(TransformState{
      {.components = made.components, .parts = made.parts, .windows = made.windows}});
  std::size_t window = 0;
  for (const End& end : ends) {
    if (end.beyond != End::Beyond::chirp) continue;
    const std::vector<double> omega = sweep_for(end, ends);
    std::vector<double> errors(made.components * omega.size());
    transform.add_window_errors(
        window++, Kind::cosine, Frequencies::omega(omega),
        View<double>::of(errors.data(), omega.size(), {made.components, 1}));
    const Range hidden = end.wavenumbers[0];
    double missed = hidden.lower > 0 || hidden.upper < 1 / end.scale ? NAN : hidden.upper;
    for (std::size_t j = 0; j < errors.size(); ++j) {
      if (!(errors[j] <= tolerances[j / omega.size()])) missed = omega[j % omega.size()];
    }
    if (std::isnan(missed)) continue;
    if (trace)
      *trace << "kernel    refused: the chirp's window misses the tolerance at omega = " << missed
             << '\n';
    return end.blame(end.place(end.edge / 2));
  }
  return {};
}

}  // namespace

approx::Problem problem_for(Kind kind, TransformOptions options) {
  if (!options.interval) options.interval = Range{kind == Kind::fourier ? -infinity : 0, infinity};
  return approx::make_problem(weight_of(kind), options);
}

TransformState state_of(model::Model model, double tol, double rtol) {
  const model::PerComponent norm = model.norm;
  TransformState state{.summands = summands_of(std::move(model)), .error = 0};
  for (std::size_t c = 0; c < norm.size(); ++c) {
    const ErrorCurve& curve = state.summands.errors[c];
    const double asked = std::max(tol, rtol * norm[c]);
    state.tolerances.push_back(std::max(asked, 2 * curve.level));
    state.error =
        std::max(state.error, curve.largest() <= state.tolerances[c] ? curve.largest() : infinity);
    if (curve.level / asked > state.worst_miss.first / state.worst_miss.second)
      state.worst_miss = {curve.level, asked};
  }
  return state;
}

std::pair<TransformState, Status> solve(approx::Function f, approx::Problem problem,
                                        SolveOptions options) {
  approx::Outcome outcome = approx::approximate(std::move(f), problem, options.driver);
  std::optional<ScaledRule> rule =
      options.rule ? rule_for(*options.rule, problem, outcome) : std::nullopt;
  model::PerComponent tolerances;
  for (const double norm : outcome.model.norm) tolerances.push_back(problem.tolerance(norm));
  TransformState state{summands_of(std::move(outcome.model)),
                       std::move(rule),
                       std::move(problem),
                       std::move(outcome.layout),
                       outcome.probed,
                       std::move(outcome.extrapolated),
                       outcome.evaluations,
                       0};
  Summands& made = state.summands;
  if (state.rule) made.pieces.clear();
  for (std::size_t c = 0; c < made.components; ++c) {
    // An error that passes the tolerance only near some frequencies is left to error_at.
    const double largest = made.errors[c].largest(), error = outcome.errors[c];
    const bool is_uneven =
        !made.windows.empty() || (!(largest <= tolerances[c]) && error <= tolerances[c]);
    state.error = std::max(state.error, is_uneven || std::isnan(largest) ? infinity : largest);
    if (!(error / tolerances[c] <= state.worst_miss.first / state.worst_miss.second))
      state.worst_miss = {error, tolerances[c]};
  }
  if (outcome.status.cause == Cause::none)
    outcome.status = status_of_windows(made, state.layout.ends, tolerances, options.driver.trace);
  // The result of a failure has been reported as a whole, and not frequency by frequency.
  if (outcome.status.cause == Cause::none) state.tolerances = std::move(tolerances);
  return {std::move(state), outcome.status};
}

}  // namespace trigquad::detail
