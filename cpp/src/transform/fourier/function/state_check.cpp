#include "transform/fourier/function/state_check.hpp"

#include <algorithm>
#include <cmath>

#include "approx/plan/check.hpp"
#include "model/check.hpp"

namespace trigquad::detail {
namespace {

// It sets the length of a loop, and is far above what the driver makes.
constexpr int highest_band_order = 8;

void check_summands(const Summands& made) {
  check_range(made.parts == 1 || made.parts == 2, "summands.parts");
  check_range(made.components == made.errors.size(), "summands.components");
  check_range(made.highest_omega >= 0, "summands.highest_omega");
  const std::size_t signals = made.components * made.parts;
  check_terms(made);
  for (const WindowChanges& window : made.windows) {
    check_piece(window.last_change, signals, "windows.last_change");
    check_piece(window.earlier_change, signals, "windows.earlier_change");
    check_count(window.rest.size() == made.components, "windows.rest");
    check_count(window.noise.size() == made.components, "windows.noise");
  }
  for (const ErrorCurve& curve : made.errors) {
    check_range(curve.level >= 0, "errors.level");
    for (const Band& band : curve.bands) {
      check_range(-1 <= band.order && band.order <= highest_band_order, "bands.order");
      check_count(band.corners.size() == band.sizes.size(), "bands.corners");
      check_count(band.onsets.empty() || band.onsets.size() == band.sizes.size(), "bands.onsets");
      for (const double onset : band.onsets) check_range(onset >= 0, "bands.onsets");
      for (const double corner : band.corners) check_range(corner >= 0, "bands.corners");
    }
  }
}

void check_rule(const ScaledRule& rule, std::size_t signals) {
  check_range(rule.P > 0 && rule.P % 2 == 0, "rule.P");
  check_range(rule.L > 0 && rule.L % 2 == 0, "rule.L");
  check_range(is_positive(rule.scale), "rule.scale");
  check_range(0 < rule.eps && rule.eps < 1, "rule.eps");
  // In doubles, the product cannot wrap around.
  const double count = double(signals) * (double(rule.P) * double(rule.L) / 2 + 1);
  check_count(double(rule.samples.size()) == count, "rule.samples");
}

}  // namespace

void check_state(const TransformState& state) {
  const Summands& made = state.summands;
  check_summands(made);
  check_range(state.error >= 0, "error");
  check_count(state.tolerances.empty() || state.tolerances.size() == made.components, "tolerances");
  if (state.rule) check_rule(*state.rule, made.components * made.parts);
  const double order = state.problem ? state.problem->weight.order_at_zero : 0;
  check_range(order == 0 || order == 1, "options.order_at_zero");
  approx::check_nodes(state.problem, state.layout);
}

}  // namespace trigquad::detail
