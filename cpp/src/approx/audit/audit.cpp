#include "approx/audit/audit.hpp"

#include <algorithm>
#include <cmath>

#include "approx/audit/residuals.hpp"
#include "approx/ends/expansion/error.hpp"
#include "approx/loops.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;

// On a sum over values that may have fallen beside the top of what they meet.
constexpr double safety = 2;
// Any formula rounds its argument about this many times, which moves f by as many times ulp·f′.
constexpr double roundings = 4;
// The error of an expansion changes little over this ratio of distances, and is dear to compute.
constexpr double same_error_ratio = 1.1;

Indices indices_beyond(const Known& known, const End& end, double distance) {
  return known.between(end.place(distance), end.outward ? end.place(end.stop) : end.breakpoint);
}

// ∫|f − p| over a panel, from all the values in it, beyond what its error has counted.
double uncounted_misfit(const Panel& panel, const Known& known, std::size_t c) {
  const auto [first, last] = known.between(panel.lower(), panel.upper());
  if (last - first == panel.values_seen()) return 0;
  return panel.misfit(known, c) - panel.error(c) - rounding * panel.norm(c);
}

// What the rounding of x and of the value does to an expansion. A faint wave may be what is left of
// strong ones, as in J₀² + J₁², so the fastest term's rounding counts on the whole.
double rounding_of(const Expansion& expansion, const End& end, double distance, double roundoff) {
  // Beside a breakpoint, x − breakpoint is often exact, so the round-off of x must be shown there.
  const bool is_rounded = end.outward || end.is_at_multiple_of_pi();
  const double size_of_x = distance + (is_rounded ? std::abs(end.breakpoint) : 0);
  double rate = 0;
  for (const Term& term : expansion.terms) {
    rate = std::max(rate,
                    std::hypot(term.wavenumber, term.damping) + std::abs(term.exponent) / distance);
  }
  return roundings * 2 * roundoff * expansion.envelope(distance) * (1 + rate * size_of_x);
}

// Takes the expansion off the values. It explains a residual up to its own stated error.
void compare_with(const FittedExpansion& fitted, const End& end, double roundoff,
                  Residuals& residuals) {
  double explained = 0, nearest = 0;
  std::vector<double> distances(residuals.size());
  std::ranges::transform(residuals, distances.begin(), &Residual::distance);
  const std::vector<Complex> values = fitted.expansion(distances);
  for (std::size_t j = 0; Residual& residual : residuals) {
    const double distance = residual.distance;
    if (!(distance < same_error_ratio * nearest && nearest < same_error_ratio * distance)) {
      poll_interrupt();
      explained =
          rounding_of(fitted.expansion, end, distance, roundoff) + error_at(fitted, distance);
      nearest = distance;
    }
    residual.value -= values[j++];
    residual.explained = explained;
  }
}

// The error of a faded tail allows for any f that goes on smoothly. Where the waves were followed,
// their amplitudes must explain it. Beyond that, all that can be asked is that it does not grow.
void compare_with_continuation(const Known& known, const End& end, std::size_t c,
                               Residuals& residuals) {
  auto next = residuals.begin();
  double reach = end.edge;
  for (const Panel& panel : end.continuation) {
    reach = std::max(end.distance(panel.lower()), end.distance(panel.upper()));
    std::vector<double> x;
    for (auto each = next; each != residuals.end() && each->distance <= reach; ++each)
      x.push_back(end.place(each->distance));
    const std::vector<double> values = panel.values_of_waves(x);
    double slope = 0;
    for (const double k : panel.wavenumbers())
      slope += k * panel.amplitude_norm(k, c) / panel.width();
    const double explained =
        roundings * roundings * 2 * known.roundoff *
        (slope * std::max(-panel.lower(), panel.upper()) + 256 * panel.norm(c) / panel.width());
    for (std::size_t j = 0; j < x.size(); ++j, ++next) {
      const double* real = &values[c * known.parts * x.size() + j];
      next->value -= Complex(*real, known.parts == 2 ? real[x.size()] : 0);
      next->explained = explained;
    }
  }
  const auto [first, last] = known.between(end.place(reach / 4), end.place(reach));
  const double height = *std::max_element(known.sizes_of(c) + first, known.sizes_of(c) + last);
  for (; next != residuals.end(); ++next) next->explained = safety * height;
}

void set_widths(Residuals& residuals) {
  for (std::size_t j = 0; j + 1 < residuals.size(); ++j) {
    const double half = std::abs(residuals[j + 1].distance - residuals[j].distance) / 2;
    residuals[j].width += half;
    residuals[j + 1].width += half;
  }
}

// No value lies between the breakpoint and the last one, which so stands for all of that stretch.
// It is taken to grow there as it has on the way: faster than f, if a faint singularity hides in f.
void widen_at_breakpoint(Residuals& residuals) {
  constexpr double baseline = 8, least_power_at_breakpoint = 0.01;
  if (residuals.empty()) return;
  Residual& last = residuals.back();
  const auto earlier =
      std::find_if(residuals.rbegin(), residuals.rend() - 1,
                   [&](const Residual& each) { return each.distance >= baseline * last.distance; });
  const double span = std::log(earlier->distance / last.distance);
  const double power = 1 + std::log(std::abs(earlier->value) / std::abs(last.value)) / span;
  last.width += last.distance / std::fmax(power, least_power_at_breakpoint);
}

// Beyond `counted`, which the error of the end already has.
Disagreement add_up(const Residuals& residuals, const End& end, double counted, double negligible) {
  Disagreement sum{-counted, {Cause::unexplained_values}};
  for (const Residual& residual : residuals) {
    if (sum.error <= negligible) sum.status.place = end.place(residual.distance);
    sum.error += safety * residual.unexplained() * residual.width;
  }
  return {std::max(sum.error, 0.0), sum.status};
}

// If f is not the wave that a window was made for, nothing but ∫|f| limits what it leaves out.
Disagreement audit_chirp(Store& store, const Problem& problem, const End& end, std::size_t c,
                         double negligible) {
  Residuals residuals = residuals_past_chirp(store, end, c, problem.resolution.value_or(0));
  set_widths(residuals);
  const auto [error, status] = add_up(residuals, end, 0, negligible);
  return {error > negligible ? std::max(error, end.rest[c]) : error, end.blame(status.place)};
}

Disagreement audit_end(Store& store, const Problem& problem, const End& end, std::size_t c,
                       double negligible) {
  if (end.beyond == Beyond::chirp) return audit_chirp(store, problem, end, c, negligible);
  const FittedExpansion* fitted =
      end.beyond == Beyond::expansion && end.expansions[c] ? &*end.expansions[c] : nullptr;
  double counted = end.rest[c];
  if (end.is_cut_under_kernel()) {
    for (const Stretch stretch : end.near_zero[c]) counted += stretch.l1;
  }
  EndModel model = [](double) { return Complex(); };
  if (fitted) {
    model = std::cref(fitted->expansion);
  } else if (end.beyond == Beyond::drifting) {
    model = [&](double distance) { return end.powers[c].at(distance, end.edge); };
    counted += end.powers[c].error(end.edge);
  } else if (end.waves.empty() || end.beyond != Beyond::smooth) {
    // The usual case, a tail that is left out, needs no more than this sum.
    const Known known = store.known();
    const auto [first, last] = indices_beyond(known, end, end.edge);
    const double norm = simd::loops<ApproxLoops>().trapezoid(
        known.x.data() + first, known.sizes_of(c) + first, last - first);
    if (safety * norm <= counted) return {};
  }

  Residuals residuals = values_beyond(store.known(), end, c, end.edge);
  set_widths(residuals);
  if (fitted) {
    compare_with(*fitted, end, store.roundoff(), residuals);
  } else if (end.beyond == Beyond::smooth && (end.is_nonintegrable[c] || !end.waves.empty())) {
    compare_with_continuation(store.known(), end, c, residuals);
  } else {
    for (Residual& residual : residuals) residual.value -= model(residual.distance);
  }
  if (!end.outward) widen_at_breakpoint(residuals);
  if (fitted) explain_false_zeros(store, end, c, residuals);
  if (end.outward && end.beyond == Beyond::negligible)
    explain_floor(store.known(), end, c, residuals);
  if (add_up(residuals, end, counted, negligible).error > negligible)
    explain_by_round_off(store, end, c, model, negligible, residuals);
  Disagreement found = add_up(residuals, end, counted, negligible);
  if (end.cause == Cause::singular_end && end.breakpoint != 0)
    found.status = end.blame(end.breakpoint);
  return found;
}

}  // namespace

Residuals values_beyond(const Known& known, const End& end, std::size_t c, double distance) {
  const auto [first, last] = indices_beyond(known, end, distance);
  Residuals residuals;
  residuals.reserve(last - first);
  for (std::size_t j = first; j < last; ++j) {
    const Complex value = known.value(c, j);
    if (std::isfinite(value.real() + value.imag()))
      residuals.push_back({end.distance(known.x[j]), value, 0});
  }
  if ((end.sign > 0) != end.outward) std::ranges::reverse(residuals);
  return residuals;
}

std::vector<Disagreement> audit(Store& store, const Problem& problem,
                                std::span<const Panel* const> mesh, std::span<const End> ends,
                                double scale, const PerComponent& negligible) {
  std::vector<Disagreement> sums(store.components());
  PerComponent largest(sums.size());
  const auto add = [&](std::size_t c, Disagreement own) {
    if (!(own.error > 0)) return;
    sums[c].error += own.error;
    if (own.error > largest[c]) largest[c] = own.error, sums[c].status = own.status;
  };
  for (std::size_t c = 0; c < sums.size(); ++c) {
    for (const End& end : ends) {
      if (end.beyond != Beyond::nothing) add(c, audit_end(store, problem, end, c, negligible[c]));
    }
  }
  for (std::size_t c = 0; c < sums.size(); ++c) {
    poll_interrupt();
    add(c, crowded_steps(store.known(), mesh, c, scale));
    for (const Panel* panel : mesh)
      add(c, {uncounted_misfit(*panel, store.known(), c), {Cause::noise, panel->middle()}});
    for (const End& end : ends) add(c, term_lost_in_tail(store, mesh, end, c, negligible[c]));
  }
  return sums;
}

}  // namespace trigquad::detail::approx
