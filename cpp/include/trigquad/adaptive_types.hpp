// What an adaptive transform is asked for, and how it says that it failed.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "trigquad/types.hpp"

namespace trigquad {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

// ∫f·cos(ωx) dx, ∫f·sin(ωx) dx, or ∫f·exp(−iωx) dx.
enum class Kind { cosine, sine, fourier };

struct Range {
  double lower, upper;
};

struct TransformOptions {
  // The error is at most the larger of tol and rtol·∫|f|. If both are 0, rtol is 1e-10.
  double tol = 0;
  double rtol = 0;
  // By default (0, ∞), or for Kind::fourier the whole line. f is not called at the ends.
  std::optional<Range> interval = {};
  // Where f is rough or has a narrow peak.
  std::vector<double> breakpoints = {};
  // A feature wider than this part of its distance from 0 meets a probe. None: no dense probes.
  std::optional<double> resolution = 0.01;
  // f is called only here, and the rest of the interval is extrapolated.
  std::optional<Range> trusted = {};
  // Abel's limit for a tail that does not fall, and Cauchy's principal value at a simple pole.
  bool regularize = false;
  std::size_t max_evaluations = 1'000'000;
  // Receives the decisions of each stage, which show why a formula fails.
  std::ostream* trace = nullptr;
  // The tolerance is asked only at these, which are copied. With no resolution, a smooth f is then
  // called only as far out as they need.
  std::optional<Frequencies> frequencies = {};
  // At each of them, rtol is relative to the value there, and not to ∫|f|.
  bool pointwise = false;
};

// Why a tolerance was missed. More causes may be added.
enum class Cause {
  none,
  // There is no result at all:
  not_finite,          // f is NaN or infinite at the place
  too_few_probes,      // max_evaluations is too few even to scan f
  all_zero,            // f is zero at every probe
  norm_overflows,      // ∫|f| overflows
  many_singularities,  // one of them is at the place
  diverges_at_point,   // f grows like the distance from the place to the power `detail`
  simple_pole,         // at the place; `regularize` gives the principal value
  tail_does_not_fall,  // |f| is `detail` at the place; `regularize` gives Abel's limit
  tail_overflows,      // f grows faster than any power, and overflows at the place
  tail_unknown,        // beyond the place, f is neither small, nor smooth, nor a few waves
  // The result has a larger error than was asked for, or there is none:
  round_off,            // f loses its digits from the place on, and no expansion fits before that
  untrusted,            // no expansion fits f closely enough to extrapolate it from the place
  budget_spent,         // f is still unresolved near the place
  noise,                // f is noisy near the place
  too_narrow,           // f changes too fast for the spacing of doubles near the place
  jumps,                // doubles cannot place the jumps of f closely enough
  singular_end,         // no expansion fits f closely enough at its singularity, the place
  slow_tail,            // too much of f is left beyond the place
  below_rounding,       // the tolerance is below rounding
  endless_oscillation,  // towards the place, about a mean that is not smooth
  unexplained_values,   // near the place, f departs from the model of its end, and not by round-off
  mixed_waves,          // near the place, a tail is more than the one chirp that a window fades out
  long_tail,  // f has waves or kinks out to the place, more than max_evaluations can follow
  resonance,  // the tail of f has a wave at one of the frequencies, or at 0 its integral diverges
  not_causal  // a Laplace original is `detail` in size at the time `place`, before it begins
};

// A frequency at which the error passes the tolerance, as it does at a resonance.
struct Miss {
  std::size_t index;  // among the frequencies
  double error, tolerance;
};

struct Status {
  Cause cause = Cause::none;
  double place = 0;
  double detail = 0;
};

// A tolerance was missed. If f is not finite where it matters, std::invalid_argument is thrown.
class MissedTolerance : public std::runtime_error {
 public:
  MissedTolerance(Status status, std::optional<Miss> miss);

  Status status() const { return status_; }
  // The first of TransformOptions::frequencies at which a result misses the tolerance.
  std::optional<Miss> miss() const { return miss_; }

 private:
  Status status_;
  std::optional<Miss> miss_;
};

template <class Result>
class MissedBy : public MissedTolerance {
 public:
  MissedBy(Status status, Result result, std::optional<Miss> miss = {})
      : MissedTolerance(status, miss), result_(std::move(result)) {}

  // The best there is, with its honest error, which may be infinite.
  const Result& result() const { return result_; }

 private:
  Result result_;
};

}  // namespace trigquad
