#include "approx/chebyshev/settling.hpp"

#include <algorithm>

namespace trigquad::detail::series {

// Stalled roughness below this part of max|h| is taken for noise.
constexpr double faint_noise = 1e-12;

std::optional<Fit> settled(Store& store, const Trial& trial, const Reading& reading,
                           double earlier_roughness, double budget) {
  const double roughness = trial.roughness();
  if (trial.is_at_floor()) return trial.fit(store, budget, 0);
  if (2 * cusp_factor * roughness < budget) {
    // The margin for a cusp must not excuse a miss at a check point.
    Fit fit = trial.fit(store, budget, cusp_factor * roughness);
    fit.is_explained = trial.fit(store, 0, 0).is_explained;
    return fit;
  }
  if (trial.is_noisier_than(earlier_roughness)) {
    return Trial(store, trial.shape(), trial.degree() / 2, reading)
        .fit(store, budget, noise_factor * earlier_roughness);
  }
  const bool is_faint = roughness * least_fall > earlier_roughness &&
                        roughness <= faint_noise * std::max(trial.scale(), reading.floor / eps);
  const bool is_from_x = roughness <= noise_factor * trial.noise_of_x() &&
                         (trial.degree() == last_degree || 4 * roughness > earlier_roughness);
  if (!is_faint && !is_from_x) return {};
  Fit fit = trial.fit(store, budget, noise_factor * roughness);
  if (is_from_x) fit.piece.error += 2 * std::min(trial.noise_of_x(), cusp_factor * roughness);
  if (!is_from_x && budget > 0 && fit.piece.error > budget) return {};
  return fit;
}

}  // namespace trigquad::detail::series
