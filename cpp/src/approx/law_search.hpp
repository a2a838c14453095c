// Looks for a law that f follows at an end, and for the distance from which it may stand in.
//
// 1. Try the families of laws, the simplest first, on data far towards the end, where few
//    corrections are needed. A family is *clear* if its residual is no more than f's noise.
// 2. With its exponents known, begin as far from the end as the fit stays clear, every other known
//    value of f agrees, and the doubt is small enough.
// 3. The doubt comes from rivals: fits of a lower degree, on half of the data, and with each
//    parameter off by its standard deviation.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "approx/law_fit.hpp"

namespace trigquad::detail::approx {

struct Rival {
  Law law;
  double skipped = 0;  // doublings from the start that it was not fitted to, and says nothing of
};

struct FittedLaw {
  Law law;  // its unit is the distance from which it holds
  std::vector<Rival> rivals = {};
  double limit = 0;  // of the data
  Noise noise = {};
  // Beyond the limit f is unknown, so a wrong family could not show itself there.
  bool extrapolates = false;
};

struct LawRequest {
  std::size_t component;
  bool outward;
  double limit;
  bool extrapolates;
  std::vector<double> starts;  // powers of two, in order towards the end
  std::vector<Term> seeds;
  double seed_reach;  // their wavenumbers are good enough for a fit up to this distance
  Noise noise;
  // The doubt of a law over what is allowed.
  std::function<double(const FittedLaw&)> score;
};

// The first law with a score below 1, or else the best that is clear.
std::optional<FittedLaw> find_law(Store& store, const Ray& ray, const LawRequest& request);

// Where a law from `start` to `limit` is sampled: most densely where its corrections matter. Laws
// with other starts share the points. `families` counts the real series of corrections.
std::vector<double> law_distances(double start, double limit, std::size_t families);
std::size_t families_in(const Law& law);

// With its rivals, whose exponents and damping are free as far as `freedom` says.
FittedLaw with_rivals(FittedLaw fitted, const LawData& data, Freedom freedom);

// A law's data span at least these ratios. Over less, its corrections could mimic any function.
inline constexpr double least_checked_span = 0x1p30, least_span_of_waves = 0x1p8;
// Where f is cut short, there may be no more to have. The rivals then show the doubt.
inline constexpr double least_extrapolating_span = 3;

// A law whose doubt is n > 1 times what is allowed scores n times this.
inline constexpr double failing_score = 1e12;

// With more waves than this, only the plainest families are tried, and from few starts.
inline constexpr std::size_t few_waves = 6;

// A residual of up to this many times the expected noise is noise.
inline constexpr double clear_misfit = 16;

}  // namespace trigquad::detail::approx
