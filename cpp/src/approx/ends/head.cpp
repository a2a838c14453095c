// What lies between a breakpoint and the mesh.
//
// At 0 the doubles are dense enough for panels to follow any integrable power, so the mesh simply
// goes there. An expansion takes over where it cannot: at another breakpoint, where a part 1e-8 of
// ∫(1 − x)^(−1/2) lies past the last double; where f loses its digits or is untrusted; and where
// ∫|f| diverges. Where f oscillates without end, a window cuts it off.

#include <algorithm>
#include <cmath>

#include "approx/ends/at_targets.hpp"
#include "approx/ends/chirps.hpp"
#include "approx/ends/ends.hpp"
#include "approx/ends/expansion/error.hpp"
#include "approx/ends/rest.hpp"

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;
using Divergence = End::Divergence;
using Reason = Limit::Reason;

// Panels reach the rounding of ∫|f| within the range of doubles if x·|f| falls by this power.
constexpr double least_power_for_panels = 0.06;
// In doubles from a breakpoint other than 0: where an expansion's data end, and the mesh does
// without an expansion.
constexpr double expansion_limit_ulps = 0x1p10, mesh_limit_ulps = 0x1p14,
                 shortest_side_ulps = 0x1p21;
// There the data nearest to the breakpoint are so noisy that only a long range can tell an
// expansion.
constexpr double least_span_at_breakpoint = 0x1p26;
// An expansion may begin at these powers of two times the scale.
constexpr int start_exponents[] = {1,   0,   -1,  -2,  -3,  -4,  -6,  -8,   -12,  -16, -20,
                                   -24, -28, -32, -40, -48, -64, -80, -128, -192, -256};
// A NaN in more than this part of ∫|f| is amid f's features. In less than the second it is
// harmless.
constexpr double largest_faulty_part = 1e-3, excusable = 1e-9;
constexpr double noise_step = 1.618034 * 0x1p-16;
// Past this drift of its exponent, an integral converges too slowly to tell.
constexpr double largest_drift = 0.9;

class HeadModeller {
 public:
  HeadModeller(const EndContext& context, const ScannedSide& side)
      : context_(context),
        side_(side),
        end_{.outward = false, .breakpoint = side.breakpoint, .sign = side.sign} {
    end_.limit = side.near.distance;
    end_.steps = side.near.steps;
    end_.rest.assign(side.components, 0);
    end_.cause = side.near.reason == Reason::untrusted ? Cause::untrusted
                 : side.near.reason == Reason::none    ? Cause::singular_end
                                                       : Cause::round_off;
    for (std::size_t c = 0; c < side.components; ++c) {
      end_.is_nonintegrable.push_back(side.is_nonintegrable[c].inner);
      power_ = std::fmin(power_, side.inner_power(c));
    }
    const double scale = power_ <= least_power ? side.inner_scale : context.scan.scales.upper;
    end_.scale = std::min(scale, side.length);
    const bool is_weighted = context.problem.weight.order_at_zero > 0 && side.breakpoint == 0;
    // Beside a breakpoint other than 0, rounding blurs the power that the samples show.
    const bool may_be_pole = std::abs(power_) < (side.breakpoint == 0 ? least_power : 0.1);
    if (is_weighted && power_ < least_power_for_panels) end_.divergence = Divergence::weighted;
    if (!is_weighted && may_be_pole) end_.divergence = Divergence::cancelled;
    if (power_ + moment() < -least_power && !(may_be_pole && !is_weighted)) diverge(power_ - 1);
  }

  End run() {
    if (cut_under_kernel(context_, side_, end_)) return std::move(end_);
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (side_.head_chirp) end_.lost_as_typed.push_back(0);
      if (side_.near.reason == Reason::noise)
        end_.lost_as_typed.push_back(rest(c, side_.near.noise.distance_at(1)));
    }
    if (!end_.has_failed()) choose();
    return std::move(end_);
  }

 private:
  void choose() {
    if (side_.head_chirp) return begin_in_chirp(context_, side_, end_);
    if (!needs_expansion()) {
      if (had_expansion() && find_expansions()) return;
      return leave_open();
    }
    if (find_expansions() || end_.has_failed()) return;
    end_.attempts.push_back({Beyond::expansion, "none fits f to its round-off"});
    if (end_.divergence == Divergence::cancelled) end_.divergence = Divergence::none;
    const Reason reason = side_.near.reason;
    if (reason == Reason::untrusted || reason == Reason::noise) {
      leave_out();
    } else if (reason == Reason::fault && !is_singular()) {
      end_.failure = {Cause::not_finite, side_.near.fault};
    } else if (reason == Reason::none && side_.breakpoint == 0 && panels_will_do()) {
      leave_open();
    } else {
      fit_drifting_powers();
    }
  }

  // Then the functions of a plan share one, which must reach no farther than it suits this f too.
  bool had_expansion() const {
    return std::ranges::any_of(context_.earlier, [&](const End& old) {
      return !old.outward && old.breakpoint == side_.breakpoint && old.sign == side_.sign &&
             old.beyond == Beyond::expansion;
    });
  }

  bool is_singular() const { return !std::isnan(power_); }
  double moment() const {
    return end_.divergence == Divergence::weighted ? context_.problem.weight.order_at_zero : 0;
  }

  void diverge(double exponent) {
    if (end_.has_failed()) return;
    const Status status{Cause::diverges_at_point, side_.breakpoint, exponent};
    if (side_.near.reason == Reason::untrusted && end_.beyond != Beyond::expansion) {
      // What f does at the edge of its trusted range is no proof of what it does at the breakpoint.
      end_.failure = {Cause::untrusted, side_.place(side_.near.distance)};
    } else {
      end_.failure = status;
    }
  }

  // ∫|f| from the breakpoint to this distance, which is not beyond the first sample.
  double rest(std::size_t c, double distance) const {
    const double power = std::fmin(side_.inner_power(c), 1);
    double size = 0;
    for (std::size_t sample = 0; sample < std::min<std::size_t>(2, side_.samples()); ++sample) {
      size = std::max(size, side_.size(sample, c));
    }
    const double first = side_.distances.front();
    return rest_beyond(size * first * std::pow(distance / first, power), power);
  }

  // What it would cost to take f as it is, round-off and all.
  double harm(std::size_t c) const {
    if (side_.near.reason != Reason::noise) return rest(c, side_.near.distance);
    const Known known = context_.store.known();
    const double collapse = side_.near.noise.distance_at(1);
    const auto [begin, end] = known.between(side_.breakpoint, side_.place(collapse));
    double noise = 0;
    for (std::size_t j = begin; j < end; ++j) {
      noise = std::max(noise, known.sizes_of(c)[j] * side_.distance(known.x[j]));
    }
    const double doublings = std::log2(end_.scale / collapse);
    return (rest(c, collapse) + sparse_safety * noise) * std::max(doublings, 1.0);
  }

  // Whether little is left at a singularity at 0, nearer than the samples have seen.
  bool panels_will_do() const {
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (rest(c, side_.near.distance) > context_.budget[c]) return false;
    }
    return power_ >= least_power_for_panels;
  }

  bool needs_expansion() const {
    if (context_.problem.weight.norm == Weight::Norm::largest)
      return is_singular() || side_.near.reason != Reason::none;
    if (end_.divergence != Divergence::none || side_.near.reason == Reason::untrusted) return true;
    if (side_.near.reason == Reason::none) {
      if (!is_singular()) return false;
      if (side_.breakpoint != 0) return side_.length > shortest_side_ulps * ulp(side_.breakpoint);
      return !panels_will_do() || !context_.problem.resolution;
    }
    for (std::size_t c = 0; c < side_.components; ++c) {
      const double norm = context_.scan.norm[c];
      const double harmless = std::min(context_.budget[c], excusable * norm) *
                              (context_.problem.polishes(norm) ? polished_share : 1);
      if (is_singular() || harm(c) > harmless) return true;
    }
    return false;
  }

  void leave_open() {
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (side_.near.reason != Reason::none) {
        end_.rest[c] = rest(
            c, side_.near.reason == Reason::noise ? side_.near.noise.distance_at(1) : end_.limit);
      } else if (!std::isnan(side_.inner_power(c))) {
        end_.rest[c] = rest(c, side_.near.distance);
      }
    }
  }

  void leave_out() {
    end_.beyond = Beyond::negligible;
    end_.divergence = Divergence::none;
    end_.edge = side_.near.distance;
    for (std::size_t c = 0; c < side_.components; ++c) end_.rest[c] = rest(c, end_.edge);
  }

  ExpansionRequest request_for(std::size_t c) {
    const double limit =
        std::max(side_.near.distance,
                 side_.breakpoint == 0 ? 0 : expansion_limit_ulps * ulp(side_.breakpoint));
    const double farthest = std::min(side_.length / 2, side_.far.distance / 2);
    const bool extrapolates = side_.near.reason != Reason::none;
    ExpansionRequest request{c, false, limit, extrapolates, {}, {}, infinity, {}, {}};
    const double scale =
        power_of_two_below(extrapolates ? std::max(end_.scale, 8 * limit) : end_.scale);
    const double span = extrapolates            ? least_extrapolating_span
                        : side_.breakpoint == 0 ? least_checked_span
                                                : least_span_at_breakpoint;
    const double nearest = std::min(power_of_two_above(span * limit),
                                    std::max(power_of_two_below(farthest / 4),
                                             power_of_two_above(least_extrapolating_span * limit)));
    for (const int doublings : start_exponents) {
      const double start = std::max(std::ldexp(scale, doublings), nearest);
      if (start <= farthest && (request.starts.empty() || start < request.starts.back())) {
        request.starts.push_back(start);
      }
    }
    const std::size_t sample =
        std::min(side_.sample_at(side_.breakpoint == 0 ? limit : 64 * limit), side_.samples() - 1);
    const Complex exponent = sample + 1 < side_.samples() ? side_.exponent(sample + 1, c) : 0;
    const double slope = exponent.real();
    // Where f is cut short on its way to a finite value, the samples' slope is no exponent.
    const bool is_unclear =
        !std::isfinite(slope) || (extrapolates && limit > end_.scale / 64 && slope > -0.2);
    request.seeds = {{.exponent = is_unclear ? 0 : context_.store.parts() == 2 ? exponent : slope}};
    if (request.starts.empty()) return request;
    const double clean = request.starts.front();
    request.noise = {noise_floor(context_.store, side_, c, clean, noise_step * clean),
                     side_.near.noise, 0, side_.breakpoint};
    if (side_.near.reason == Reason::untrusted) {
      request.noise.floor =
          std::max(request.noise.floor, ripple(context_.store, side_, c, {2 * limit, clean}));
    }
    request.rate = [this, c](const FittedExpansion& fitted) {
      return rate(fitted, end_, context_.problem.weight, context_.budget[c]);
    };
    return request;
  }

  // Beside a breakpoint other than 0, logarithms or a second singular power can mimic a singularity
  // that is no power over all the doubles that there are. That matters if it is strong, so that
  // much of the integral lies beyond them.
  bool overfits(const Expansion& expansion) const {
    constexpr double strong_exponent = -0.75;
    int singular_series = 0;
    for (const Term& term : expansion.terms)
      singular_series += expansion.leading_exponent(term) < -least_power ? 1 + term.logs : 0;
    const double exponent = expansion.leading_exponent(expansion.terms[0]);
    return side_.breakpoint != 0 && singular_series > 1 + (exponent == -1) &&
           exponent < strong_exponent;
  }

  // Beside a breakpoint other than 0, f is usually as noisy as if x were rounded. If it is not, as
  // 1 − x is exact, its expansion can be held to full precision.
  std::optional<FittedExpansion> find_head_expansion(std::size_t c) {
    constexpr double test_ulps = 0x1p36, exact_noise = 1e-14;
    ExpansionRequest request = request_for(c);
    const double near = test_ulps * ulp(side_.breakpoint);
    if (side_.breakpoint != 0 && !request.extrapolates && near < side_.length &&
        noise_floor(context_.store, side_, c, near, noise_step * near) < exact_noise) {
      request.noise.breakpoint = 0;
      if (std::optional<FittedExpansion> fitted = find_expansion(context_.store, side_, request))
        return fitted;
      request.noise.breakpoint = side_.breakpoint;
    }
    return find_expansion(context_.store, side_, request);
  }

  bool find_expansions() {
    end_.edge = infinity;
    for (std::size_t c = 0; c < side_.components; ++c) {
      std::optional<FittedExpansion>& fitted = end_.expansions.emplace_back();
      if (side_.peak(c) == 0) continue;
      if (side_.near.reason == Reason::fault && side_.near.noise.empty() &&
          end_.divergence == Divergence::none &&
          rest(c, side_.near.distance) > largest_faulty_part * context_.scan.norm[c]) {
        end_.failure = {Cause::not_finite, side_.near.fault};
        return false;
      }
      fitted = find_head_expansion(c);
      if (!fitted || overfits(fitted->expansion)) {
        end_.expansions.clear();
        end_.edge = 0;
        return false;
      }
      end_.edge = std::min(end_.edge, fitted->expansion.unit);
    }
    end_.beyond = Beyond::expansion;
    judge_expansions();
    return true;
  }

  void judge_expansions() {
    bool has_pole = false;
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (!end_.expansions[c]) continue;
      const Expansion& expansion = end_.expansions[c]->expansion;
      for (const Term& term : expansion.terms) {
        if (converges(expansion, term, moment())) continue;
        if (moment() > 0 || expansion.leading_exponent(term) != -1)
          diverge(expansion.leading_exponent(term));
        has_pole = true;
      }
      if (has_pole || side_.breakpoint == 0 || !is_singular()) continue;
      const double offset = std::abs(offset_of(expansion, c));
      for (const Term& term : expansion.terms)
        end_.rest[c] += offset > 0 ? 2 * std::abs(expansion.integral(term, offset)) : 0;
    }
    if (moment() == 0) end_.divergence = has_pole ? Divergence::cancelled : Divergence::none;
  }

  // The singularity may lie a fraction of a double from the breakpoint, as that of 1/√(1 − x +
  // 1e-17) does. Rounding within f moves it too, but by another amount at each point.
  double offset_of(const Expansion& expansion, std::size_t c) const {
    constexpr double nearest_ulps = 16, farthest_ulps = 0x1p24, significance = 2, step = 1e-3;
    if (end_.is_at_multiple_of_pi()) return 0;
    std::vector<double> offsets;
    for (std::size_t sample = side_.sample_at(nearest_ulps * ulp(side_.breakpoint));
         sample < side_.samples(); ++sample) {
      const double distance = side_.distances[sample];
      if (distance > std::min(farthest_ulps * ulp(side_.breakpoint), expansion.unit)) break;
      const Complex slope =
          (expansion(distance * (1 + step)) - expansion(distance)) / (distance * step);
      offsets.push_back(((side_.value(sample, c) - expansion(distance)) / slope).real());
    }
    double mean = 0, variance = 0;
    for (const double offset : offsets) mean += offset / double(offsets.size());
    for (const double offset : offsets)
      variance += std::pow(offset - mean, 2) / double(offsets.size());
    return std::abs(mean) > significance * std::sqrt(variance) ? mean : 0;
  }

  void fit_drifting_powers() {
    constexpr std::size_t apart = 4;
    const std::size_t first =
        side_.sample_at(side_.breakpoint == 0 ? 0 : mesh_limit_ulps * ulp(side_.breakpoint));
    if (first + 2 * apart >= side_.samples()) return diverge(power_ - 1);
    end_.beyond = Beyond::drifting;
    end_.edge = side_.distances[first];
    for (std::size_t c = 0; c < side_.components; ++c) {
      // The inverse of the power by which x·|f| falls, and the t = log(edge/d) at which it holds.
      const auto inverse_power = [&](std::size_t sample) {
        const double span = std::log(side_.distances[sample + apart] / side_.distances[sample]);
        const double rise = std::log(side_.density(sample + apart, c) / side_.density(sample, c));
        return std::pair(1 / (rise / span + moment()),
                         std::log(end_.edge / side_.distances[sample]) - span / 2);
      };
      const auto [inner, inner_t] = inverse_power(first);
      const auto [outer, outer_t] = inverse_power(first + apart);
      const double drift = (inner - outer) / (inner_t - outer_t),
                   power = 1 / (inner - drift * inner_t);
      if (side_.size(first, c) == 0) {
        end_.powers.push_back({});
        continue;
      }
      if (!(power > 0 && drift < largest_drift)) return diverge(std::fmin(power, 1) - 1 - moment());
      end_.powers.push_back({side_.value(first, c), power, std::max(drift, -largest_drift)});
    }
  }

  const EndContext& context_;
  const ScannedSide& side_;
  End end_;
  double power_ = NAN;  // the least of the components' inner powers
};

}  // namespace

End model_head(const EndContext& context, const ScannedSide& side) {
  return HeadModeller(context, side).run();
}

}  // namespace trigquad::detail::approx
