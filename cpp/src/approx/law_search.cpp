#include "approx/law_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trigquad::detail::approx {
namespace {

constexpr std::size_t degrees[] = {4, 8, 12};
// Points a doubling, for each family: in the first doublings, and then ever fewer.
constexpr std::size_t points_per_family = 16, least_points = 32, dense_doublings = 2;
// A fit has at least this many equations an unknown, so that half of them still fix a rival.
constexpr double least_redundancy = 2.4;
constexpr int search_steps = 12, refit_steps = 3;
// From one stage to the next, the data of a law with waves reach this much farther.
constexpr double stage_ratio = 0x1p12;
// An exponent is tried as the nearest multiple of the first, and is rounded to one of the second.
constexpr double guessed_fraction = 0.5, snapped_fraction = 1.0 / 12;
constexpr double guess_reach = 0.13, snap_reach = 1e-4;
constexpr std::size_t attempts_to_identify = 3;
// A witness is one of thousands, and had no part in the fit.
constexpr double witness_misfit = 8 * clear_misfit;
// A later start costs panels, so it must lower a doubt that stays too large by this factor.
constexpr double least_gain = 2;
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

std::vector<Family> families_for(const LawRequest& request, bool is_real) {
  std::vector<Term> seeds = request.seeds;
  for (Term& seed : seeds) seed.exponent.imag(0);
  if (seeds[0].damping != 0)
    return {{seeds, {.damping = true}}, {seeds, {.exponent = true, .damping = true}}};
  const bool has_waves =
      std::ranges::any_of(seeds, [](const Term& term) { return term.wavenumber != 0; });
  std::vector<Term> guessed = seeds;
  const bool is_guessed = round_exponents(guessed, guessed_fraction, guess_reach);
  std::vector<Family> families;
  const auto add_both = [&](auto change) {
    if (is_guessed) families.push_back({change(guessed), {}});
    families.push_back({change(seeds), {.exponent = true}});
  };
  add_both([](auto terms) { return terms; });
  if (seeds.size() > few_waves) return families;
  if (has_waves || !is_real) families.push_back({request.seeds, {.exponent = true, .drift = true}});
  add_both([](auto terms) { return with_logs(terms, 1); });
  if (has_waves) return families;
  // Corrections in half powers, a smooth background, and the powers of a logarithm.
  const auto and_exponent = [](std::vector<Term> terms, double exponent) {
    terms.push_back({.exponent = exponent});
    return terms;
  };
  add_both([&](auto terms) {
    return and_exponent(terms, terms[0].exponent.real() + (request.outward ? -0.5 : 0.5));
  });
  if (!request.outward && seeds[0].exponent.real() < 0) {
    families.push_back({and_exponent(seeds, 0), {.exponent = true}});
  }
  for (const int logs : {2, 3}) add_both([=](auto terms) { return with_logs(terms, logs); });
  // A logarithm with a free exponent mimics the foot of a faint second power. Where f is cut short,
  // no later value could tell the two apart.
  std::erase_if(families, [&](const Family& each) {
    return request.extrapolates && each.freedom.exponent && each.terms[0].logs > 0;
  });
  // Beside a knot other than 0 the data are few and noisy, and a free exponent fits all too easily.
  if (!request.outward && request.noise.knot != 0) {
    std::ranges::stable_partition(families,
                                  [](const Family& each) { return !each.freedom.exponent; });
  }
  return families;
}

class Search {
 public:
  Search(Store& store, const Ray& ray, const LawRequest& request)
      : store_(store), ray_(ray), request_(request) {}

  std::optional<FittedLaw> best() const { return best_; }

  bool has_usable_law() const { return best_score_ < failing_score / share; }

  // The nearest that a law with simple exponents and no more terms has come to being clear.
  double plainest_misfit() const { return plainest_misfit_; }

  // Whether the family gave a law with a score below 1.
  bool try_family(const Family& family) {
    freedom_ = family.freedom;
    std::optional<Law> law = identify({request_.outward, store_.parts() == 1, 1, family.terms});
    if (!law) return false;
    for (std::size_t index = walk_back(*law); index < request_.starts.size(); ++index) {
      const double start = request_.starts[index];
      const LawData data = sample(*law, start, request_.limit);
      for (const std::size_t degree : degrees) {
        const std::optional<Law> fitted = fit(reshaped(*law, start, degree), data, refit_steps);
        if (fitted && consider(fitted->without_negligible_orders(), data)) return true;
        // Many waves begin so far out that a higher degree adds only doubt.
        if (fitted && fitted->terms.size() > few_waves) break;
      }
    }
    return false;
  }

 private:
  // The exponents and wavenumbers. Where f is cut short they come from the longest range that fits,
  // and otherwise from the starts that leave the most room for corrections to fade.
  std::optional<Law> identify(const Law& seed) {
    const std::size_t count = request_.starts.size();
    const std::size_t stride = request_.extrapolates ? 1 : 2;
    const std::size_t attempts = request_.extrapolates           ? count
                                 : seed.terms.size() > few_waves ? 1
                                                                 : attempts_to_identify;
    for (std::size_t attempt = 0; attempt < attempts && attempt * stride < count; ++attempt) {
      const double start =
          request_.starts[request_.extrapolates ? attempt : count - 1 - attempt * stride];
      for (const std::size_t degree : degrees) {
        if (std::optional<Law> law = fit_in_stages(reshaped(seed, start, degree)))
          return snapped(*law);
        if (!request_.extrapolates && degree >= degrees[1]) break;
      }
    }
    return {};
  }

  // Moves the law's start away from the end for as long as it fits, since each stretch of data
  // fixes the exponents well enough for the next. Returns the index of the first start that may do.
  std::size_t walk_back(Law& law) {
    constexpr std::size_t stride = 2;
    auto index =
        std::size_t(std::ranges::find(request_.starts, law.unit) - request_.starts.begin());
    while (index > 0) {
      const std::size_t next = index - std::min(index, stride);
      const LawData data = sample(law, request_.starts[next], request_.limit);
      std::optional<Law> fitted;
      for (const std::size_t degree : degrees) {
        if (fitted || degree + 1 < law.terms[0].orders()) continue;
        fitted = fit(reshaped(law, request_.starts[next], degree), data, refit_steps);
      }
      if (!fitted) return next + 1;
      law = snapped(*fitted), index = next;
    }
    return 0;
  }

  // A wavenumber must be known to within a radian over the data, so they grow in stages.
  std::optional<Law> fit_in_stages(Law law) {
    double limit = request_.limit;
    if (request_.outward) limit = std::min(limit, std::max(request_.seed_reach, 8 * law.unit));
    for (;; limit = std::min(limit * stage_ratio, request_.limit)) {
      const std::optional<Law> fitted = fit(law, sample(law, law.unit, limit), search_steps);
      if (!fitted || limit == request_.limit) return fitted;
      law = *fitted;
    }
  }

  // With simple exponents, if they fit as clearly. Whether an integral converges may hang on them.
  Law snapped(const Law& law) {
    Law simple = law;
    if (!freedom_.exponent || !round_exponents(simple.terms, snapped_fraction, snap_reach))
      return law;
    const Freedom before = std::exchange(freedom_, {.damping = freedom_.damping});
    const LawData data = sample(law, law.unit, request_.limit);
    const std::optional<Law> fitted = fit(simple, data, refit_steps);
    if (fitted && misfit(*fitted, data) <= std::max(1.0, 2 * misfit(law, data))) return *fitted;
    freedom_ = before;
    return law;
  }

  std::optional<Law> fit(const Law& law, const LawData& data, int steps) {
    const std::size_t unknowns = families_in(law) * law.terms[0].orders();
    if (double(data.distances.size()) < least_redundancy * double(unknowns)) return {};
    work_ += double(data.distances.size() * unknowns * unknowns) * (law.is_real ? 1 : 8);
    if (work_ > most_work) return {};
    Law fitted = fit_law(law, data, freedom_, steps);
    const double off = misfit(fitted, data);
    if (off <= clear_misfit) return fitted;
    if (!freedom_.exponent && law.terms.size() == request_.seeds.size() && law.terms[0].logs == 0)
      plainest_misfit_ = std::min(plainest_misfit_, off);
    return {};
  }

  LawData sample(const Law& law, double start, double limit) {
    LawData data{law_distances(start, limit, families_in(law)), {}, {}};
    std::vector<double> points;
    for (double& distance : data.distances) {
      points.push_back(ray_.place(distance));
      distance = ray_.distance(points.back());
    }
    const std::vector<std::size_t> at = store_.at(points);
    const Known known = store_.known();
    const double* sizes = known.sizes_of(request_.component);
    // Many waves add up to narrow crests, which few points meet.
    const std::size_t reach = law.terms.size() > few_waves ? 8 * envelope_reach : envelope_reach;
    for (std::size_t j = 0; j < at.size(); ++j) {
      // The envelope, from the neighbours as the strongest term would carry them here.
      double envelope = tiny;
      for (std::size_t k = j - std::min(j, reach); k < std::min(at.size(), j + reach + 1); ++k) {
        envelope =
            std::max(envelope, sizes[at[k]] * decline(law, data.distances[k], data.distances[j]));
      }
      data.values.push_back(known.value(request_.component, at[j]));
      data.weights.push_back(1 / (envelope * noise(law, data.distances[j])));
    }
    return data;
  }

  static double decline(const Law& law, double from, double to) {
    const Term& term = *std::ranges::max_element(law.terms, {}, [&](const Term& each) {
      return each.exponent.real() * (law.outward ? 1 : -1);
    });
    return std::pow(to / from, term.exponent.real()) * std::exp(-term.damping * (to - from));
  }

  // An exponent or a damping is rounded too, which shows far from the unit.
  double noise(const Law& law, double distance) const {
    const Term& term = law.terms[0];
    const double log = std::abs(term.exponent.real() * std::log(distance / request_.starts[0]));
    return request_.noise.at(distance) + eps * (log / 2 + term.damping * distance);
  }

  bool agrees_with_witnesses(const Law& law) const {
    const Known known = store_.known();
    const auto [begin, end] = known.between(ray_.place(law.unit), ray_.place(request_.limit));
    double envelope = 0, envelope_distance = 0;
    for (std::size_t j = begin; j < end; ++j) {
      const double distance = ray_.distance(known.x[j]);
      if (std::abs(distance - envelope_distance) > distance / 64) {
        envelope = law.envelope(envelope_distance = distance) * noise(law, distance);
      }
      const double residual = std::abs(known.value(request_.component, j) - law(distance));
      if (!(residual <= witness_misfit * envelope + tiny)) return false;
    }
    return true;
  }

  bool consider(const Law& law, const LawData& data) {
    const Freedom loose{true, freedom_.drift, freedom_.damping};
    FittedLaw fitted = with_rivals({law,
                                    {},
                                    request_.limit,
                                    request_.noise,
                                    request_.extrapolates || request_.noise.knot != 0},
                                   data, loose);
    const double score = request_.score(fitted);
    if ((best_ && !(score < std::max(best_score_ / least_gain, std::min(best_score_, 1.0)))) ||
        !agrees_with_witnesses(law))
      return false;
    best_ = std::move(fitted), best_score_ = score;
    // With many waves, each further fit costs too much for a doubt that is a little narrower.
    return score < (law.terms.size() > few_waves ? 4 * failing_score : 1);
  }

  Store& store_;
  const Ray& ray_;
  const LawRequest& request_;
  Freedom freedom_;
  double work_ = 0;
  std::optional<FittedLaw> best_;
  double best_score_ = infinity, plainest_misfit_ = infinity;
};

}  // namespace

std::size_t families_in(const Law& law) {
  std::size_t families = 0;
  for (const Term& term : law.terms) {
    families += std::size_t(term.logs + 1) * (law.is_real && term.wavenumber != 0 ? 2 : 1);
  }
  return families;
}

std::vector<double> law_distances(double start, double limit, std::size_t families) {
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

std::optional<FittedLaw> find_law(Store& store, const Ray& ray, const LawRequest& request) {
  if (request.starts.empty() || request.seeds.empty()) return {};
  Search search(store, ray, request);
  const std::vector<Family> families = families_for(request, store.parts() == 1);
  for (const Family& family : families) {
    // Where all of f can be checked, a clear law is the right one, and no other is better. But a
    // useless one may be clear only because it begins where the rest of f is lost in rounding.
    if (search.try_family(family) || (search.has_usable_law() && !request.extrapolates)) break;
  }
  if (search.has_usable_law() || !(search.plainest_misfit() < patchy_noise)) return search.best();
  // The noise was measured at a few places, and may be louder at others: beside the zeros of a
  // denominator, or where x + 1 and x + 2 are rounded unlike. The doubt grows with it.
  LawRequest noisier = request;
  noisier.noise.floor *= search.plainest_misfit();
  noisier.noise.wavenumber *= search.plainest_misfit();
  Search again(store, ray, noisier);
  again.try_family(families.front());
  return again.has_usable_law() || !search.best() ? again.best() : search.best();
}

}  // namespace trigquad::detail::approx
