// What lies beyond the mesh on an infinite side. The first of these that suits f is taken:
//
// 1. Nothing, if little of ∫|f| is left beyond a distance that plain panels reach cheaply.
// 2. A smooth tail, which the mesh follows very far, or to the end of its values if those reach
//    past the horizon.
// 3. An asymptotic expansion, from where the waves begin.
// 4. Steady waves are followed outwards by their amplitudes, until they are negligible, or follow
//    an expansion, or have gone far enough to be faded out.
// 5. Nothing after all, if the budget allows the panels; or else a chirp.

#include <algorithm>
#include <cmath>

#include "approx/ends/chirps.hpp"
#include "approx/ends/ends.hpp"
#include "approx/ends/expansion/error.hpp"
#include "approx/ends/expansion/tail.hpp"
#include "approx/ends/rest.hpp"
#include "approx/ends/waves/fading.hpp"
#include "approx/ends/waves/oscillation.hpp"
#include "approx/loops.hpp"
#include "approx/validity/validity.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;
using Reason = Limit::Reason;

// Where nothing better is left to try, a tail may take this many times its share of the budget.
constexpr double last_resort_shares = 12;
// No formula is meant for x this large, so an overflow there is no divergence.
constexpr double absurd_distance = 0x1p48;
// A fault nearer than this many scales is amid f's features. An infinity is more likely an overflow
// that went unreported, as those in SciPy's special functions do.
constexpr double nearest_nan = 8, nearest_infinity = 4;
// A tail that ends within this many scales falls faster than a power.
constexpr double short_tail = 256;
// So many plain panels are cheaper than an expansion, and so many than following the waves.
constexpr double few_panels = 300, many_panels = 4000;
// A smooth tail is faded out this far away, which only kernels that nobody asks for could feel.
constexpr double far_distance = 0x1p128, far_scales = 0x1p60;

class TailModeller {
 public:
  TailModeller(const EndContext& context, const ScannedSide& side)
      : context_(context),
        side_(side),
        end_{.outward = true,
             .breakpoint = side.breakpoint,
             .sign = side.sign,
             .stop = side.stop,
             .limit = side.far.distance},
        rest_(context.store.known(), side.breakpoint, side.sign, side.far.distance,
              beyond_limit()) {
    end_.cause = side.far.reason == Reason::untrusted  ? Cause::untrusted
                 : side.far.reason == Reason::none     ? Cause::slow_tail
                 : side.far.reason == Reason::unneeded ? Cause::none
                                                       : Cause::round_off;
    bool diverges = false;
    for (std::size_t c = 0; c < side.components; ++c) {
      end_.is_nonintegrable.push_back(rest_.at_limit(c) > context.budget[c]);
      diverges |= side.is_nonintegrable[c].outer;
      cuts_.push_back(cut_for(c));
    }
    end_.scale = diverges || side.oscillates ? side.outer_scale : context.scan.scales.upper;
    if (!is_valid() && !side.oscillates && !diverges)
      end_.scale = std::min(end_.scale, end_of_rise());
    end_.scale = std::clamp(end_.scale, std::min(side.clear_of_head(), end_.limit), end_.limit);
    if (side.far.reason == Reason::unneeded) end_.scale = end_.limit;
    end_.rest.assign(side.components, 0);
    end_.steps = side.far.steps;
  }

  End run() {
    const std::optional<End> blank =
        context_.problem.weight.targets ? std::optional(end_) : std::nullopt;
    choose();
    // The mesh takes a noisy tail with all its noise, so that comes last.
    const bool is_poor = end_.has_failed() ||
                         (end_.beyond == Beyond::expansion && excess_ > last_resort_shares) ||
                         (end_.beyond == Beyond::negligible && !can_cut());
    if (side_.far.reason == Reason::noise && may_fade_at_limit() && is_poor) {
      auto attempts = std::move(end_.attempts);
      end_ = *blank;
      end_.attempts = std::move(attempts);
      follow_smooth_tail();
    }
    // Taken as it is, f still lacks what lies beyond the collapse of its formula.
    for (std::size_t c = 0; c < side_.components && side_.far.reason == Reason::noise; ++c) {
      const double onward = side_.far.noise.distance_at(1) / side_.far.distance;
      end_.lost_as_typed.push_back(rest_.at_limit(c) *
                                   std::fmin(std::pow(onward, -side_.outer_power(c)), 1));
    }
    return std::move(end_);
  }

 private:
  void choose() {
    if (overflows()) return;
    // In the largest norm, nothing is gained by leaving out or fading a tail.
    if (context_.problem.weight.norm == Weight::Norm::largest)
      return void(expand(std::vector<Spectrum>(side_.components), 0));
    if (!context_.problem.weight.takes_f_as_smooth || side_.far.reason != Reason::unneeded)
      look_for_waves();
    const bool is_short = can_cut() && farthest_cut() <= short_tail * end_.scale;
    if (can_cut() && panels_to_cut() <= (is_short ? many_panels : few_panels)) return cut();
    if (can_cut()) {
      note(Beyond::negligible, "the plain panels up to there would number", panels_to_cut());
    } else {
      note(Beyond::negligible, "too much of f is left where its values end, at the distance",
           end_.limit);
    }
    // The mesh will show if f is not smooth there, and then there is another pass.
    if (side_.far.reason == Reason::unneeded ||
        (may_fade_at_limit() && side_.far.reason != Reason::noise))
      return follow_smooth_tail();
    if (!oscillation_ && is_valid()) {
      if (is_flat()) return;
      if (!context_.problem.regularize && context_.problem.resolution) return follow_smooth_tail();
    }
    const bool is_untrusted = side_.far.reason == Reason::untrusted;
    const bool turns_nan =
        side_.far.reason == Reason::fault || (is_untrusted && context_.trusts_until_fault);
    if (turns_nan && cut_at_limit()) return;
    take_spectra();
    // Round-off that begins so far out leaves all the room that a smooth tail needs.
    const bool has_room = side_.far.reason == Reason::noise && end_.limit > 0x1p30 * end_.scale;
    if (!oscillation_ && has_room && follow_amplitudes(power_of_two_above(4 * end_.scale))) return;
    if (is_steady() && (oscillation_ ? follow_steady_waves(is_short) : expand(spectra_, 0))) return;
    if (!is_steady() && context_.expects_waves && follow_amplitudes(start_of_amplitudes())) return;
    if (is_untrusted && cut_at_limit()) return;
    if (can_cut() && can_afford_cut()) return cut();
    // Waves that could not be followed may drift too slowly for anything but a spectrum to show it.
    for (const Spectrum& spectrum : spectra_) {
      if (std::abs(spectrum.chirp) < 1 && is_steady() && oscillation_)
        oscillation_->chirp = spectrum.chirp;
    }
    // The noise of a chirp that races is that of its phase, and begins far beyond the mesh.
    const bool is_chirp = oscillation_ && oscillation_->chirp != 0 &&
                          (side_.far.reason != Reason::noise || oscillation_->races());
    const bool may_fade = context_.problem.regularize || side_.far.reason == Reason::noise;
    if (!oscillation_ && may_fade && !has_room &&
        follow_amplitudes(power_of_two_above(4 * end_.scale)))
      return;
    if (!is_valid() && !is_chirp) return give_up();
    if (end_.stop < infinity) return cut();
    if (is_chirp) return end_in_chirp(context_, side_, rest_, *oscillation_, end_);
    if (!oscillation_ && !context_.problem.regularize) return follow_smooth_tail();
    end_.failure = can_cut() && panels_to_cut() < 1e3 * double(context_.problem.max_evaluations)
                       ? Status{Cause::long_tail, end_.place(farthest_cut())}
                       : Status{Cause::tail_unknown, end_.place(end_.scale)};
  }

  void note(Beyond beyond, const char* verdict, double number = NAN) {
    end_.attempts.push_back({beyond, verdict, number});
  }

  bool is_valid() const { return side_.far.reason == Reason::none; }
  bool may_fade_at_limit() const {
    return !is_valid() && !oscillation_ && end_.stop == infinity &&
           end_.limit >= context_.problem.horizon;
  }
  bool can_cut() const { return std::ranges::count(end_.is_nonintegrable, true) == 0; }
  double farthest_cut() const { return cuts_.empty() ? 0 : std::ranges::max(cuts_); }

  double panels_to_cut() const {
    return oscillation_ ? oscillation_->phase(farthest_cut()) / radians_per_panel : 0;
  }

  bool can_afford_cut() const {
    return panels_to_cut() * values_per_panel < double(context_.store.remaining());
  }

  PerComponent beyond_limit() const {
    const Known known = context_.store.known();
    PerComponent rests;
    for (std::size_t c = 0; c < side_.components; ++c) {
      double density = side_.peak(c, std::ssize(side_.distances) - 4);
      // Where f is cut short, the last samples may be far from the limit, and the probes are
      // nearer.
      if (!is_valid()) {
        const double limit = side_.far.distance;
        const auto [begin, end] = known.between(side_.place(0.9 * limit), side_.place(limit));
        density = side_.distances.back() >= 0.9 * limit || begin == end
                      ? side_.density(side_.samples() - 1, c)
                      : 0;
        for (std::size_t j = begin; j < end; ++j)
          density = std::max(density, known.sizes_of(c)[j] * limit);
      }
      rests.push_back(rest_beyond(density, side_.outer_power(c)));
    }
    return rests;
  }

  // Where f is cut short, most of ∫|f| may seem to lie at the limit only because x·|f| is nearly
  // flat. This is the distance by which that has risen most of its way, in every component.
  double end_of_rise() const {
    constexpr double risen = 0.8;
    double farthest = 0;
    for (std::size_t c = 0; c < side_.components; ++c) {
      const double level = risen * side_.peak(c);
      std::size_t sample = 0;
      while (side_.density(sample, c) < level) ++sample;
      farthest = std::max(farthest, 2 * side_.distances[sample]);
    }
    return std::max(farthest, context_.scan.scales.lower);
  }

  double cut_for(std::size_t c) const {
    const double budget = context_.budget[c];
    if (!context_.problem.polishes(context_.scan.norm[c])) return rest_.cut(c, budget);
    return rest_.cut(c, std::min(budget, std::max(polished_share * budget, 2 * rest_.at_limit(c))));
  }

  bool is_infinite_at_fault() const {
    const Known known = context_.store.known();
    return std::isinf(known.fault_at(known.index(side_.far.fault)));
  }

  bool overflows() {
    constexpr double overflowing_size = 1e100;
    if (side_.far.reason != Reason::fault || side_.far.distance > absurd_distance) return false;
    const Known known = context_.store.known();
    const std::size_t last = known.index(side_.place(side_.far.distance));
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (known.sizes_of(c)[last] > overflowing_size && side_.is_nonintegrable[c].outer)
        end_.failure = {Cause::tail_overflows, side_.far.fault};
    }
    return end_.failure.cause != Cause::none;
  }

  bool is_flat() {
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (end_.is_nonintegrable[c])
        require_fall(context_, side_, c, -1 - side_.outer_power(c), end_);
    }
    return end_.failure.cause != Cause::none;
  }

  // Where the samples begin to be irregular while that matters, if they are often enough for a
  // wave.
  std::optional<double> first_irregular(std::size_t c, double from) const {
    constexpr std::size_t fewest = 5;
    const std::vector<bool> irregular = side_.irregular_samples(c);
    std::vector<double> distances;
    for (std::size_t sample = side_.sample_at(from); sample < side_.sample_at(cuts_[c]); ++sample) {
      if (irregular[sample]) distances.push_back(side_.distances[sample]);
    }
    return distances.size() >= fewest ? std::optional(distances[0]) : std::nullopt;
  }

  void look_for_waves() {
    // The samples oscillate from the first wavelength on, and so much farther out panels are
    // costly.
    constexpr double costly = 0x1p9, reach = 0x1p70;
    const double scale = std::min(end_.scale, farthest_cut() / 64);
    const double from = std::min(scale, context_.scan.scales.lower) / costly;
    double onset = context_.expects_waves || (!is_valid() && !can_cut()) ? scale : infinity;
    const bool is_thrifty =
        !context_.problem.resolution && can_cut() && farthest_cut() <= short_tail * end_.scale;
    for (std::size_t c = 0; c < side_.components && !is_thrifty; ++c) {
      if (const auto first = first_irregular(c, from)) onset = std::min({onset, *first, scale});
    }
    if (onset == infinity) return;
    onset = std::max(onset, side_.clear_of_head());
    oscillation_ = find_oscillation(
        context_.store, side_, {onset, std::min(farthest_cut(), std::max(onset, scale) * reach)});
    if (oscillation_) end_.follow(*oscillation_);
  }

  void take_spectra() {
    spectra_.assign(side_.components, {});
    for (std::size_t c = 0; c < side_.components && oscillation_ && is_steady(); ++c) {
      if (end_.is_nonintegrable[c] || cuts_[c] > few_panels * end_.wave_width)
        spectra_[c] = first_spectrum(context_.store, side_, c, *oscillation_);
    }
  }

  bool is_steady() const { return !oscillation_ || oscillation_->chirp == 0; }

  // A power of two, so that other tolerances and later passes share the panels.
  double edge_for(double distance) const {
    const double least =
        std::max({distance, 0x1p16 * ulp(side_.breakpoint), 4 * side_.clear_of_head()});
    return std::min(oscillation_ ? least : power_of_two_above(least), side_.far.distance);
  }

  void cut() {
    end_.beyond = Beyond::negligible;
    end_.edge = edge_for(farthest_cut());
    // The cut was judged affordable on panels of the wave's usual width. Narrower ones may only
    // reflect the rounding of its phase, and the mesh splits those that need it.
    if (oscillation_ && end_.waves.empty() &&
        2 * values_per_panel * end_.edge / end_.wave_width > double(context_.store.remaining()))
      end_.wave_width = radians_per_panel / oscillation_->wavenumber;
    for (std::size_t c = 0; c < side_.components; ++c) {
      end_.rest[c] = rest_.at(c, end_.edge);
    }
  }

  // Cuts f at the very end of its values, if it has died away by then as far as the tolerance asks.
  bool cut_at_limit() {
    if (can_cut() || !can_afford_cut()) return false;
    Store& store = context_.store;
    double limit = side_.far.distance;
    // Before an overflow, the last values may be false already.
    if (side_.far.reason == Reason::fault && !store.ever_overflowed() && !is_infinite_at_fault())
      limit = side_.distance(last_finite(store, side_.place(limit), side_.far.fault));
    const PerComponent rests = rest_by_decay(store, side_.breakpoint, side_.sign, limit);
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (!(rests[c] <= last_resort_shares * context_.budget[c])) return false;
    }
    end_.beyond = Beyond::negligible;
    end_.edge = end_.limit = limit;
    end_.rest = rests;
    end_.is_nonintegrable.assign(side_.components, false);
    return true;
  }

  void give_up() {
    if (side_.far.reason == Reason::fault && !context_.store.ever_overflowed()) {
      end_.failure = {Cause::not_finite, side_.far.fault};
    } else {
      cut();
    }
  }

  void follow_smooth_tail() {
    end_.beyond = Beyond::smooth;
    end_.scale = std::max(end_.scale, side_.outer_scale);
    double distance = std::max(far_distance, far_scales * end_.scale);
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (!end_.is_nonintegrable[c]) distance = std::max(distance, 2 * cuts_[c]);
    }
    end_.edge = edge_for(distance);
    end_.ended_waves.assign(side_.components, {});
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (end_.is_nonintegrable[c]) {
        end_.ended_waves[c].push_back(faded_wave(0, end_.edge, infinity));
      } else {
        end_.rest[c] = rest_.at(c, end_.edge / 2);
      }
    }
  }

  double start_of_amplitudes() const {
    return power_of_two_above(
        std::max(few_panels / 16 * end_.wave_width, 4 * side_.clear_of_head()));
  }

  // The tolerance counts ∫|f| until the waves have settled, which the scan could not know.
  double growth_of_budget() const {
    const Known known = context_.store.known();
    const auto [first, last] =
        known.between(side_.place(std::min(end_.scale, end_.settled)), side_.place(end_.settled));
    double least = infinity;
    for (std::size_t c = 0; c < side_.components; ++c) {
      const double more = simd::loops<ApproxLoops>().trapezoid(
          known.x.data() + first, known.sizes_of(c) + first, last - first);
      const double norm = context_.scan.norm[c];
      least = std::min(least, context_.problem.error_budget(c, std::max(norm, more)) /
                                  context_.problem.error_budget(c, norm));
    }
    return least;
  }

  bool follow_steady_waves(bool is_short) {
    const End plain = end_;
    if (!is_short && expand(spectra_, 0)) {
      if (end_.edge > 4 * many_panels * end_.wave_width) end_.beyond = Beyond::nothing;
      if (end_.beyond == Beyond::expansion && !end_.has_failed() && excess_ <= last_resort_shares)
        return true;
    }
    End early = std::exchange(end_, plain);
    end_.attempts = early.attempts;
    if (follow_amplitudes(start_of_amplitudes())) return true;
    early.attempts = end_.attempts;
    if (early.beyond == Beyond::expansion) return end_ = std::move(early), true;
    // The waves may be no more than the ripple of an interpolated table.
    return side_.far.reason == Reason::untrusted &&
           expand(std::vector<Spectrum>(side_.components), 0);
  }

  bool follow_amplitudes(double start) {
    Spectrum known;
    PerComponent negligible;
    for (std::size_t c = 0; c < side_.components; ++c) {
      known.lines.insert(known.lines.end(), spectra_[c].lines.begin(), spectra_[c].lines.end());
      known.reach = std::max(known.reach, spectra_[c].reach);
      known.span = std::max(known.span, spectra_[c].span);
      negligible.push_back(share * context_.budget[c]);
    }
    const double until = can_cut() ? farthest_cut() : std::max(far_distance, far_scales * start);
    const std::optional<Track> track =
        follow_waves(context_.store, side_, {start, until}, known, negligible);
    if (!track) {
      note(Beyond::smooth, "f is no sum of a dozen steady waves or fewer, from the distance",
           start);
      return false;
    }
    const End plain = end_;
    end_.waves = track->waves, end_.settled = track->settled, end_.chirp = 0;
    const auto oscillates = [](const Wave& wave) { return wave.wavenumber > 0; };
    if (std::ranges::none_of(track->waves, oscillates)) end_.wave_width = infinity;
    if (can_cut() && farthest_cut() <= track->distance(track->doublings.size())) return cut(), true;

    End faded = end_;
    const double faded_excess = fade_out(context_, side_, *track, faded);
    note(Beyond::smooth, "its error divided by its share of the budget is", faded_excess);
    std::vector<Spectrum> lasting;
    for (std::size_t c = 0; c < side_.components; ++c)
      lasting.push_back(track->lasting_waves(side_, c, context_.store.parts()));
    // An expansion is worth its risk where f resonates, or must be extrapolated.
    const auto lasts = [&](const Wave& wave) { return oscillates(wave) && wave.until == infinity; };
    const bool wants_expansion = std::ranges::any_of(track->waves, lasts) || faded_excess > 1;
    if (wants_expansion && expand(lasting, track->settled) && !end_.has_failed() &&
        excess_ <= std::max(faded_excess, last_resort_shares / 2 * growth_of_budget())) {
      count_waves_left_out(*track, end_);
      return true;
    }
    const auto attempts = end_.attempts;
    end_ = faded_excess < infinity ? std::move(faded) : plain;
    end_.attempts = attempts;
    return faded_excess < infinity;
  }

  // A component that ends early needs no expansion, but those of the others then begin beyond it.
  bool expand(std::span<const Spectrum> spectra, double from) {
    const bool is_unexplained =
        side_.far.reason == Reason::fault && !context_.store.ever_overflowed();
    // Where ∫|f| diverges, the scale may be no more than where f is cut short.
    const double scale = std::min(end_.scale, end_of_rise());
    if (is_unexplained &&
        side_.far.distance < (is_infinite_at_fault() ? nearest_infinity : nearest_nan) * scale) {
      note(Beyond::expansion, "f is not finite amid its features, at x =", side_.far.fault);
      return false;
    }
    const auto is_cheap = [&](std::size_t c, double panels) {
      return !end_.is_nonintegrable[c] && cuts_[c] <= std::max(from, panels * end_.wave_width);
    };
    std::vector<std::optional<FittedExpansion>> expansions(side_.components);
    double edge = 0;
    excess_ = 0;
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (!oscillation_ || !is_cheap(c, few_panels)) {
        const TailRequest request{c, from, context_.problem.weight, context_.budget[c],
                                  !is_unexplained};
        expansions[c] = find_tail_expansion(context_.store, side_, end_, spectra[c], request);
      }
      if (!expansions[c] && !is_cheap(c, many_panels)) {
        note(Beyond::expansion, "none fits f to its round-off, from the distance",
             std::max(from, end_.scale));
        return false;
      }
      edge = std::max(edge, expansions[c] ? expansions[c]->expansion.unit : edge_for(cuts_[c]));
      if (!expansions[c]) continue;
      excess_ = std::max(
          excess_, cost_of(*expansions[c], end_, context_.problem.weight) / context_.budget[c]);
    }
    note(Beyond::expansion, "its error divided by its share of the budget is", excess_);
    for (std::size_t c = 0; c < side_.components; ++c) {
      if (expansions[c]) {
        judge(*expansions[c], c);
      } else {
        end_.rest[c] = rest_.at(c, edge);
      }
    }
    end_.beyond = Beyond::expansion;
    end_.edge = edge;
    end_.expansions = std::move(expansions);
    return true;
  }

  void judge(const FittedExpansion& fitted, std::size_t c) {
    const Expansion& expansion = fitted.expansion;
    end_.is_nonintegrable[c] = false;
    for (const Term& term : expansion.terms) {
      if (term.damping == 0)
        require_fall(context_, side_, c, expansion.leading_exponent(term), end_);
      if (term.wavenumber == 0 && end_.stop == infinity && !converges(expansion, term))
        end_.is_nonintegrable[c] = true;
    }
  }

  const EndContext& context_;
  const ScannedSide& side_;
  End end_;
  Rest rest_;
  PerComponent cuts_;

  std::optional<Oscillation> oscillation_;
  std::vector<Spectrum> spectra_;  // for each component
  double excess_ = 0;              // the error of the last expansions, over their budget
};

}  // namespace

End model_tail(const EndContext& context, const ScannedSide& side) {
  return TailModeller(context, side).run();
}

}  // namespace trigquad::detail::approx
