#include "approx/cost.hpp"

#include <algorithm>

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;
using Shape = PieceError::Shape;

// An error up to this part of ∫|f| is taken to be smooth. More may be a wave that was never
// resolved. In a tail that is not integrable, the alternative is an infinite error.
constexpr double smooth = 4 * rounding, smooth_in_slow_tail = 64 * rounding;
// A tail that is not integrable adds to ∫|f| only up to this many scales.
constexpr double counted_scales = 4;
// A kernel cuts a panel that it fades into many, whose roundings add up to this many of its own.
constexpr double fading_roundings = 4;

// The tolerance is asked for a kernel that does not oscillate too, if f has an integral.
double averaging_in(const End& tail, double wavenumber, std::size_t c, const Weight& weight) {
  return weight.averaging(wavenumber, tail.is_nonintegrable[c] ? tail.scale : infinity);
}

PieceError as_smooth(PieceError error) {
  return {error.l1 / (1 - kernel_part_of_smooth_error), error.largest, Shape::smooth};
}

PanelCost cost_of_amplitudes(const Panel& panel, std::size_t c, const End& tail,
                             const Weight& weight, PanelCost rough) {
  if (!panel.is_round_off(c, tail.steps_on(panel, c))) return rough;
  PanelCost own{as_smooth(rough.error), 0, 0, rough.norm};
  for (const double wavenumber : panel.wavenumbers())
    own.cost += own.error.l1 * part_of_amplitude_error(wavenumber, panel.width(), tail, c, weight);
  return own;
}

PanelCost cost_at_all_wavenumbers(const Panel& panel, std::size_t c, std::span<const End> ends,
                                  const Weight& weight, bool is_polished) {
  const double error = panel.error(c), floor = rounding * panel.integrated_norm(c);
  PanelCost own{{error + floor, panel.largest_error(c) + floor / panel.width()},
                error + floor,
                error > floor ? error : 0,
                panel.norm(c)};
  const auto weighted = [&](PieceError shaped, double part) {
    return PanelCost{shaped, part * shaped.l1, part * own.reducible, own.norm};
  };
  for (const End& end : ends) {
    const double distance = end.distance(panel.middle()), half = panel.width() / 2;
    if (!(distance > 0)) continue;
    if (end.divergence == End::Divergence::weighted && distance + half < end.scale) {
      own.norm *= rise((distance + half) / end.scale, weight.order_at_zero);
      if (weight.targets) continue;
      return weighted({own.error.l1, own.error.largest, Shape::near_zero},
                      weight.part_near_zero(distance + half, end.scale));
    }
    if (!end.outward) continue;
    const bool is_far = (end.beyond == Beyond::smooth || end.beyond == Beyond::expansion) &&
                        distance > counted_scales * end.scale &&
                        (end.is_nonintegrable[c] || panel.has_waves());
    if (is_far && distance > end.settled) own.norm = 0;
    if (panel.has_waves() && !end.waves.empty())
      return cost_of_amplitudes(panel, c, end, weight, own);
    const double steps = residual_per_step * end.steps_on(panel, c) * panel.width();
    if (is_far && error <= smooth_in_slow_tail * panel.norm(c) + steps)
      return weighted(as_smooth(own.error), weight.part_of_smooth(half, end.scale));
  }
  return is_polished && error <= smooth * panel.norm(c) ? weighted(as_smooth(own.error), 1) : own;
}

// The rounding is kept apart, as it is all that is left of the error where the value is smallest.
PanelCost cost_at_targets(const Panel& panel, std::size_t c, std::span<const End> ends,
                          const Weight& weight, double origin, PanelCost own) {
  Panel::Residual left{panel.error(c), own.error.shape == Shape::smooth || panel.is_noise(c)};
  if (weight.takes_f_as_smooth || panel.is_noise(c)) {
    // Level coefficients there are those of a singularity.
    const bool is_at_breakpoint = std::ranges::any_of(ends, [&](const End& end) {
      return end.breakpoint == panel.lower() || end.breakpoint == panel.upper();
    });
    const Panel::Residual lower = panel.residual_if_smooth(c);
    left = {lower.l1, left.is_smooth || lower.is_smooth, lower.is_random && !is_at_breakpoint};
  }
  const auto is_faded = [&](const End& end) {
    return end.beyond == Beyond::smooth &&
           2 * end.distance(panel.middle()) + panel.width() > end.edge;
  };
  const double floor =
      rounding * panel.norm(c) * (std::ranges::any_of(ends, is_faded) ? fading_roundings : 1);
  own.error = {left.l1, own.error.largest, Shape::rough};
  if (left.is_smooth) own.error.shape = Shape::smooth;
  if (left.is_smooth && !left.is_random) own.error = as_smooth(own.error);
  own.error.is_random = left.is_random;
  own.error.of_rounding = floor;
  const double reach = std::max(-(origin + panel.lower()), origin + panel.upper());
  const auto part = [&](double of_panel) {
    return weight.targets->part_of(c, reach, of_panel * panel.width());
  };
  const double cost = own.error.l1 * part(left.is_smooth ? smooth_part_of_panel : 0);
  return {own.error, cost + floor * part(rounding_part_of_panel), left.l1 > floor ? cost : 0,
          own.norm};
}

}  // namespace

PanelCost cost_of(const Panel& panel, std::size_t c, std::span<const End> ends,
                  const Weight& weight, bool is_polished, double origin) {
  const bool at_targets = weight.targets && !panel.has_waves();
  const PanelCost own = cost_at_all_wavenumbers(panel, c, ends, weight, is_polished || at_targets);
  return at_targets ? cost_at_targets(panel, c, ends, weight, origin, own) : own;
}

double part_of_amplitude_error(double wavenumber, double width, const End& tail, std::size_t c,
                               const Weight& weight) {
  // Half of a real wave has the opposite wavenumber, which is far from that of the kernel.
  return (wavenumber == 0 ? 1 : 0.51) *
         weight.part_of_smooth(smooth_part_of_panel * width,
                               averaging_in(tail, wavenumber, c, weight));
}

double cost_of_ended_waves(const End& tail, std::size_t c, const Weight& weight) {
  if (tail.ended_waves.empty()) return 0;
  double cost = 0;
  for (const Envelope& wave : tail.ended_waves[c]) {
    const double wavenumber = (wave.wavenumbers.lower + wave.wavenumbers.upper) / 2;
    cost += weight.cost(wave, averaging_in(tail, wavenumber, c, weight));
  }
  return cost;
}

}  // namespace trigquad::detail::approx
