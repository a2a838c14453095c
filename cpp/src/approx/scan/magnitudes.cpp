#include "approx/scan/magnitudes.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

// A tolerance for all targets is well above rounding if it is this many times that of ∫|f|.
constexpr double clear_of_rounding = 16;
// Of the magnitude, for the value.
constexpr double guessed_part = 1.0 / 16;

double magnitude(const Scan& scan, std::size_t c, const Targets& targets, double wavenumber) {
  const auto part = [&](double distance, double x) {
    return targets.typical_part(wavenumber, x, distance);
  };
  // The samples may all have missed a narrow bump.
  double most = scan.has_bump ? scan.norm[c] * part(scan.scales.upper, scan.scales.lower) : 0;
  for (const Side& side : scan.sides) {
    for (std::size_t sample = 0; sample < side.samples(); ++sample) {
      const double distance = side.distances[sample];
      most =
          std::max(most, side.density(sample, c) * part(distance, std::abs(side.place(distance))));
    }
  }
  return most;
}

}  // namespace

void set_target_tolerances(const Scan& scan, Problem& problem) {
  if (!problem.weight.targets) return;
  Targets& targets = *problem.weight.targets;
  const auto is_clear = [&](double norm) {
    return problem.tolerance(norm) > clear_of_rounding * rounding * norm;
  };
  if (!problem.pointwise && !targets.has_tolerances() && std::ranges::all_of(scan.norm, is_clear))
    return;
  const std::span<const double> known = targets.octave_tolerances();
  std::vector<double> tolerances;
  for (std::size_t c = 0; c < scan.norm.size(); ++c) {
    for (const Range octave : targets.octaves()) {
      const double size = magnitude(scan, c, targets, octave.upper);
      const double asked =
          known.empty() ? problem.tolerance(problem.pointwise ? guessed_part * size : scan.norm[c])
                        : known[tolerances.size()];
      const double most = coarsest * std::max(size, scan.norm[c]);
      tolerances.push_back(std::max(std::min(asked, most), eps * size + tiny));
    }
  }
  problem.has_guessed |= problem.pointwise && known.empty();
  targets.set_octave_tolerances(std::move(tolerances));
}

}  // namespace trigquad::detail::approx
