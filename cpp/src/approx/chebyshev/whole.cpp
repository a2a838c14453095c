// One series for the whole interval: double the grid until h is resolved, chop the series, and
// check it. The constants are set by the survey in tests/chebyshev/test_approximate.py.

#include <algorithm>
#include <bit>
#include <numbers>

#include "approx/chebyshev/mending.hpp"
#include "approx/chebyshev/trial.hpp"
#include "base/memory.hpp"

namespace trigquad::detail::series {
namespace {

// Samples that all agree may have missed a bump, so a constant must show on this many.
constexpr std::size_t constant_samples = 1024;
constexpr std::size_t least_degree = 32, probe_count = 31;
// The part of the tolerance below which no cusp can grow to matter.
constexpr double negligible_part = 0.01;
// Noise shows at this many points at least.
constexpr std::size_t noisy_samples = 16;

// Whether the roughness is small, has stopped falling, and is not the mark of one sample.
bool has_stalled(const std::vector<double>& earlier, const Trial& trial) {
  if (earlier.size() < 2 || trial.roughness() > most_silent_noise * trial.scale()) return false;
  const auto [least, most] = std::minmax(earlier.end()[-1], earlier.end()[-2]);
  return most / 1.5 <= trial.roughness() && trial.roughness() <= 4 * least &&
         trial.is_rough_widely(noisy_samples);
}

Result judged(Piece piece, Batch batch, double budget, bool is_resolved) {
  const bool succeeded = piece.error <= budget || (is_resolved && budget == 0);
  const Cause cause = succeeded     ? Cause::none
                      : is_resolved ? Cause::below_rounding
                                    : Cause::budget_spent;
  return {{cause, 0, budget}, {std::move(piece)}, batch};
}

Result refine(Store& store, const Request& request) {
  const Piece& shape = request.shapes.front();
  const Reading reading{.is_derived = request.is_derived, .workers = request.workers};
  const std::size_t limit = request.max_samples - 1;
  std::size_t P =
      std::min(limit, std::bit_ceil(std::max(request.min_samples, least_degree + 1) - 1));
  require_memory(64 * double(P), "a grid this fine");
  std::vector<double> points = request.probes, earlier;
  append_grid(shape, P, false, points);
  append_probes(shape, probe_count, points);
  store.add(points);
  for (;; P *= 2) {
    const Trial trial(store, shape, P, reading);
    if (trial.failure().cause != Cause::none) return {trial.failure()};
    const double budget = std::max(request.tol, request.rtol * trial.scale());
    if (!std::isnan(trial.hole()) && is_pole(store, shape, trial.hole(), trial.scale()))
      return {{Cause::not_finite, trial.hole()}};
    if (!earlier.empty() && trial.is_noisier_than(earlier.back())) {
      const Trial coarser(store, shape, P / 2, reading);
      Fit fit = coarser.fit(store, budget, noise_factor * coarser.roughness());
      if (fit.is_explained) return judged(std::move(fit.piece), trial.batch(), budget, true);
    }
    const bool is_last = limit < 2 * P;
    const bool is_noise = trial.is_at_floor() || (budget == 0 && has_stalled(earlier, trial));
    earlier.push_back(trial.roughness());
    if (!is_noise && !is_last && 2 * roughness_safety * trial.roughness() >= budget) continue;

    // Closing in on a hole would only find the cancellation there.
    const bool may_cancel =
        !std::isnan(trial.hole()) && trial.roughness() < most_silent_noise * trial.scale();
    const double negligible = is_noise ? infinity : negligible_part * budget;
    LargestError missed{may_cancel ? noise_factor * trial.roughness() : 0};
    if (!may_cancel && trial.roughness() > trial.noise())
      missed = search_largest_error(store, trial, negligible, request.workers);
    if (missed.fault) return {{Cause::not_finite, *missed.fault}};
    Fit fit = trial.fit(store, budget, missed.error);
    const bool is_resolved = is_noise && fit.is_explained;
    const bool may_hide_a_bump = fit.piece.coefficients.size() == trial.batch().count() &&
                                 P < constant_samples && !request.is_derived;
    if (is_last || ((is_resolved || fit.piece.error <= budget) && !may_hide_a_bump)) {
      return judged(std::move(fit.piece), trial.batch(), budget, is_resolved);
    }
    while (may_hide_a_bump && std::min(limit, constant_samples) >= 4 * P) P *= 2;
  }
}

}  // namespace

void append_probes(const Piece& shape, std::size_t count, std::vector<double>& points) {
  const auto [lower, upper] = shape.domain();
  for (std::size_t j = 0; j < count; ++j) {
    const double turns = double((j + 1) * (j + 1)) * (std::numbers::phi - 1);
    const double part = (double(j) + (turns - double(std::size_t(turns)))) / double(count);
    points.push_back(shape.place(std::min(lower + (upper - lower) * part, upper)));
  }
}

Result expand_whole(Function h, const Request& request) {
  Store store(std::move(h), SIZE_MAX);
  Result result = refine(store, request);
  if (store.take_up_imaginary_parts()) result = refine(store, request);
  result.evaluations = store.size();
  return result;
}

}  // namespace trigquad::detail::series
