// What lies beyond the mesh on an infinite ray. The first of these that suits f is taken:
//
// 1. A cut, if little of ∫|f| is left beyond a distance that the panels can afford to reach.
// 2. A ramp, for a sound tail that falls slowly and steadily.
// 3. A cut where f turns NaN, if it has died away by then.
// 4. A law, for a tail that oscillates, rots, is untrusted or does not fall.
// 5. A cut or a ramp after all, or else a window.

#include <algorithm>
#include <cmath>

#include "approx/closing.hpp"
#include "approx/doubt.hpp"
#include "approx/rest.hpp"
#include "approx/soundness.hpp"
#include "approx/tail_law.hpp"
#include "approx/waves.hpp"
#include "approx/window_ends.hpp"

namespace trigquad::detail::approx {
namespace {

using Closure = End::Closure;
using Reason = Limit::Reason;

// Where the values of f end, what is left of ∫|f| may take this many times the usual share of the
// aim.
constexpr double share_at_limit = 12;
// No formula is meant for x this large, so an overflow there is no divergence.
constexpr double absurd_distance = 0x1p48;
// A fault nearer than this many scales is amid the mass. An infinity is more likely an overflow
// that went unreported, as those in SciPy's special functions do.
constexpr double nearest_nan = 8, nearest_infinity = 4;
constexpr double overflowing_size = 1e100;
// A tail that ends within this many scales falls faster than a power.
constexpr double short_tail = 256;
// So many panels are cheaper than the search for a law.
constexpr double few_panels = 300;
// No call may take more values of f than this.
constexpr double largest_budget = 0x1p28;
// A ramp begins this far out, so that its bend is felt only at frequencies that nobody asks for.
constexpr double ramp_distance = 0x1p128, ramp_scales = 0x1p60;
// An exponent of |f| above this does not fall.
constexpr double flat_exponent = -0.005;

class TailCloser {
 public:
  TailCloser(const Closing& closing, const SurveyedRay& ray)
      : closing_(closing),
        ray_(ray),
        end_{.outward = true,
             .knot = ray.knot,
             .sign = ray.sign,
             .stop = ray.stop,
             .limit = ray.far.distance},
        rest_(closing.store.known(), ray.knot, ray.sign, ray.far.distance, beyond_limit()) {
    end_.cause = ray.far.reason == Reason::untrusted ? Cause::untrusted
                 : ray.far.reason == Reason::none    ? Cause::slow_tail
                                                     : Cause::rots;
    bool lingers = false;
    for (std::size_t c = 0; c < ray.components; ++c) {
      end_.lingers.push_back(rest_.at_limit(c) > closing.allowed[c]);
      lingers |= ray.lingers[c].outer;
      cuts_.push_back(cut_for(c));
    }
    end_.scale = lingers || ray.wavers ? ray.outer_scale : closing.survey.scales.upper;
    if (ray.far.reason != Reason::none && !ray.wavers && !lingers)
      end_.scale = std::min(end_.scale, end_of_rise());
    end_.scale = std::clamp(end_.scale, std::min(ray.clear_of_head(), end_.limit), end_.limit);
    end_.rest.assign(ray.components, 0);
  }

  End close() {
    check_overflow();
    look_for_waves();
    const bool is_sound = ray_.far.reason == Reason::none;
    const bool is_short = farthest_cut() <= short_tail * end_.scale;
    if (can_cut() && (panels_to_cut() <= few_panels || (is_short && can_afford_cut())))
      return cut();
    if (!oscillation_ && is_sound) {
      check_falls();
      const bool wants_law = closing_.problem.regularize || !closing_.problem.resolution;
      if (!wants_law && is_steady()) return ramp();
    }
    const bool is_untrusted = ray_.far.reason == Reason::untrusted;
    const bool turns_nan =
        ray_.far.reason == Reason::fault || (is_untrusted && closing_.trusts_until_fault);
    if ((turns_nan && cut_at_limit()) || find_laws() || (is_untrusted && cut_at_limit()))
      return std::move(end_);
    if (can_cut() && can_afford_cut()) return cut();
    // The noise of a wave that races is that of its phase, and begins far beyond a window.
    const bool suits_window =
        oscillation_ && (ray_.far.reason != Reason::noise || oscillation_->races());
    if (!is_sound && !suits_window) return give_up();
    if (!oscillation_ && is_steady()) return ramp();
    if (end_.stop < infinity) return cut();
    if (is_sound && oscillation_) end_.cause = Cause::mixed_waves;
    if (can_cut() && panels_to_cut() * values_per_panel < largest_budget)
      end_.cause = Cause::long_tail, end_.negligible_from = farthest_cut();
    return with_tail_window(closing_, ray_, std::move(end_), rest_, oscillation_);
  }

 private:
  PerComponent beyond_limit() const {
    const Known known = closing_.store.known();
    PerComponent rests;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      double density = ray_.peak(c, std::ssize(ray_.distances) - 4);
      // Where f is cut short, the last rungs may be far from the limit, and the probes are nearer.
      if (ray_.far.reason != Reason::none) {
        const double limit = ray_.far.distance;
        const auto [begin, end] = known.between(ray_.place(0.9 * limit), ray_.place(limit));
        density = ray_.distances.back() >= 0.9 * limit || begin == end
                      ? ray_.density(ray_.rungs() - 1, c)
                      : 0;
        for (std::size_t j = begin; j < end; ++j)
          density = std::max(density, known.sizes_of(c)[j] * limit);
      }
      rests.push_back(rest_beyond(density, ray_.outer_power(c)));
    }
    return rests;
  }

  // Where f is cut short, its mass may seem to lie at the limit only because x·|f| is nearly flat.
  // This is the distance by which every component's has risen most of its way.
  double end_of_rise() const {
    constexpr double risen = 0.8;
    double farthest = 0;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      const double level = risen * ray_.peak(c);
      std::size_t rung = 0;
      while (ray_.density(rung, c) < level) ++rung;
      farthest = std::max(farthest, 2 * ray_.distances[rung]);
    }
    return std::max(farthest, closing_.survey.scales.lower);
  }

  double cut_for(std::size_t c) const {
    const double allowed = closing_.allowed[c];
    if (!closing_.problem.polishes(closing_.survey.mass[c])) return rest_.cut(c, allowed);
    return rest_.cut(c,
                     std::min(allowed, std::max(polished_share * allowed, 2 * rest_.at_limit(c))));
  }

  double farthest_cut() const { return cuts_.empty() ? 0 : std::ranges::max(cuts_); }

  // Whether the component falls by much the same factor at each of the last rungs.
  bool falls_steadily(std::size_t c, std::size_t rungs, double within) const {
    if (ray_.rungs() <= rungs + 1) return false;
    // The last rung may have been moved to the limit.
    const std::size_t last = ray_.rungs() - 1 - (ray_.far.reason != Reason::none);
    const auto ratio = [&](std::size_t rung) {
      return ray_.value(rung, c) / ray_.value(rung - 1, c);
    };
    for (std::size_t rung = last + 1 - rungs; rung <= last; ++rung) {
      if (!(std::abs(ratio(rung) / std::abs(ratio(last)) - 1.0) < within)) return false;
    }
    return std::abs(ratio(last)) < std::exp2(flat_exponent);
  }

  bool is_steady() const {
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (end_.lingers[c] && !falls_steadily(c, 16, 0.01)) return false;
    }
    return true;
  }

  bool is_infinite_at_fault() const {
    const Known known = closing_.store.known();
    return std::isinf(known.fault_at(known.index(ray_.far.fault)));
  }

  bool can_cut() const { return std::ranges::count(end_.lingers, true) == 0; }

  double panels_to_cut() const {
    return oscillation_ ? oscillation_->phase(farthest_cut()) / radians_per_panel : 0;
  }

  bool can_afford_cut() const {
    return panels_to_cut() * values_per_panel < double(closing_.store.remaining());
  }

  void check_overflow() const {
    if (ray_.far.reason != Reason::fault || ray_.far.distance > absurd_distance) return;
    const Known known = closing_.store.known();
    const std::size_t last = known.index(ray_.place(ray_.far.distance));
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (known.sizes_of(c)[last] > overflowing_size && ray_.lingers[c].outer) {
        throw Hopeless{{Cause::tail_overflows, ray_.far.fault}};
      }
    }
  }

  void check_falls() const {
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (end_.lingers[c] && -1 - ray_.outer_power(c) > flat_exponent)
        refuse_flat_tail(closing_, ray_, c);
    }
  }

  void look_for_waves() {
    // Rungs waver from the first wavelength on, and this many doublings later panels are costly.
    constexpr double costly = 0x1p9, reach = 0x1p70, faintest = 1e-2;
    const double from =
        std::max(std::min(end_.scale, closing_.survey.scales.lower) / costly, ray_.clear_of_head());
    bool is_wavering = closing_.expects_waves;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      const double until = end_.lingers[c] ? end_.scale * reach : cuts_[c] / 8;
      is_wavering |= wavers(ray_, c, {from, until}, faintest * closing_.allowed[c]) &&
                     (end_.lingers[c] || cuts_[c] > short_tail * end_.scale ||
                      wavers(ray_, c, {from, cuts_[c] / 32}, faintest * closing_.allowed[c]));
    }
    const bool is_cut_short = ray_.far.reason != Reason::none && !can_cut();
    const bool is_thrifty = !closing_.problem.resolution && !closing_.expects_waves && can_cut() &&
                            farthest_cut() <= short_tail * end_.scale;
    if (!(is_wavering || is_cut_short) || is_thrifty) return;
    const double onset = std::max(std::min(end_.scale, farthest_cut() / 64), ray_.clear_of_head());
    oscillation_ =
        find_oscillation(closing_.store, ray_, {onset, std::min(farthest_cut(), onset * reach)});
    if (!oscillation_) return;
    end_.follow(*oscillation_);
  }

  // A power of two, so that other tolerances and later passes share the panels.
  double edge_for(double distance) const {
    const double least = std::max({distance, 0x1p16 * ulp(ray_.knot), 4 * ray_.clear_of_head()});
    return std::min(oscillation_ ? least : power_of_two_above(least), ray_.far.distance);
  }

  End cut() {
    end_.closure = Closure::cut;
    end_.edge = edge_for(farthest_cut());
    // The cut was judged affordable on panels of the wave's usual width. Narrower ones may only
    // reflect the rounding of its phase, and the mesh splits those that need it.
    if (oscillation_ &&
        2 * values_per_panel * end_.edge / end_.wave_width > double(closing_.store.remaining()))
      end_.wave_width = radians_per_panel / oscillation_->wavenumber;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      end_.rest[c] = rest_.at(c, end_.edge);
      check_against_rot(closing_, ray_, c, Law{});
    }
    return std::move(end_);
  }

  // Cuts f at the very end of its values, if it has died away by then as far as the tolerance asks.
  bool cut_at_limit() {
    if (can_cut() || !can_afford_cut()) return false;
    const bool is_fault = ray_.far.reason == Reason::fault;
    double limit = ray_.far.distance;
    // Before an overflow, the last values may be false already.
    if (is_fault && !closing_.store.ever_overflowed() && !is_infinite_at_fault())
      limit = ray_.distance(last_finite(closing_.store, ray_.place(limit), ray_.far.fault));
    const PerComponent rests = rest_by_decay(closing_.store, ray_.knot, ray_.sign, limit);
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (!(rests[c] <= share_at_limit * closing_.allowed[c])) return false;
    }
    end_.closure = Closure::cut;
    end_.edge = end_.limit = limit;
    end_.rest = rests;
    end_.lingers.assign(ray_.components, false);
    return true;
  }

  End give_up() {
    if (ray_.far.reason == Reason::noise && !ray_.far.ramp.explodes()) {
      // Taken as it is, f still lacks what lies beyond the collapse of its formula.
      NoiseMisjudged misjudged{{Cause::rots, ray_.place(ray_.far.distance)}};
      for (std::size_t c = 0; c < ray_.components; ++c) {
        const double fall =
            std::pow(ray_.far.ramp.collapse / ray_.far.distance, -ray_.outer_power(c));
        misjudged.lost.push_back(rest_.at_limit(c) * std::fmin(fall, 1));
      }
      throw misjudged;
    }
    if (ray_.far.reason == Reason::fault && !closing_.store.ever_overflowed())
      throw Fault{ray_.far.fault};
    return cut();
  }

  End ramp() {
    end_.closure = Closure::ramp;
    end_.scale = std::max(end_.scale, ray_.outer_scale);
    double distance = std::max(ramp_distance, ramp_scales * end_.scale);
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (!end_.lingers[c]) distance = std::max(distance, cuts_[c]);
    }
    end_.edge = edge_for(distance);
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (!end_.lingers[c]) end_.rest[c] = rest_.at(c, end_.edge);
    }
    return std::move(end_);
  }

  // A component that ends early needs no law, but the others' laws then begin beyond it.
  bool find_laws() {
    const bool is_unexplained =
        ray_.far.reason == Reason::fault && !closing_.store.ever_overflowed();
    // Where ∫|f| lingers, the scale may be no more than where f is cut short.
    const double scale = std::min(end_.scale, end_of_rise());
    if (is_unexplained &&
        ray_.far.distance < (is_infinite_at_fault() ? nearest_infinity : nearest_nan) * scale)
      return false;
    const double costly = oscillation_ ? few_panels * end_.wave_width : 0;
    std::vector<std::optional<FittedLaw>> laws(ray_.components);
    double edge = 0;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      const bool may_end = !end_.lingers[c];
      if (!may_end || cuts_[c] > costly) {
        const TailRequest request{c, oscillation_, closing_.allowed[c], !is_unexplained};
        laws[c] = find_tail_law(closing_.store, ray_, end_, request);
      }
      if (!laws[c] && !(may_end && (!oscillation_ || cuts_[c] <= window_panels * end_.wave_width)))
        return false;
      edge = std::max(edge, laws[c] ? laws[c]->law.unit : edge_for(cuts_[c]));
    }
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (laws[c]) {
        judge(*laws[c], c);
      } else {
        end_.rest[c] = rest_.at(c, edge);
      }
    }
    end_.closure = Closure::law;
    end_.edge = edge;
    end_.laws = std::move(laws);
    return true;
  }

  void judge(const FittedLaw& fitted, std::size_t c) {
    const Law& law = fitted.law;
    // If its phase is lost to rounding before f rots, a wave has nothing to be compared with there.
    if (fitted.extrapolates) check_against_rot(closing_, ray_, c, law);
    end_.lingers[c] = false;
    for (const Term& term : law.terms) {
      if (term.damping == 0 && law.leading_exponent(term) > flat_exponent)
        refuse_flat_tail(closing_, ray_, c);
      if (term.wavenumber == 0 && end_.stop == infinity && !converges(law, term))
        end_.lingers[c] = true;
    }
  }

  const Closing& closing_;
  const SurveyedRay& ray_;
  End end_;
  Rest rest_;
  PerComponent cuts_;

  std::optional<Oscillation> oscillation_;
};

}  // namespace

End close_tail(const Closing& closing, const SurveyedRay& ray) {
  return TailCloser(closing, ray).close();
}

}  // namespace trigquad::detail::approx
