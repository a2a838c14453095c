// What lies between a knot and the mesh.
//
// At 0 the doubles are dense enough for panels to follow any integrable power, so the mesh simply
// goes there. A law takes over where it cannot: at another knot, where a part 1e-8 of
// ∫(1 − x)^(−1/2) lies past the last double; where f rots or is untrusted; and where ∫|f| diverges.
// Where f oscillates without end, a window cuts it off.

#include <algorithm>
#include <cmath>

#include "approx/closing.hpp"
#include "approx/doubt.hpp"
#include "approx/rest.hpp"
#include "approx/soundness.hpp"
#include "approx/window_ends.hpp"

namespace trigquad::detail::approx {
namespace {

using Closure = End::Closure;
using Divergence = End::Divergence;
using Reason = Limit::Reason;

// Panels reach the rounding of ∫|f| within the range of doubles if x·|f| falls by this power.
constexpr double least_power_for_panels = 0.06;
// In doubles from a knot other than 0: where a law's data end, and the mesh does without a law.
constexpr double law_limit_ulps = 0x1p10, mesh_limit_ulps = 0x1p14, shortest_ray_ulps = 0x1p21;
// There the data nearest to the knot are so noisy that only a long range can tell a law.
constexpr double least_span_at_knot = 0x1p26;
// A law may begin at these powers of two times the scale.
constexpr int start_exponents[] = {1, 0, -1, -2, -3, -4, -6, -8, -12, -16, -24, -32, -48, -64, -80};
// A NaN in more than this part of ∫|f| is amid the mass. In less than the second it is harmless.
constexpr double largest_faulty_part = 1e-3, excusable = 1e-9;
constexpr double noise_step = 1.618034 * 0x1p-16;
// Past this drift of its exponent, an integral converges too slowly to tell.
constexpr double largest_drift = 0.9;

class HeadCloser {
 public:
  HeadCloser(const Closing& closing, const SurveyedRay& ray)
      : closing_(closing), ray_(ray), end_{.outward = false, .knot = ray.knot, .sign = ray.sign} {
    end_.limit = ray.near.distance;
    end_.rest.assign(ray.components, 0);
    end_.cause = ray.near.reason == Reason::untrusted ? Cause::untrusted
                 : ray.near.reason == Reason::none    ? Cause::singular_end
                                                      : Cause::rots;
    for (std::size_t c = 0; c < ray.components; ++c) {
      end_.lingers.push_back(ray.lingers[c].inner);
      power_ = std::fmin(power_, ray.inner_power(c));
    }
    const double scale = power_ <= least_power ? ray.inner_scale : closing.survey.scales.upper;
    end_.scale = std::min(scale, ray.length);
    const bool is_sine = closing.problem.kind == Kind::sine && ray.knot == 0;
    // Beside a knot other than 0, rounding blurs the power that the rungs show.
    const bool may_be_pole = std::abs(power_) < (ray.knot == 0 ? least_power : 0.1);
    if (is_sine && power_ < least_power_for_panels) end_.divergence = Divergence::sine;
    if (!is_sine && may_be_pole) end_.divergence = Divergence::cancelled;
    if (power_ + moment() < -least_power && !(may_be_pole && !is_sine)) diverge(power_ - 1);
  }

  End close() {
    if (ray_.swing) return with_head_window(closing_, ray_, std::move(end_));
    if (!needs_law()) return left_open();
    if (find_laws()) return std::move(end_);
    if (end_.divergence == Divergence::cancelled) end_.divergence = Divergence::none;
    switch (ray_.near.reason) {
      case Reason::noise:
        if (ray_.near.ramp.explodes()) return left_out();
        throw NoiseMisjudged{{Cause::rots, ray_.place(ray_.near.distance)}};
      case Reason::fault:
        if (!is_singular()) throw Fault{ray_.near.fault};
        break;
      case Reason::untrusted:
        return left_out();
      default:
        if (ray_.knot == 0 && panels_will_do()) return left_open();
    }
    return with_drifting_powers();
  }

 private:
  bool is_singular() const { return !std::isnan(power_); }
  int moment() const { return end_.divergence == Divergence::sine; }

  [[noreturn]] void diverge(double exponent) const {
    const Status status{Cause::diverges_at_point, ray_.knot, exponent};
    if (ray_.near.reason == Reason::noise) throw NoiseMisjudged{status};
    // What f does at the edge of its trusted range is no proof of what it does at the knot.
    if (ray_.near.reason == Reason::untrusted && end_.closure != Closure::law)
      throw Hopeless{{Cause::untrusted, ray_.place(ray_.near.distance)}};
    throw Hopeless{status};
  }

  // ∫|f| from the knot to this distance, which is not beyond the first rung.
  double rest(std::size_t c, double distance) const {
    const double power = std::fmin(ray_.inner_power(c), 1);
    double size = 0;
    for (std::size_t rung = 0; rung < std::min<std::size_t>(2, ray_.rungs()); ++rung) {
      size = std::max(size, ray_.size(rung, c));
    }
    const double first = ray_.distances.front();
    return rest_beyond(size * first * std::pow(distance / first, power), power);
  }

  // What it would cost to take f as it is, rubbish and all.
  double harm(std::size_t c) const {
    if (ray_.near.reason != Reason::noise) return rest(c, ray_.near.distance);
    const Known known = closing_.store.known();
    const Ramp ramp = ray_.near.ramp;
    const auto [begin, end] = known.between(ray_.knot, ray_.place(ramp.collapse));
    double rubbish = 0;
    for (std::size_t j = begin; j < end; ++j) {
      rubbish = std::max(rubbish, known.sizes_of(c)[j] * ray_.distance(known.x[j]));
    }
    const double doublings = std::log2(end_.scale / ramp.collapse);
    return (rest(c, ramp.collapse) + sparse_safety * rubbish) * std::max(doublings, 1.0);
  }

  // Whether little is left at a singularity at 0, nearer than the rungs have seen.
  bool panels_will_do() const {
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (rest(c, ray_.near.distance) > closing_.allowed[c]) return false;
    }
    return power_ >= least_power_for_panels;
  }

  bool needs_law() const {
    if (end_.divergence != Divergence::none || ray_.near.reason == Reason::untrusted) return true;
    if (ray_.near.reason == Reason::none) {
      if (!is_singular()) return false;
      if (ray_.knot != 0) return ray_.length > shortest_ray_ulps * ulp(ray_.knot);
      return !panels_will_do() || !closing_.problem.resolution;
    }
    for (std::size_t c = 0; c < ray_.components; ++c) {
      const double mass = closing_.survey.mass[c];
      const double harmless = std::min(closing_.allowed[c], excusable * mass) *
                              (closing_.problem.polishes(mass) ? polished_share : 1);
      if (is_singular() || harm(c) > harmless) return true;
    }
    return false;
  }

  End left_open() {
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (ray_.near.reason != Reason::none) {
        end_.rest[c] =
            rest(c, ray_.near.reason == Reason::noise ? ray_.near.ramp.collapse : end_.limit);
      } else if (!std::isnan(ray_.inner_power(c))) {
        end_.rest[c] = rest(c, ray_.near.distance);
      }
    }
    return std::move(end_);
  }

  End left_out() {
    end_.closure = Closure::cut;
    end_.divergence = Divergence::none;
    end_.edge = ray_.near.distance;
    for (std::size_t c = 0; c < ray_.components; ++c) end_.rest[c] = rest(c, end_.edge);
    return std::move(end_);
  }

  LawRequest request_for(std::size_t c) {
    const double limit =
        std::max(ray_.near.distance, ray_.knot == 0 ? 0 : law_limit_ulps * ulp(ray_.knot));
    const double farthest = std::min(ray_.length / 2, ray_.far.distance / 2);
    const bool extrapolates = ray_.near.reason != Reason::none;
    LawRequest request{c, false, limit, extrapolates, {}, {}, infinity, {}, {}};
    const double scale =
        power_of_two_below(extrapolates ? std::max(end_.scale, 8 * limit) : end_.scale);
    const double span = extrapolates     ? least_extrapolating_span
                        : ray_.knot == 0 ? least_checked_span
                                         : least_span_at_knot;
    const double nearest = std::min(power_of_two_above(span * limit),
                                    std::max(power_of_two_below(farthest / 4),
                                             power_of_two_above(least_extrapolating_span * limit)));
    for (const int doublings : start_exponents) {
      const double start = std::max(std::ldexp(scale, doublings), nearest);
      if (start <= farthest && (request.starts.empty() || start < request.starts.back())) {
        request.starts.push_back(start);
      }
    }
    const std::size_t rung =
        std::min(ray_.rung_at(ray_.knot == 0 ? limit : 64 * limit), ray_.rungs() - 1);
    const Complex exponent = rung + 1 < ray_.rungs() ? ray_.exponent(rung + 1, c) : 0;
    const double slope = exponent.real();
    // Where f is cut short on its way to a finite value, the rungs' slope is no exponent.
    const bool is_unclear =
        !std::isfinite(slope) || (extrapolates && limit > end_.scale / 64 && slope > -0.2);
    request.seeds = {{.exponent = is_unclear ? 0 : closing_.store.parts() == 2 ? exponent : slope}};
    if (request.starts.empty()) return request;
    const double clean = request.starts.front();
    request.noise = {noise_floor(closing_.store, ray_, c, clean, noise_step * clean),
                     ray_.near.ramp, 0, ray_.knot};
    if (ray_.near.reason == Reason::untrusted) {
      request.noise.floor =
          std::max(request.noise.floor, ripple(closing_.store, ray_, c, {2 * limit, clean}));
    }
    request.score = [this, c](const FittedLaw& fitted) {
      return score(fitted, end_, closing_.allowed[c]);
    };
    return request;
  }

  // Beside a knot other than 0, a law with several families can mimic a singularity that is no
  // power over all the doubles that there are. That matters if much of the integral lies beyond
  // them.
  bool is_too_supple(const Law& law) const {
    constexpr double strong_exponent = -0.75;
    const double exponent = law.leading_exponent(law.terms[0]);
    const bool is_pole = exponent == -1 && families_in(law) <= 2;
    return ray_.knot != 0 && families_in(law) > 1 && exponent < strong_exponent && !is_pole;
  }

  // Beside a knot other than 0, f is usually as noisy as if x were rounded. If it is not, as 1 − x
  // is exact, its law can be held to full precision.
  std::optional<FittedLaw> find_head_law(std::size_t c) {
    constexpr double test_ulps = 0x1p36, exact_noise = 1e-14;
    LawRequest request = request_for(c);
    const double near = test_ulps * ulp(ray_.knot);
    if (ray_.knot != 0 && !request.extrapolates && near < ray_.length &&
        noise_floor(closing_.store, ray_, c, near, noise_step * near) < exact_noise) {
      request.noise.knot = 0;
      if (std::optional<FittedLaw> fitted = find_law(closing_.store, ray_, request)) return fitted;
      request.noise.knot = ray_.knot;
    }
    return find_law(closing_.store, ray_, request);
  }

  bool find_laws() {
    end_.edge = infinity;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      std::optional<FittedLaw>& fitted = end_.laws.emplace_back();
      if (ray_.peak(c) == 0) continue;
      if (ray_.near.reason == Reason::fault && end_.divergence == Divergence::none &&
          rest(c, ray_.near.distance) > largest_faulty_part * closing_.survey.mass[c]) {
        throw Fault{ray_.near.fault};
      }
      fitted = find_head_law(c);
      if (!fitted || is_too_supple(fitted->law)) {
        end_.laws.clear();
        end_.edge = 0;
        return false;
      }
      check_against_rot(closing_, ray_, c, fitted->law);
      end_.edge = std::min(end_.edge, fitted->law.unit);
    }
    end_.closure = Closure::law;
    judge_laws();
    return true;
  }

  void judge_laws() {
    bool has_pole = false;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (!end_.laws[c]) continue;
      const Law& law = end_.laws[c]->law;
      for (const Term& term : law.terms) {
        if (converges(law, term, moment())) continue;
        if (moment() > 0 || law.leading_exponent(term) != -1) diverge(law.leading_exponent(term));
        has_pole = true;
      }
      if (!has_pole && ray_.knot != 0 && is_singular()) end_.rest[c] = offset_error(law, c);
    }
    if (moment() == 0) end_.divergence = has_pole ? Divergence::cancelled : Divergence::none;
  }

  // The singularity may lie a fraction of a double from the knot, as that of 1/√(1 − x + 1e-17)
  // does. Rounding within f moves it too, but by another amount at each point.
  double offset_error(const Law& law, std::size_t c) const {
    constexpr double nearest_ulps = 16, farthest_ulps = 0x1p24, significance = 2, step = 1e-3;
    if (end_.is_at_multiple_of_pi()) return 0;
    std::vector<double> offsets;
    for (std::size_t rung = ray_.rung_at(nearest_ulps * ulp(ray_.knot)); rung < ray_.rungs();
         ++rung) {
      const double distance = ray_.distances[rung];
      if (distance > std::min(farthest_ulps * ulp(ray_.knot), law.unit)) break;
      const Complex slope = (law(distance * (1 + step)) - law(distance)) / (distance * step);
      offsets.push_back(((ray_.value(rung, c) - law(distance)) / slope).real());
    }
    double mean = 0, variance = 0;
    for (const double offset : offsets) mean += offset / double(offsets.size());
    for (const double offset : offsets)
      variance += std::pow(offset - mean, 2) / double(offsets.size());
    if (!(std::abs(mean) > significance * std::sqrt(variance))) return 0;
    double moved = 0;
    for (const Term& term : law.terms) moved += std::abs(law.integral(term, std::abs(mean)));
    return 2 * moved;
  }

  End with_drifting_powers() {
    constexpr std::size_t apart = 4;
    const std::size_t first = ray_.rung_at(ray_.knot == 0 ? 0 : mesh_limit_ulps * ulp(ray_.knot));
    if (first + 2 * apart >= ray_.rungs()) diverge(power_ - 1);
    end_.closure = Closure::drifting;
    end_.edge = ray_.distances[first];
    for (std::size_t c = 0; c < ray_.components; ++c) {
      // The inverse of the power by which x·|f| falls, and the t = log(edge/d) at which it holds.
      const auto inverse_power = [&](std::size_t rung) {
        const double span = std::log(ray_.distances[rung + apart] / ray_.distances[rung]);
        const double rise = std::log(ray_.density(rung + apart, c) / ray_.density(rung, c));
        return std::pair(1 / (rise / span + moment()),
                         std::log(end_.edge / ray_.distances[rung]) - span / 2);
      };
      const auto [inner, inner_t] = inverse_power(first);
      const auto [outer, outer_t] = inverse_power(first + apart);
      const double drift = (inner - outer) / (inner_t - outer_t),
                   power = 1 / (inner - drift * inner_t);
      if (ray_.size(first, c) == 0) {
        end_.powers.push_back({});
        continue;
      }
      if (!(power > 0 && drift < largest_drift)) diverge(std::fmin(power, 1) - 1 - moment());
      end_.powers.push_back({ray_.value(first, c), power, std::max(drift, -largest_drift)});
    }
    return std::move(end_);
  }

  const Closing& closing_;
  const SurveyedRay& ray_;
  End end_;
  double power_ = NAN;  // the least of the components' inner powers
};

}  // namespace

End close_head(const Closing& closing, const SurveyedRay& ray) {
  return HeadCloser(closing, ray).close();
}

}  // namespace trigquad::detail::approx
