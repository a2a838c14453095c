// What lies beyond the mesh on an infinite ray. The first of these that suits f is taken:
//
// 1. A cut, if little of ∫|f| is left beyond a distance that the panels can afford to reach.
// 2. A ramp, for a sound tail that falls slowly and steadily.
// 3. A law, for a tail that oscillates, rots, is untrusted or does not fall.
// 4. A cut or a ramp after all, or else a window.

#include <algorithm>
#include <cmath>

#include "approx/closing.hpp"
#include "approx/doubt.hpp"
#include "approx/rest.hpp"
#include "approx/soundness.hpp"
#include "approx/tail_law.hpp"
#include "approx/waves.hpp"

namespace trigquad::detail::approx {
namespace {

using Closure = End::Closure;
using Reason = Limit::Reason;

// Where f overflows, what is left of ∫|f| must be below this part of it, whatever the tolerance.
constexpr double excusable = 1e-9;
// If no overflow was seen, a NaN is more likely a fault of f, and only this little is left out.
constexpr double vanished = 1e-100;
// No formula is meant for x this large, so any breakdown there is excused.
constexpr double absurd_distance = 0x1p48;
// A fault nearer than this many scales is amid the mass. An infinity is more likely an overflow
// that went unreported, as those in SciPy's special functions do.
constexpr double nearest_nan = 12, nearest_infinity = 4;
constexpr double overflowing_size = 1e100;
// A tail that ends within this many scales falls faster than a power.
constexpr double short_tail = 256;
// A panel spans this many radians of a wave, and costs this many values of f with its edges.
constexpr double radians_per_panel = 9, values_per_panel = 26;
// So many panels are cheaper than the search for a law.
constexpr double few_panels = 300;
// A window spans this many, which leaves room for frequencies 1% from a wave's own.
constexpr double window_panels = 1400;
// A wave that has jumps or kinks costs many times as much a panel.
constexpr double rough_window_panels = 200;
constexpr std::size_t rough_lines = 40;
constexpr double chirp_radians = 100;
// Without waves, a window spans this many scales.
constexpr double smooth_window = 0x1p14;
// A ramp begins this far out, so that its bend is felt only at frequencies that nobody asks for.
constexpr double ramp_distance = 0x1p128, ramp_scales = 0x1p60;
// An exponent of |f| above this does not fall.
constexpr double flat_exponent = -0.005, flat_wave_exponent = -0.03;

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
    end_.scale = std::clamp(end_.scale, std::min(ray.near.distance, end_.limit), end_.limit);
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
    if (find_laws()) return std::move(end_);
    if (can_cut() && can_afford_cut()) return cut();
    if (!is_sound && !(oscillation_ && ray_.far.reason != Reason::noise)) return give_up();
    if (!oscillation_ && is_steady()) return ramp();
    return window();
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

  // Whether a NaN at the far limit may be passed over, if little is left there.
  bool is_excused(std::size_t c) const {
    const double rest = rest_.at_limit(c), mass = closing_.survey.mass[c];
    return ray_.far.distance > absurd_distance || rest <= vanished * mass ||
           (closing_.store.ever_overflowed() && rest <= excusable * mass) ||
           falls_steadily(c, 3, 0.05);
  }

  bool is_infinite_at_fault() const {
    const Known known = closing_.store.known();
    return std::isinf(known.fault_at(known.index(ray_.far.fault)));
  }

  bool can_cut() const {
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (end_.lingers[c] || (ray_.far.reason == Reason::fault && !is_excused(c))) return false;
    }
    return true;
  }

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

  void refuse_flat_tail(std::size_t c) const {
    if (closing_.problem.regularize || end_.stop < infinity) return;
    const double size = ray_.peak(c, std::ssize(ray_.distances) - 2) / ray_.distances.back();
    throw Hopeless{{Cause::tail_does_not_fall, ray_.place(ray_.distances.back()), size}};
  }

  void check_falls() const {
    for (std::size_t c = 0; c < ray_.components; ++c) {
      if (end_.lingers[c] && -1 - ray_.outer_power(c) > flat_exponent) refuse_flat_tail(c);
    }
  }

  void look_for_waves() {
    // Rungs waver from the first wavelength on, and this many doublings later panels are costly.
    constexpr double costly = 0x1p9, reach = 0x1p70, faintest = 1e-2;
    const double from =
        std::max(std::min(end_.scale, closing_.survey.scales.lower) / costly, ray_.near.distance);
    bool is_wavering = false;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      const double until = end_.lingers[c] ? end_.scale * reach : cuts_[c] / 8;
      is_wavering |= wavers(ray_, c, {from, until}, faintest * closing_.allowed[c]) &&
                     (end_.lingers[c] || cuts_[c] > short_tail * end_.scale ||
                      wavers(ray_, c, {from, cuts_[c] / 32}, faintest * closing_.allowed[c]));
    }
    const bool is_cut_short = ray_.far.reason != Reason::none && !can_cut();
    if (!(is_wavering || is_cut_short) ||
        (!closing_.problem.resolution && can_cut() && farthest_cut() <= short_tail * end_.scale))
      return;
    const double onset = std::max(std::min(end_.scale, farthest_cut() / 64), ray_.near.distance);
    oscillation_ =
        find_oscillation(closing_.store, ray_, {onset, std::min(farthest_cut(), onset * reach)});
    if (!oscillation_) return;
    end_.wave_width =
        std::min(radians_per_panel / oscillation_->wavenumber, 2.5 * oscillation_->width);
    end_.wave_place = oscillation_->place;
    end_.chirp = oscillation_->chirp;
  }

  // A power of two, so that other tolerances and later passes share the panels.
  double edge_for(double distance) const {
    const double least = std::max({distance, 0x1p16 * ulp(ray_.knot), 4 * ray_.near.distance});
    return std::min(oscillation_ ? least : power_of_two_above(least), ray_.far.distance);
  }

  End cut() {
    end_.closure = Closure::cut;
    end_.edge = edge_for(farthest_cut());
    for (std::size_t c = 0; c < ray_.components; ++c) {
      end_.rest[c] = rest_.at(c, end_.edge);
      check_against_rot(closing_, ray_, c, Law{});
    }
    return std::move(end_);
  }

  End give_up() {
    if (ray_.far.reason == Reason::noise)
      throw NoiseMisjudged{{Cause::rots, ray_.place(ray_.far.distance)}};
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
    if (is_unexplained &&
        ray_.far.distance < (is_infinite_at_fault() ? nearest_infinity : nearest_nan) * end_.scale)
      return false;
    const double costly = oscillation_ ? few_panels * end_.wave_width : 0;
    std::vector<std::optional<FittedLaw>> laws(ray_.components);
    double edge = 0;
    for (std::size_t c = 0; c < ray_.components; ++c) {
      const bool may_end = !end_.lingers[c] && (ray_.far.reason != Reason::fault || is_excused(c));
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
        judge(laws[c]->law, c);
      } else {
        end_.rest[c] = rest_.at(c, edge);
      }
    }
    end_.closure = Closure::law;
    end_.edge = edge;
    end_.laws = std::move(laws);
    return true;
  }

  void judge(const Law& law, std::size_t c) {
    check_against_rot(closing_, ray_, c, law);
    end_.lingers[c] = false;
    for (const Term& term : law.terms) {
      if (term.damping == 0 && law.leading_exponent(term) > flat_exponent) refuse_flat_tail(c);
      if (term.wavenumber == 0 && end_.stop == infinity && !converges(law, term))
        end_.lingers[c] = true;
    }
  }

  End window() {
    if (end_.stop < infinity) return cut();
    if (!oscillation_ && !closing_.problem.regularize) {
      throw Hopeless{{Cause::tail_unknown, ray_.place(end_.scale)}};
    }
    end_.closure = Closure::window;
    end_.edge = smooth_window * end_.scale;
    end_.resonances = {{0, 0}};
    if (oscillation_) place_window_on_waves();
    end_.edge = std::min(end_.edge, ray_.far.distance);
    for (std::size_t c = 0; c < ray_.components; ++c) {
      end_.rest[c] = rest_.at(c, end_.edge / 8);
      check_no_abrupt_change(closing_.store, ray_, c, end_.edge, oscillation_, closing_.allowed[c]);
    }
    return std::move(end_);
  }

  // Whether the envelope falls over the rungs beyond the scale, if only as a logarithm makes it.
  bool sinks(std::size_t c) const {
    constexpr double least_fall = 0.8;
    const std::size_t first = ray_.rung_at(end_.scale), third = (ray_.rungs() - first) / 3;
    double middle = 0, last = 0;
    for (std::size_t j = 0; j < third; ++j) {
      middle = std::max(middle, ray_.size(first + third + j, c));
      last = std::max(last, ray_.size(ray_.rungs() - 1 - j, c));
    }
    return third >= 24 && last < least_fall * middle;
  }

  void place_window_on_waves() {
    const Oscillation& waves = *oscillation_;
    bool is_rough = false;
    int drift = (waves.chirp > 0) - (waves.chirp < 0);
    end_.resonances.clear();
    for (std::size_t c = 0; c < ray_.components; ++c) {
      // Waves whose wavenumber grows faster than their amplitude still have an integral.
      const double exponent = -1 - ray_.outer_power(c) - std::max(waves.chirp - 0.2, 0.0);
      if (end_.lingers[c] && exponent > flat_wave_exponent && !sinks(c)) refuse_flat_tail(c);
      if (waves.chirp != 0) continue;
      const Spectrum spectrum = find_waves(closing_.store, ray_, c, waves, 0);
      is_rough |= spectrum.lines.size() > rough_lines;
      if (spectrum.drift != 0) drift = spectrum.drift;
      for (const Term& line : spectrum.lines) {
        end_.resonances.push_back({std::abs(line.wavenumber), std::abs(line.wavenumber)});
      }
    }
    const double affordable = double(closing_.store.remaining()) / values_per_panel / 4;
    const double panels = std::min(
        is_rough ? rough_window_panels : window_panels * (waves.chirp > 0 ? 0.85 : 1), affordable);
    const double radians = panels * end_.wave_width * waves.wavenumber;
    end_.edge =
        std::clamp(16 * end_.scale, waves.distance_for(radians), waves.distance_for(2 * radians));
    // A wave that slows down has all its frequencies near 0, so that it is as good as none.
    if (waves.chirp < 0)
      end_.edge = std::min(end_.edge,
                           std::max(smooth_window * end_.scale, waves.distance_for(chirp_radians)));
    const double last = waves.wavenumber_at(std::min(end_.edge, ray_.far.distance) / 2);
    // A wave that drifts passes through these frequencies beyond the window.
    if (drift > 0) end_.resonances.push_back({last / 1.2, infinity});
    if (drift < 0) end_.resonances.push_back({0, last * 1.5});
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
