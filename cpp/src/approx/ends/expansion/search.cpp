#include "approx/ends/expansion/search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trigquad::detail::approx {
namespace {

constexpr std::size_t degrees[] = {4, 8, 12};
// Points a doubling, for each family: in the first doublings, and then ever fewer.
constexpr std::size_t points_per_family = 16, least_points = 32, dense_doublings = 2;
// A fit has at least this many equations an unknown, so that half of them still fix an alternative.
constexpr double least_redundancy = 2.4;
constexpr int search_steps = 12, refit_steps = 3;
// From one stage to the next, the data of an expansion with waves reach this much farther.
constexpr double stage_ratio = 0x1p12;
// An exponent is tried as the nearest multiple of the first, and is rounded to one of the second.
constexpr double guessed_fraction = 0.5, snapped_fraction = 1.0 / 12;
constexpr double guess_reach = 0.13, snap_reach = 1e-4;
constexpr std::size_t attempts_to_identify = 3;
// A check point is one of thousands, and had no part in the fit.
constexpr double check_point_misfit = 8 * clear_misfit;
constexpr std::size_t envelope_reach = 4;
// In places, the noise may be up to this many times what was measured.
constexpr double patchy_noise = 1e3;
// Of all fits, the equations times the square of the unknowns. This much takes a few seconds.
constexpr double most_work = 2e9;

struct Family {
  std::vector<Term> terms;
  Freedom freedom;
};

// Moves each exponent that is within `reach` of a multiple of `fraction` there.
bool round_exponents(std::vector<Term>& terms, double fraction, double reach) {
  bool all = true;
  for (Term& term : terms) {
    const double nearest =
        std::nearbyint(term.exponent.real() / fraction) / std::nearbyint(1 / fraction);
    const bool is_near = std::abs(term.exponent - nearest) < reach;
    if (is_near) term.exponent = nearest;
    all &= is_near;
  }
  return all;
}

std::vector<Term> with_logs(std::vector<Term> terms, int logs) {
  for (Term& term : terms) term.logs = logs;
  return terms;
}

// Another series beside the one that does not oscillate, which begins `offset` nearer to the end.
std::vector<Term> with_another_power(std::vector<Term> terms, double offset) {
  const Term mean = *std::ranges::find(terms, 0.0, &Term::wavenumber);
  terms.push_back({.exponent = mean.exponent.real() + offset});
  return terms;
}

// The simplest first. Each has the seeds' terms, with a power of the logarithm or another power.
std::vector<Family> families_for(const ExpansionRequest& request, bool is_real) {
  std::vector<Term> seeds = request.seeds;
  for (Term& seed : seeds) seed.exponent.imag(0);
  if (seeds[0].damping != 0)
    return {{seeds, {.damping = true}}, {seeds, {.exponent = true, .damping = true}}};
  const auto means = std::size_t(std::ranges::count(seeds, 0.0, &Term::wavenumber));
  const bool has_waves = means < seeds.size();
  std::vector<Term> guessed = seeds;
  const bool is_guessed = round_exponents(guessed, guessed_fraction, guess_reach);
  round_exponents(guessed, guessed_fraction, guessed_fraction);
  const double fading = request.outward ? -1 : 1;
  const Freedom fixed, free{.exponent = true};

  std::vector<Family> families;
  if (is_guessed) families.push_back({guessed, fixed});
  families.push_back({seeds, free});
  if (seeds.size() > few_waves) return families;
  if (has_waves || !is_real) families.push_back({request.seeds, {.exponent = true, .drift = true}});
  const int most_logs = has_waves ? 1 : 3;
  for (int logs = 1; logs <= most_logs; ++logs)
    families.push_back({with_logs(guessed, logs), fixed});
  if (!request.is_thorough) return families;
  if (means > 0 && is_guessed) families.push_back({with_another_power(guessed, fading / 2), fixed});
  // At a breakpoint, the other terms of f are a smooth background.
  const double to_background = -seeds[0].exponent.real();
  const bool has_background = !request.outward && to_background > 0;
  if (has_background) families.push_back({with_another_power(seeds, to_background), free});
  // Over less than this range of distances, the families that follow could mimic any slow factor.
  constexpr double least_span = 0x1p10;
  const double span = request.limit / request.starts.front();
  if (std::max(span, 1 / span) < least_span) return families;
  for (const double offset : {0.5, 0.2, 0.8}) {
    if (means > 0) families.push_back({with_another_power(seeds, fading * offset), free});
  }
  // A logarithm with a free exponent mimics the foot of a second power, so it comes after those.
  for (int logs = 1; logs <= most_logs; ++logs) {
    families.push_back({with_logs(seeds, logs), free});
    if (has_background && logs == 1)
      families.push_back({with_another_power(with_logs(seeds, logs), to_background), free});
  }
  return families;
}

class Search {
 public:
  Search(Store& store, const Side& side, const ExpansionRequest& request)
      : store_(store), side_(side), request_(request) {}

  std::optional<FittedExpansion> best() const { return best_; }

  bool has_usable_expansion() const { return best_rating_.excess < 1 / share; }

  // The nearest that an expansion with simple exponents and no more terms has come to being clear.
  double plainest_misfit() const { return plainest_misfit_; }

  // Whether the family gave an expansion with an ideal rating.
  bool try_family(const Family& family) {
    freedom_ = family.freedom;
    std::optional<Expansion> expansion =
        identify({request_.outward, store_.parts() == 1, 1, family.terms});
    if (!expansion) return false;
    for (std::size_t index = walk_back(*expansion); index < request_.starts.size(); ++index) {
      const double start = request_.starts[index];
      const ExpansionData data = sample(*expansion, start, request_.limit);
      for (const std::size_t degree : degrees) {
        const std::optional<Expansion> fitted =
            fit(reshaped(*expansion, start, degree), data, refit_steps);
        if (fitted && consider(fitted->without_negligible_orders(), data)) return true;
        // Many waves begin so far out that a higher degree adds only error.
        if (fitted && fitted->terms.size() > few_waves) break;
      }
    }
    return false;
  }

 private:
  // The exponents and wavenumbers. Where f is cut short they come from the longest range that fits,
  // and otherwise from the starts that leave the most room for corrections to fade.
  std::optional<Expansion> identify(const Expansion& seed) {
    const std::size_t count = request_.starts.size();
    const std::size_t stride = request_.extrapolates ? 1 : 2;
    const std::size_t attempts = request_.extrapolates           ? count
                                 : seed.terms.size() > few_waves ? 1
                                                                 : attempts_to_identify;
    for (std::size_t attempt = 0; attempt < attempts && attempt * stride < count; ++attempt) {
      const double start =
          request_.starts[request_.extrapolates ? attempt : count - 1 - attempt * stride];
      for (const std::size_t degree : degrees) {
        if (std::optional<Expansion> expansion = fit_in_stages(reshaped(seed, start, degree)))
          return snapped(*expansion);
        if (!request_.extrapolates && degree >= degrees[1]) break;
      }
    }
    return {};
  }

  // Moves the expansion's start away from the end for as long as it fits, since each stretch of
  // data fixes the exponents well enough for the next. Returns the index of the first start that
  // may do.
  std::size_t walk_back(Expansion& expansion) {
    constexpr std::size_t stride = 2;
    auto index =
        std::size_t(std::ranges::find(request_.starts, expansion.unit) - request_.starts.begin());
    while (index > 0) {
      const std::size_t next = index - std::min(index, stride);
      const ExpansionData data = sample(expansion, request_.starts[next], request_.limit);
      std::optional<Expansion> fitted;
      for (const std::size_t degree : degrees) {
        if (fitted || degree + 1 < expansion.terms[0].orders()) continue;
        fitted = fit(reshaped(expansion, request_.starts[next], degree), data, refit_steps);
      }
      if (!fitted) return next + 1;
      expansion = snapped(*fitted), index = next;
    }
    return 0;
  }

  // A wavenumber must be known to within a radian over the data, so they grow in stages.
  std::optional<Expansion> fit_in_stages(Expansion expansion) {
    double limit = request_.limit;
    if (request_.outward)
      limit = std::min(limit, std::max(request_.seed_reach, 8 * expansion.unit));
    for (;; limit = std::min(limit * stage_ratio, request_.limit)) {
      const std::optional<Expansion> fitted =
          fit(expansion, sample(expansion, expansion.unit, limit), search_steps);
      if (!fitted || limit == request_.limit) return fitted;
      expansion = *fitted;
    }
  }

  // With simple exponents, if they fit as clearly. Whether an integral converges may hang on them.
  Expansion snapped(const Expansion& expansion) {
    Expansion simple = expansion;
    if (!freedom_.exponent || !round_exponents(simple.terms, snapped_fraction, snap_reach))
      return expansion;
    const Freedom before = std::exchange(freedom_, {.damping = freedom_.damping});
    const ExpansionData data = sample(expansion, expansion.unit, request_.limit);
    const std::optional<Expansion> fitted = fit(simple, data, refit_steps);
    if (fitted && misfit(*fitted, data) <= std::max(1.0, 2 * misfit(expansion, data)))
      return *fitted;
    freedom_ = before;
    return expansion;
  }

  std::optional<Expansion> fit(const Expansion& expansion, const ExpansionData& data, int steps) {
    const std::size_t unknowns = families_in(expansion) * expansion.terms[0].orders();
    if (double(data.distances.size()) < least_redundancy * double(unknowns)) return {};
    work_ += double(data.distances.size() * unknowns * unknowns) * (expansion.is_real ? 1 : 8);
    if (work_ > most_work) return {};
    Expansion fitted = fit_expansion(expansion, data, freedom_, steps);
    const double off = misfit(fitted, data);
    if (off <= clear_misfit) return fitted;
    if (!freedom_.exponent && expansion.terms.size() == request_.seeds.size() &&
        expansion.terms[0].logs == 0)
      plainest_misfit_ = std::min(plainest_misfit_, off);
    return {};
  }

  ExpansionData sample(const Expansion& expansion, double start, double limit) {
    ExpansionData data{expansion_distances(start, limit, families_in(expansion)), {}, {}};
    std::vector<double> points;
    for (double& distance : data.distances) {
      points.push_back(side_.place(distance));
      distance = side_.distance(points.back());
    }
    // A check point, since a jump may lie between the start and the first of the data.
    points.push_back(std::nextafter(side_.place(start), side_.place(limit)));
    std::vector<std::size_t> at = store_.at(points);
    at.pop_back();
    const Known known = store_.known();
    const double* sizes = known.sizes_of(request_.component);
    // Many waves add up to narrow crests, which few points meet.
    const std::size_t reach =
        expansion.terms.size() > few_waves ? 8 * envelope_reach : envelope_reach;
    for (std::size_t j = 0; j < at.size(); ++j) {
      // The envelope, from the neighbours as the strongest term would carry them here.
      double envelope = tiny;
      for (std::size_t k = j - std::min(j, reach); k < std::min(at.size(), j + reach + 1); ++k) {
        envelope = std::max(
            envelope, sizes[at[k]] * decline(expansion, data.distances[k], data.distances[j]));
      }
      data.values.push_back(known.value(request_.component, at[j]));
      data.weights.push_back(1 / (envelope * noise(expansion, data.distances[j])));
    }
    return data;
  }

  static double decline(const Expansion& expansion, double from, double to) {
    const Term& term = *std::ranges::max_element(expansion.terms, {}, [&](const Term& each) {
      return each.exponent.real() * (expansion.outward ? 1 : -1);
    });
    return power(to / from, term.exponent.real()).real() *
           (term.damping == 0 ? 1 : std::exp(-term.damping * (to - from)));
  }

  // An exponent or a damping is rounded too, which shows far from the unit.
  double noise(const Expansion& expansion, double distance) const {
    const Term& term = expansion.terms[0];
    const double log = std::abs(term.exponent.real() * std::log(distance / request_.starts[0]));
    return request_.noise.at(distance) + eps * (log / 2 + term.damping * distance);
  }

  bool agrees_with_check_points(const Expansion& expansion) const {
    const Known known = store_.known();
    const auto [begin, end] =
        known.between(side_.place(expansion.unit), side_.place(request_.limit));
    double envelope = 0, envelope_distance = 0;
    std::vector<double> distances(end - begin);
    for (std::size_t j = begin; j < end; ++j) distances[j - begin] = side_.distance(known.x[j]);
    const std::vector<Complex> values = expansion(distances);
    for (std::size_t j = begin; j < end; ++j) {
      const double distance = distances[j - begin];
      if (std::abs(distance - envelope_distance) > distance / 64) {
        envelope = expansion.envelope(envelope_distance = distance) * noise(expansion, distance);
      }
      const double residual = modulus(known.value(request_.component, j) - values[j - begin]);
      if (!(residual <= check_point_misfit * envelope + tiny)) return false;
    }
    return true;
  }

  bool consider(const Expansion& expansion, const ExpansionData& data) {
    const Freedom loose{true, freedom_.drift, freedom_.damping};
    FittedExpansion fitted =
        with_alternatives({expansion,
                           {},
                           request_.limit,
                           request_.noise,
                           request_.extrapolates || request_.noise.breakpoint != 0},
                          data, loose);
    const Rating rating = request_.rate(fitted);
    if ((best_ && !rating.beats(best_rating_)) || !agrees_with_check_points(expansion))
      return false;
    best_ = std::move(fitted), best_rating_ = rating;
    // With many waves, each further fit costs too much for an error that is a little narrower.
    return expansion.terms.size() > few_waves ? rating.excess < 4 : rating.is_ideal();
  }

  Store& store_;
  const Side& side_;
  const ExpansionRequest& request_;
  Freedom freedom_;
  double work_ = 0;
  std::optional<FittedExpansion> best_;
  Rating best_rating_;
  double plainest_misfit_ = infinity;
};

}  // namespace

std::size_t families_in(const Expansion& expansion) {
  std::size_t families = 0;
  for (const Term& term : expansion.terms) {
    families += std::size_t(term.logs + 1) * (expansion.is_real && term.wavenumber != 0 ? 2 : 1);
  }
  return families;
}

std::vector<double> expansion_distances(double start, double limit, std::size_t families) {
  const std::size_t slots = std::max(least_points, points_per_family * families);
  const int direction = limit > start ? 1 : -1;
  std::vector<double> distances;
  std::size_t stride = 1;
  for (std::size_t done = 0;; ++done) {
    const int exponent = std::ilogb(start) + direction * int(done) - (direction < 0);
    if (done >= dense_doublings) stride = std::min(2 * stride, slots / families);
    for (std::size_t slot = 0; slot < slots; slot += stride) {
      // An uneven offset, so that the points fall on no one phase of a wave.
      const double seed = double(slot) * std::numbers::phi + exponent * std::numbers::sqrt2;
      const double part = (double(slot) + 0.1 + 0.8 * (seed - std::floor(seed))) / double(slots);
      const double distance = std::ldexp(std::exp2(part), exponent);
      if (direction * (limit - distance) >= 0) distances.push_back(distance);
    }
    if (direction * (limit - std::ldexp(1.0, exponent + (direction > 0))) <= 0) break;
  }
  std::ranges::sort(distances);
  return distances;
}

std::optional<FittedExpansion> find_expansion(Store& store, const Side& side,
                                              const ExpansionRequest& request) {
  if (request.starts.empty() || request.seeds.empty()) return {};
  Search search(store, side, request);
  const std::vector<Family> families = families_for(request, store.parts() == 1);
  for (const Family& family : families) {
    // Where all of f can be checked, a clear expansion is the right one, and no other is better.
    // But a useless one may be clear only because it begins where the rest of f is lost in
    // rounding.
    if (search.try_family(family) || (search.has_usable_expansion() && !request.extrapolates))
      break;
  }
  if (search.has_usable_expansion() || !(search.plainest_misfit() < patchy_noise))
    return search.best();
  // The noise was measured at a few places, and may be louder at others: beside the zeros of a
  // denominator, or where x + 1 and x + 2 are rounded unlike. The error grows with it.
  ExpansionRequest noisier = request;
  noisier.noise.floor *= search.plainest_misfit();
  noisier.noise.wavenumber *= search.plainest_misfit();
  Search again(store, side, noisier);
  again.try_family(families.front());
  return again.has_usable_expansion() || !search.best() ? again.best() : search.best();
}

}  // namespace trigquad::detail::approx
