// The problem that the driver solves, and how its tolerance is shared out.
#pragma once

#include <algorithm>
#include <complex>
#include <optional>
#include <utility>
#include <vector>

#include "trigquad/adaptive_types.hpp"

namespace trigquad::detail::approx {

using Complex = std::complex<double>;
using PerComponent = std::vector<double>;

inline constexpr double eps = 0x1p-52;
// Stands for zero where a tolerance must be positive.
inline constexpr double tiny = 0x1p-1000;
// Of fitting and evaluating, relative to ∫|f|. The engine's own tests hold it to 16·eps.
inline constexpr double rounding = 24 * eps;
// Of the aim: for fast evaluation, for the tails together, and for the heads together.
inline constexpr double share = 1.0 / 16;
// If x·|f| falls more slowly than this power of x, ∫|f| diverges, or might as well for doubles.
inline constexpr double least_power = 0.02;

struct Problem {
  Kind kind;
  double tol, rtol;
  // The ends, the breakpoints and 0 if it is inside, in order. No panel spans a knot.
  std::vector<double> knots;
  std::optional<double> resolution;
  Range trusted;
  bool regularize;
  std::size_t max_evaluations;

  // The point of the interval that is nearest to 0. The scales of f are distances from it.
  double centre() const { return std::clamp(0.0, knots.front(), knots.back()); }

  double tolerance(double mass) const { return std::max({tol, 2 * tiny, rtol * mass}); }

  // The error to work towards, given ∫|f|. It leaves a margin, because ∫|f| is an estimate too.
  double aim(double mass, bool thrifty = false) const {
    // Coarser than this, relative to ∫|f|, f is unresolved and an estimate is a mere guess.
    constexpr double coarsest = 1e-4;
    const double wanted = 0.9 * tolerance(mass);
    return std::max(thrifty ? wanted : std::min(wanted, coarsest * mass), rounding * mass + tiny);
  }

  // Whether the tolerance is so near rounding that f is best resolved to rounding everywhere. The
  // error then falls with the frequency.
  bool polishes(double mass) const { return mass > 0 && tolerance(mass) <= 2e-12 * mass; }
};

// When polishing, what is not rounding is brought down to this part of the aim.
inline constexpr double polished_share = 1e-6;

// Throws std::invalid_argument for options that make no sense.
Problem make_problem(Kind kind, const TransformOptions& options);

// Ends the work when no finite error can be given. The driver turns it into its status.
struct Hopeless {
  Status status;
};

// f is not finite at x, which may yet be an integrable singularity or a mere 0/0.
struct Fault {
  double x;
};

}  // namespace trigquad::detail::approx
