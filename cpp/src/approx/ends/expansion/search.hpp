// Looks for an expansion that f follows at an end, and for the distance from which it may stand in.
//
// 1. Try the families of expansions, the simplest first, on data far towards the end, where few
//    corrections are needed. A family is *clear* if its residual is no more than f's noise.
// 2. With its exponents known, begin as far from the end as the fit stays clear, every other known
//    value of f agrees, and the error is small enough.
// 3. The error comes from alternatives: fits of a lower degree, on half of the data, and with each
//    parameter off by its standard deviation.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "approx/ends/expansion/fit.hpp"

namespace trigquad::detail::approx {

struct Alternative {
  Expansion expansion;
  double skipped = 0;  // doublings from the start that it was not fitted to, and says nothing of
};

struct FittedExpansion {
  Expansion expansion;  // its unit is the distance from which it holds
  std::vector<Alternative> alternatives = {};
  double limit = 0;  // of the data
  Noise noise = {};
  // Beyond the limit f is unknown, so a wrong family could not show itself there.
  bool extrapolates = false;
};

// The error of an expansion over its budget.
struct Rating {
  double excess = infinity;
  // The same for nearly every kernel, also one that resonates with it or is far wider than f.
  double strict_excess = infinity;

  bool is_ideal() const { return strict_excess < 1; }
  // A later start costs panels, so it must pass the budget, or come twice as near to it.
  bool beats(Rating other) const {
    if (other.excess >= 1) return excess < std::max(other.excess / 2, 1.0);
    return excess < 1 && strict_excess < std::max(other.strict_excess / 2, 1.0);
  }
};

struct ExpansionRequest {
  std::size_t component;
  bool outward;
  double limit;
  bool extrapolates;
  std::vector<double> starts;  // powers of two, in order towards the end
  std::vector<Term> seeds;
  double seed_reach;  // their wavenumbers are good enough for a fit up to this distance
  Noise noise;
  std::function<Rating(const FittedExpansion&)> rate;
  bool is_thorough = true;  // or only the simplest families are tried
};

// The first expansion with an ideal rating, or else the best that is clear.
std::optional<FittedExpansion> find_expansion(Store& store, const Side& side,
                                              const ExpansionRequest& request);

// Where an expansion from `start` to `limit` is sampled: most densely where its corrections matter.
// Expansions with other starts share the points. `families` counts the real series of corrections.
std::vector<double> expansion_distances(double start, double limit, std::size_t families);
std::size_t families_in(const Expansion& expansion);

// With its alternatives, whose exponents and damping are free as far as `freedom` says.
FittedExpansion with_alternatives(FittedExpansion fitted, const ExpansionData& data,
                                  Freedom freedom);

// An expansion's data span at least these ratios. Over less, its corrections could mimic any
// function.
inline constexpr double least_checked_span = 0x1p30, least_span_of_waves = 0x1p8;
// Where f is cut short, there may be no more to have. The alternatives then show the error.
inline constexpr double least_extrapolating_span = 3;

// With more waves than this, only the plainest families are tried, and from few starts.
inline constexpr std::size_t few_waves = 6;

// A residual of up to this many times the expected noise is noise.
inline constexpr double clear_misfit = 16;

}  // namespace trigquad::detail::approx
