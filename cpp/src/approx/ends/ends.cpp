#include "approx/ends/ends.hpp"

#include <algorithm>
#include <cmath>

#include "approx/ends/expansion/error.hpp"
#include "approx/ends/rest.hpp"
#include "approx/refine/panel.hpp"
#include "approx/refine/wave_fit.hpp"
#include "approx/validity/round_off.hpp"

namespace trigquad::detail::approx {
namespace {

// Two residues cancel if they differ by less than this part, which then counts as an error.
constexpr double same_residue = 1e-6;
// The logarithm of the range of distances over which two sides cancel.
constexpr double cancelling_range = 100;

// r, if the expansion is like r/d at its end and the rest of it converges. It is 0 if all
// converges.
std::optional<Complex> residue(const std::optional<FittedExpansion>& fitted) {
  Complex sum = 0;
  if (!fitted) return sum;
  const Expansion& expansion = fitted->expansion;
  for (const Term& term : expansion.terms) {
    if (term.wavenumber != 0 || converges(expansion, term)) continue;
    if (expansion.leading_exponent(term) != -1 || term.exponent.imag() != 0 || term.logs > 0)
      return {};
    sum += term.coefficients[std::size_t(std::abs(term.exponent.real() + 1))] * expansion.unit;
  }
  return sum;
}

}  // namespace

std::vector<End> model_ends(const EndContext& whole) {
  const std::vector<ScannedSide>& sides = whole.scan.sides;
  const auto shared_among = [&](auto needs_share) {
    EndContext context = whole;
    const double sharing =
        double(std::max<std::ptrdiff_t>(std::ranges::count_if(sides, needs_share), 1));
    for (double& budget : context.budget) budget *= share / sharing;
    return context;
  };
  const EndContext heads = shared_among([](const Side& side) {
    return side.near.reason != Limit::Reason::none || !std::isnan(side.inner_power(0));
  });
  const EndContext tails = shared_among(&Side::is_infinite);
  std::vector<End> ends;
  for (const ScannedSide& side : sides) {
    ends.push_back(model_head(heads, side));
    if (ends.back().has_failed()) return ends;
  }
  for (std::size_t j = 0; j < sides.size(); ++j) {
    if (!sides[j].is_infinite()) continue;
    ends.push_back(model_tail(tails, sides[j]));
    if (ends.back().has_failed()) return ends;
    // The mesh must have room between a head's expansion and the tail.
    ends[j].edge = std::min(ends[j].edge, power_of_two_below(ends.back().edge / 2));
  }
  return ends;
}

std::vector<double> wavenumbers_on(Range panel, std::span<const End> ends) {
  // Fewer radians than this are cheaper on plain panels.
  constexpr double least_radians = 150;
  std::vector<double> wavenumbers;
  for (const End& end : ends) {
    for (const Wave& wave : end.waves) {
      const double distance = end.distance(panel.lower / 2 + panel.upper / 2);
      if (wave.from <= distance && distance < wave.until) wavenumbers.push_back(wave.wavenumber);
    }
  }
  const double width = panel.upper - panel.lower;
  if (wavenumbers.empty() || std::ranges::max(wavenumbers) * width < least_radians) return {};
  return distinct_wavenumbers(std::move(wavenumbers), width);
}

bool cancel(End& a, End& b) {
  if (a.beyond != End::Beyond::expansion || b.beyond != End::Beyond::expansion) return false;
  PerComponent mismatches;
  for (std::size_t c = 0; c < a.expansions.size(); ++c) {
    const std::optional<Complex> first = residue(a.expansions[c]),
                                 second = residue(b.expansions[c]);
    if (!first || !second) return false;
    mismatches.push_back(std::abs(*first + *second));
    if (mismatches.back() > same_residue * std::abs(*first)) return false;
  }
  for (std::size_t c = 0; c < a.expansions.size(); ++c)
    a.rest[c] += cancelling_range * mismatches[c];
  a.divergence = b.divergence = End::Divergence::cancelled;
  return true;
}

End* opposite(const End& end, std::vector<End>& ends) {
  const auto other = std::ranges::find_if(ends, [&](const End& each) {
    return each.outward == end.outward && each.sign != end.sign &&
           (end.outward || each.breakpoint == end.breakpoint);
  });
  return other == ends.end() ? nullptr : &*other;
}

void pair_divergences(const Problem& problem, std::vector<End>& ends) {
  for (End& end : ends) {
    End* other = opposite(end, ends);
    const bool is_nonintegrable = std::ranges::count(end.is_nonintegrable, true) > 0;
    if (end.outward) {
      if (is_nonintegrable && end.sign > 0 && problem.regularize && other) cancel(end, *other);
    } else if (end.divergence == End::Divergence::cancelled) {
      const bool cancels =
          other && (end.sign < 0 ? other->divergence == end.divergence : cancel(end, *other));
      if (!cancels) end.failure = {Cause::diverges_at_point, end.breakpoint, -1};
      if (cancels && !problem.regularize && end.sign > 0)
        end.failure = {Cause::simple_pole, end.breakpoint};
    }
  }
}

void require_fall(const EndContext& context, const Side& side, std::size_t c, double exponent,
                  End& end) {
  constexpr double flat_exponent = -0.005;
  if (!(exponent - context.problem.weight.decay > flat_exponent) || context.problem.regularize ||
      side.stop < infinity)
    return;
  const double size = side.peak(c, std::ssize(side.distances) - 2) / side.distances.back();
  end.failure = {Cause::tail_does_not_fall, side.place(side.distances.back()), size};
}

double ripple(Store& store, const Side& side, std::size_t c, Range distances) {
  constexpr double ratio = 1.5, faintest = 1e-13, strongest = 1e-3;
  double roughest = 0;
  for (const double distance :
       {distances.lower, std::sqrt(distances.lower * distances.upper), distances.upper}) {
    const auto [lower, upper] = std::minmax({side.place(distance / ratio), side.place(distance)});
    store.add(Nodes(lower, upper).x());
    const Panel panel(lower, upper, store.known());
    roughest = std::fmax(roughest, panel.error(c) / panel.norm(c));
  }
  return faintest < roughest && roughest < strongest ? roughest : 0;
}

double noise_floor(Store& store, const Side& side, std::size_t c, double distance, double step) {
  std::vector<double> places;
  std::vector<Range> slivers;
  for (const double part : {0.6, 0.9}) {
    const double x = places.emplace_back(side.place(part * distance));
    slivers.push_back({x, x + side.sign * 16 * std::max(step, 4 * ulp(x))});
  }
  const std::vector<double> noise = measure_noise(store, slivers);
  const Known known = store.known();
  const auto [begin, end] = known.between(places.front(), places.back());
  double size = tiny, sum = 0;
  for (std::size_t j = begin; j < end; ++j) size = std::max(size, known.sizes_of(c)[j]);
  for (std::size_t j = 0; j < places.size(); ++j) sum += noise[j * known.components + c];
  const double least = 4 * store.roundoff();
  return std::fmax(least, 2 * sum / double(places.size()) / size);
}

}  // namespace trigquad::detail::approx
