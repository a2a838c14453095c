#include "approx/closing.hpp"

#include <algorithm>
#include <cmath>

#include "approx/doubt.hpp"
#include "approx/fit.hpp"
#include "approx/noise.hpp"
#include "approx/rest.hpp"
#include "approx/soundness.hpp"

namespace trigquad::detail::approx {
namespace {

// Two residues cancel if they differ by less than this part, which then counts as an error.
constexpr double same_residue = 1e-6;
// The logarithm of the range of distances over which two sides cancel.
constexpr double cancelling_range = 100;

// r, if the law is like r/d at its end and the rest of it converges. It is 0 if all converges.
std::optional<Complex> residue(const std::optional<FittedLaw>& fitted) {
  Complex sum = 0;
  if (!fitted) return sum;
  const Law& law = fitted->law;
  for (const Term& term : law.terms) {
    if (term.wavenumber != 0 || converges(law, term)) continue;
    if (law.leading_exponent(term) != -1 || term.exponent.imag() != 0 || term.logs > 0) return {};
    sum += term.coefficients[std::size_t(std::abs(term.exponent.real() + 1))] * law.unit;
  }
  return sum;
}

}  // namespace

bool cancel(End& a, End& b) {
  if (a.closure != End::Closure::law || b.closure != End::Closure::law) return false;
  PerComponent mismatches;
  for (std::size_t c = 0; c < a.laws.size(); ++c) {
    const std::optional<Complex> first = residue(a.laws[c]), second = residue(b.laws[c]);
    if (!first || !second) return false;
    mismatches.push_back(std::abs(*first + *second));
    if (mismatches.back() > same_residue * std::abs(*first)) return false;
  }
  for (std::size_t c = 0; c < a.laws.size(); ++c) a.rest[c] += cancelling_range * mismatches[c];
  a.divergence = b.divergence = End::Divergence::cancelled;
  return true;
}

End* opposite(const End& end, std::vector<End>& ends) {
  const auto other = std::ranges::find_if(ends, [&](const End& each) {
    return each.outward == end.outward && each.sign != end.sign &&
           (end.outward || each.knot == end.knot);
  });
  return other == ends.end() ? nullptr : &*other;
}

void pair_divergences(const Problem& problem, std::vector<End>& ends) {
  for (End& end : ends) {
    End* other = opposite(end, ends);
    const bool lingers = std::ranges::count(end.lingers, true) > 0;
    if (end.outward) {
      if (lingers && end.sign > 0 && problem.regularize && other) cancel(end, *other);
    } else if (end.divergence == End::Divergence::cancelled) {
      const bool cancels =
          other && (end.sign < 0 ? other->divergence == end.divergence : cancel(end, *other));
      if (!cancels) throw Hopeless{{Cause::diverges_at_point, end.knot, -1}};
      if (!problem.regularize && end.sign > 0) throw Hopeless{{Cause::simple_pole, end.knot}};
    }
  }
}

void refuse_flat_tail(const Closing& closing, const Ray& ray, std::size_t c) {
  if (closing.problem.regularize || ray.stop < infinity) return;
  const double size = ray.peak(c, std::ssize(ray.distances) - 2) / ray.distances.back();
  throw Hopeless{{Cause::tail_does_not_fall, ray.place(ray.distances.back()), size}};
}

void check_against_rot(const Closing& closing, const Ray& ray, std::size_t c, const Law& law) {
  if (!is_contradicted(closing.store.known(), ray, c, law, closing.allowed[c])) return;
  const Limit& limit = law.outward ? ray.far : ray.near;
  // The law may itself have taken up the foot of that feature.
  constexpr std::size_t last_rungs = 12;
  double last_sound = infinity;
  for (std::size_t back = 0; back < std::min(last_rungs, ray.rungs()); ++back) {
    last_sound = std::min(last_sound, ray.density(law.outward ? ray.rungs() - 1 - back : back, c));
  }
  PerComponent lost(ray.components);
  lost[c] = sparse_safety *
            std::fmin(law.envelope(limit.ramp.collapse) * limit.ramp.collapse, last_sound);
  throw NoiseMisjudged{{Cause::rots, ray.place(limit.distance)}, lost};
}

double ripple(Store& store, const Ray& ray, std::size_t c, Range distances) {
  constexpr double ratio = 1.5, faintest = 1e-13, strongest = 1e-3;
  double roughest = 0;
  for (const double distance :
       {distances.lower, std::sqrt(distances.lower * distances.upper), distances.upper}) {
    const auto [lower, upper] = std::minmax({ray.place(distance / ratio), ray.place(distance)});
    store.add_finite(Nodes(lower, upper).x());
    const Panel panel(lower, upper, store.known());
    roughest = std::fmax(roughest, panel.error(c) / panel.mass(c));
  }
  return faintest < roughest && roughest < strongest ? roughest : 0;
}

double noise_floor(Store& store, const Ray& ray, std::size_t c, double distance, double step) {
  constexpr double parts[] = {0.55, 0.68, 0.81, 0.94};
  std::vector<double> places, steps;
  for (const double part : parts) {
    places.push_back(ray.place(part * distance));
    steps.push_back(ray.sign * step);
  }
  const std::vector<double> noise = measure_noise(store, places, steps);
  const Known known = store.known();
  const auto [begin, end] = known.between(places.front(), places.back());
  double size = tiny, sum = 0;
  for (std::size_t j = begin; j < end; ++j) size = std::max(size, known.sizes_of(c)[j]);
  for (std::size_t j = 0; j < places.size(); ++j) sum += noise[j * known.components + c];
  const double least = 4 * store.roundoff();
  return std::fmax(least, 2 * sum / double(places.size()) / size);
}

}  // namespace trigquad::detail::approx
