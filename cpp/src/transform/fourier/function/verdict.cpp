#include "transform/fourier/function/verdict.hpp"

#include <algorithm>
#include <cmath>

#include "base/memory.hpp"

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
// At a resonance, the error is this many times as large as it is that part of ω away.
constexpr double resonant_gain = 10, beside_resonance = 0.1;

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

bool has_resonance_at(Kind kind, const FunctionTransform& transform, std::size_t c, double omega) {
  const double near[] = {omega, omega * (1 - beside_resonance), omega * (1 + beside_resonance)};
  std::vector<double> errors(transform.components() * std::size(near));
  transform.errors(kind, Frequencies::omega(near), errors);
  const double* own = &errors[c * std::size(near)];
  return own[0] > resonant_gain * std::min(own[1], own[2]) ||
         (own[0] == infinity && transform.state().summands.errors[c].level < infinity);
}

}  // namespace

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

TargetCheck check_targets(Kind kind, const FunctionTransform& transform) {
  const approx::Problem& problem = *transform.state().problem;
  const Frequencies omega = Frequencies::omega(problem.weight.targets->wavenumbers());
  const std::size_t count = omega.size(), parts = transform.parts(kind);
  if (transform.diverges(kind, omega)) {
    const auto zero = std::ranges::find(omega.values, 0) - omega.values.begin();
    return {Miss{std::size_t(zero), infinity, transform.state().tolerances[0]}, true};
  }
  if (transform.surely_meets_tolerance(problem.weight.targets->range())) return {};
  TargetCheck check{transform.first_miss(kind, omega)};
  if (!check.miss) return check;
  require_memory(32.0 * double(transform.components() * count), "the errors at the frequencies");
  std::vector<double> errors(transform.components() * count), values(parts * errors.size());
  transform.errors(kind, omega, errors);
  for (std::size_t c = 0; c < transform.components(); ++c) {
    if (errors[c * count + check.miss->index] == check.miss->error)
      check.is_resonance |= has_resonance_at(kind, transform, c, omega.values[check.miss->index]);
  }
  if (problem.pointwise) transform.evaluate(kind, omega, values, 1);
  for (std::size_t j = 0; j < errors.size(); ++j) {
    const double size = std::hypot(values[j * parts], parts == 2 ? values[2 * j + 1] : 0);
    check.tolerances.push_back(problem.pointwise ? pointwise_tolerance(problem, size, errors[j])
                                                 : transform.state().tolerances[j / count]);
  }
  return check;
}

}  // namespace trigquad::detail
