// The largest error of an interpolant lies where a cusp or a jump falls between two samples, or
// where the foot of a spike shows. The search closes in on the sharpest bend of the error there:
// following the largest error instead may lead into a smooth lobe beside a cusp. What it samples
// stays in the store, so that no finer grid can overlook it.

#include <algorithm>

#include "approx/chebyshev/trial.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::series {
namespace {

// It starts from the highest few peaks of the roughness, which are told apart in blocks of cells. A
// peak may lie some cells off a jump: that is the first reach.
constexpr std::size_t most_searched_sites = 6, block = 8, reach = 6;
constexpr std::size_t first_points = 38, later_points = 20;
// A round narrows a bracket almost five times, so this many reach the spacing of the doubles.
constexpr int most_rounds = 27;
// A site is done when the error's second differences are this small a part of its peak, or no more
// than so many times the noise.
constexpr double flat = 0.01, noise_gain = 16;

struct Bracket {
  double lower, upper, peak;
};

std::vector<Bracket> first_brackets(const Trial& trial) {
  const std::vector<double>& profile = trial.profile();
  const std::size_t P = trial.degree();
  std::vector<std::size_t> tops, sites;
  for (std::size_t first = 0; first < P; first += block) {
    const double* last = profile.data() + std::min(first + block, P) + 1;
    tops.push_back(std::size_t(std::max_element(&profile[first], last) - profile.data()));
  }
  for (std::size_t i = 0; i < tops.size(); ++i) {
    const bool rises = i == 0 || profile[tops[i]] > profile[tops[i - 1]];
    if (rises && (i + 1 == tops.size() || profile[tops[i]] >= profile[tops[i + 1]]))
      sites.push_back(tops[i]);
  }
  std::ranges::sort(sites, std::greater{}, [&](std::size_t j) { return profile[j]; });
  sites.resize(std::min(sites.size(), most_searched_sites));
  std::vector<Bracket> brackets;
  for (const std::size_t j : sites) {
    brackets.push_back({trial.x()[std::min(j + reach, P)], trial.x()[j - std::min(j, reach)],
                        2 * trial.roughness()});
  }
  return brackets;
}

// A point that hits a singularity, as in (x − a)·log|x − a|, is moved.
std::optional<double> sample_near_singularity(Store& store, std::vector<double>& x, double upper) {
  if (!store.add_and_find_fault(x)) return {};
  for (double& point : x) {
    if (!store.known().is_finite(store.known().index(point)))
      point = std::nextafter(point, point < upper ? infinity : -infinity);
  }
  return store.add_and_find_fault(x);
}

}  // namespace

LargestError search_largest_error(Store& store, const Trial& trial, double negligible,
                                  int workers) {
  const Batch batch = trial.batch();
  Piece interpolant = trial.shape();
  interpolant.coefficients = trial.interpolant();
  std::vector<Bracket> brackets = first_brackets(trial);
  double largest = 0;
  for (int round = 0; round < most_rounds && !brackets.empty(); ++round) {
    const std::size_t count = round == 0 ? first_points : later_points;
    std::vector<double> x;
    for (const auto [lower, upper, peak] : brackets) {
      for (std::size_t j = 0; j < count; ++j) {
        x.push_back(std::min(lower + (upper - lower) * (double(j) / double(count - 1)), upper));
      }
    }
    if (const auto fault = sample_near_singularity(store, x, interpolant.upper))
      return {infinity, fault};
    const std::vector<std::size_t> indices = store.at(x);
    const std::vector<double> values = values_at(interpolant, batch, x, workers);
    const auto residual = [&](std::size_t c, std::size_t j) {
      const double* value = &values[(c * x.size() + j) * batch.inner];
      return Complex(value[0], batch.inner == 2 ? value[1] : 0) -
             store.known().value(c, indices[j]);
    };
    std::vector<Bracket> going;
    for (std::size_t i = 0; i < brackets.size(); ++i) {
      const std::size_t first = i * count, last = first + count - 1;
      double error = 0, bend = 0;
      std::size_t sharpest = first + 1;
      for (std::size_t c = 0; c < batch.outer; ++c) {
        for (std::size_t j = first; j <= last; ++j) {
          error = std::max(error, std::abs(residual(c, j)));
          if (j == first || j == last) continue;
          const double own =
              std::abs(residual(c, j - 1) - 2.0 * residual(c, j) + residual(c, j + 1));
          if (own > bend) bend = own, sharpest = j;
        }
      }
      largest = std::max(largest, error);
      // A negligible error is followed only while it grows quickly, or noise would be to the end.
      const bool matters = error > std::min(negligible, 2 * brackets[i].peak);
      const Bracket next{x[std::max(sharpest, first + 2) - 2], x[std::min(sharpest + 2, last)],
                         std::max(brackets[i].peak, error)};
      const bool has_room = x[last] - x[first] > double(count) / 2 * ulp(next.lower);
      if (matters && has_room && bend > std::max(flat * next.peak, noise_gain * trial.noise()))
        going.push_back(next);
    }
    brackets = std::move(going);
  }
  return {largest};
}

}  // namespace trigquad::detail::series
