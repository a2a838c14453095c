// From the driver's outcome to a transform, and the verdict on its windows.

#include <algorithm>
#include <cmath>

#include "transform/function/transform.hpp"

namespace trigquad::detail {
namespace {

using approx::End;

// The frequencies of a sweep are this ratio apart, which is as close as a window tells them.
constexpr double sweep_ratio = 1.01;
// It reaches this factor below the inverse of f's scale, and above the window's own wave.
constexpr double sweep_margin = 1e3;
// A window spoils the frequencies within this factor of a steady wave beyond it, or of those that a
// chirp passes through there.
constexpr double beside_wave = 1.03, beside_chirp = 3;
// A chirp that quickens has every high frequency, so its window need serve only those up to this
// many times the inverse of f's scale. One that slows down may spoil those below that inverse.
constexpr double served_by_chirp = 16;

bool is_resonant(double omega, const End& end) {
  if (end.closure != End::Closure::window) return false;
  return std::ranges::any_of(end.resonances, [&](Range range) {
    if (range.upper == infinity)
      return omega > std::min(range.lower / beside_chirp, served_by_chirp / end.scale);
    if (range.lower == 0) return omega < 1 / end.scale;
    return std::max(omega / range.lower, range.lower / omega) < beside_wave;
  });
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

// The error under a window shows only at each frequency. It must meet the tolerance at all of them,
// but for those of the waves that the window cuts off.
Status status_of_windows(const TransformState& state) {
  const approx::Approximant& made = state.approximant;
  if (made.cut_offs.empty()) return {};
  const FunctionTransform transform(TransformState{
      {.components = made.components, .parts = made.parts, .cut_offs = made.cut_offs}});
  std::size_t window = 0;
  for (const End& end : state.layout.ends) {
    if (end.closure != End::Closure::window) continue;
    const std::vector<double> omega = sweep_for(end, state.layout.ends);
    std::vector<double> errors(made.components * omega.size());
    transform.add_window_errors(
        window++, Kind::cosine, Frequencies::omega(omega),
        View<double>::of(errors.data(), omega.size(), {made.components, 1}));
    const auto is_narrow = [&](Range range) {
      return range.lower > 0 || range.upper < 1 / end.scale;
    };
    bool is_met = std::ranges::all_of(end.resonances, is_narrow);
    for (std::size_t j = 0; j < errors.size(); ++j)
      is_met &= errors[j] <= state.problem->tolerance(made.mass[j / omega.size()]);
    if (!is_met) return end.failure(end.place(end.edge / 2));
  }
  return {};
}

}  // namespace

std::pair<TransformState, Status> solve(approx::Function f, approx::Problem problem,
                                        SolveOptions options) {
  approx::Outcome outcome = approx::approximate(std::move(f), problem, options.earlier);
  std::optional<ScaledRule> rule = options.may_use_rule ? rule_for(problem, outcome) : std::nullopt;
  TransformState state{std::move(outcome.approximant),
                       std::move(rule),
                       std::move(problem),
                       std::move(outcome.layout),
                       outcome.probed,
                       std::move(outcome.extrapolated),
                       outcome.evaluations,
                       0};
  const approx::Approximant& made = state.approximant;
  for (std::size_t c = 0; c < made.components; ++c) {
    // An error that passes the tolerance only near some frequencies is left to error_at.
    const double largest = made.errors[c].largest(),
                 tolerance = state.problem->tolerance(made.mass[c]);
    const bool is_uneven =
        !made.cut_offs.empty() || (!(largest <= tolerance) && made.errors[c].judged() <= tolerance);
    state.error = std::max(state.error, is_uneven || std::isnan(largest) ? infinity : largest);
  }
  if (outcome.status.cause == Cause::none) outcome.status = status_of_windows(state);
  // The result of a failure has been reported as a whole, and not frequency by frequency.
  for (std::size_t c = 0; c < made.components && outcome.status.cause == Cause::none; ++c)
    state.tolerances.push_back(state.problem->tolerance(made.mass[c]));
  return {std::move(state), outcome.status};
}

}  // namespace trigquad::detail
