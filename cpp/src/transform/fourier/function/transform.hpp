// The transforms of a model, and their errors.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "approx/plan/layout.hpp"
#include "approx/problem.hpp"
#include "transform/fourier/engine/engine.hpp"
#include "transform/fourier/function/scaled_rule.hpp"
#include "transform/fourier/function/summands.hpp"
#include "transform/fourier/function/tail_integral.hpp"

namespace trigquad::detail {

// All that a transform is made of, and so all that a pickle holds.
struct TransformState {
  Summands summands;
  std::optional<ScaledRule> rule = {};  // in place of the summands' pieces
  // What a plan needs. Only the driver's transforms have them.
  std::optional<approx::Problem> problem = {};
  approx::Layout layout = {};
  std::optional<Range> probed = {};
  std::vector<Range> extrapolated = {};
  std::size_t evaluations = 0;
  double error = infinity;
  // For each component. There are none if a miss at some frequency is nothing to report.
  model::PerComponent tolerances = {};
  // The error and the tolerance of the component that misses it by most.
  std::pair<double, double> worst_miss = {0, 1};
};

// Immutable; any number of threads may use one at once.
class FunctionTransform {
 public:
  explicit FunctionTransform(TransformState state);
  FunctionTransform(const FunctionTransform&) = delete;

  // Without the summands' pieces, which the engines hold.
  const TransformState& state() const { return state_; }
  TransformState whole_state() const;

  std::size_t components() const { return state_.summands.components; }
  // The numbers in one value: 2 if it is complex.
  std::size_t parts(Kind kind) const { return kind == Kind::fourier ? 2 : state_.summands.parts; }

  // Whether ∫f diverges, and one of the frequencies asks for it.
  bool diverges(Kind kind, Frequencies frequencies) const;

  // `values` has the shape (components, frequencies, parts), and `errors` (components,
  // frequencies).
  void evaluate(Kind kind, Frequencies frequencies, std::span<double> values, int workers) const;
  void errors(Kind kind, Frequencies frequencies, std::span<double> errors) const;

  // The part of those errors that one of the windows of chirps makes.
  void add_window_errors(std::size_t window, Kind kind, Frequencies frequencies,
                         View<double> errors) const;
  std::optional<Miss> first_miss(Kind kind, Frequencies frequencies) const;
  // A quick test for all |ω| in a range. If it fails, they may still meet the tolerance.
  bool surely_meets_tolerance(Range moduli) const;

  // A bound of what rounding adds to the error of a component of the pieces' transform.
  double worst_rounding(std::size_t component) const;

 private:
  struct WindowEngines {
    Engine last_change, earlier_change;
  };

  // The cosine and the sine integral of all but the tails. An empty view is left out.
  void evaluate_pieces(Frequencies frequencies, View<double> cosines, View<double> sines,
                       int workers) const;
  void add_wave(std::size_t piece, Frequencies frequencies, View<double> cosines,
                View<double> sines, int workers) const;
  void add_points(Frequencies frequencies, View<double> cosines, View<double> sines) const;
  void add_tails(Kind kind, Frequencies frequencies, View<double> values) const;

  TransformState state_;
  std::vector<ErrorTable> tables_;
  std::vector<Engine> engines_;
  std::vector<double> wavenumbers_;  // of each engine's pieces
  std::deque<TailIntegral> tails_;
  std::vector<WindowEngines> windows_;
};

// Throws std::invalid_argument unless the frequencies are finite.
void check_frequencies(Frequencies frequencies);

// F = C − iS, from the transforms of signals with one or two parts.
void combine_parities(View<const double> cosines, View<const double> sines, std::size_t parts,
                      View<double> values);

}  // namespace trigquad::detail
