#include "transform/laplace/solve.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "transform/laplace/causality.hpp"
#include "transform/rounds.hpp"

namespace trigquad::detail::laplace {
namespace {

constexpr double least_time = 1e-30, greatest_time = 1e30, largest_exponent = 690;
// (c − abscissa)·t at the last time. F is smoother on a line further right, but its error is
// multiplied by the exponential of this.
constexpr double least_growth = 2;
// A steep f needs more, or its integral cancels. It is raised by this factor while that helps.
constexpr double growth_step = 3, most_growth = 200;
// Times that span less than this ratio share a line.
constexpr double least_split_ratio = 8;
// Causality is checked down to this part of the first time. Without probes, F is called no further
// right than the second part implies.
constexpr double earliest_check = 1e-12, earliest_without_probes = 1e-3;
constexpr std::size_t evaluations_of_check = 20'000;  // on each line that serves only that
// The first window has so many radians of the first time. It resolves nothing nearer to a jump.
constexpr double window_radians = 200;
// From the middle of a window on, ω·|F| must not rise above this many times its height before.
constexpr double allowed_rise = 2;

// The failures in which only the tail of F is at fault.
bool is_of_tail(Cause cause) {
  constexpr Cause causes[] = {
      Cause::tail_unknown,       Cause::mixed_waves,  Cause::long_tail, Cause::slow_tail,
      Cause::unexplained_values, Cause::budget_spent, Cause::round_off, Cause::noise,
      Cause::endless_oscillation};
  return std::ranges::count(causes, cause) > 0;
}

bool is_of_rounding(Cause cause) { return cause == Cause::below_rounding || cause == Cause::noise; }

struct Attempt {
  Line line;
  Status status = {};
  std::optional<Miss> miss = {};  // its index is among the times of the line
};

class Solver {
 public:
  Solver(Image F, Range times, const LaplaceOptions& options)
      : options_(options),
        asked_(problem_for({&times.upper, 1}, infinity, options.tol, options.rtol)),
        image_(std::move(F), options.abscissa,
               {least_growth / times.upper, 1 / shortest_scale(times)}),
        sizes_(image_.components()) {}

  // They ascend.
  void run(std::span<const double> t) {
    do {
      lines.clear(), miss.reset(), std::ranges::fill(sizes_, 0);
      cover(t);
    } while (image_.has_turned_complex());
    // An infinite error hides a singularity, as a window does.
    const bool is_hidden =
        status.cause == Cause::resonance || std::ranges::any_of(lines, &Line::is_faded);
    if (!is_hidden || status.cause == Cause::not_causal) return;
    if (const Status found = causality_further_right({t.front(), t.back()});
        found.cause != Cause::none)
      status = found, miss.reset();
  }

  ModelState state() const {
    return {{.components = image_.components(), .parts = image_.parts()},
            asked_.tol,
            asked_.rtol,
            sizes_,
            status.cause == Cause::none};
  }
  std::size_t evaluations() const { return image_.evaluations(); }

  std::vector<Line> lines;
  Status status;
  std::optional<Miss> miss;
  double missed_time = 0, c = 0;

 private:
  // It appends the lines of these times, and stops at the first failure.
  void cover(std::span<const double> t) {
    Attempt attempt = integrate(t, infinity);
    if (t.back() < least_split_ratio * t.front()) {
      attempt = further_right(t, std::move(attempt));
      if (is_of_tail(attempt.status.cause)) attempt = by_windows(t, std::move(attempt));
    }
    const Cause cause = attempt.status.cause;
    const bool may_split = is_of_tail(cause) || cause == Cause::below_rounding;
    if (may_split && t.back() >= least_split_ratio * t.front() && has_budget()) {
      const auto early =
          std::size_t(std::ranges::upper_bound(t, std::sqrt(t.front() * t.back())) - t.begin());
      // The late times come first, as they may have the largest values.
      cover(t.subspan(early));
      if (status.cause == Cause::none) return cover(t.first(early));
      attempt.line.last_time = t[early - 1];
      return lines.push_back(std::move(attempt.line));
    }
    lines.push_back(std::move(attempt.line));
    status = attempt.status, c = lines.back().c;
    if (attempt.miss) missed_time = t[attempt.miss->index], miss = attempt.miss;
  }

  double line_for(double last_time, double growth = least_growth) const {
    return options_.abscissa + growth / last_time;
  }
  double shortest_scale(Range times) const {
    return times.lower * (options_.resolution ? earliest_check : earliest_without_probes);
  }
  bool has_budget() const { return image_.evaluations() < options_.max_evaluations; }

  approx::Problem problem_for(std::span<const double> t, double end, double tol,
                              double rtol) const {
    approx::Weight weight = weight_of(Kind::fourier);
    weight.targets.emplace(std::vector(t.begin(), t.end()), weight.order_at_zero);
    return approx::make_problem(std::move(weight), {.tol = tol,
                                                    .rtol = rtol,
                                                    .interval = Range{0, end},
                                                    .resolution = options_.resolution,
                                                    .regularize = true,
                                                    .max_evaluations = options_.max_evaluations,
                                                    .pointwise = options_.pointwise});
  }

  // The first miss, and the tolerances of the Fourier transform that would avoid it.
  TargetCheck check(const Line& line, std::span<const double> t, bool counts_window) {
    const std::size_t parts = image_.parts();
    const Matrix values = line.moduli(t), all = line.errors(t), windows = line.errors_of_window(t);
    TargetCheck found;
    found.tolerances.resize(line.fourier->components() * t.size());
    for (std::size_t component = 0; component < sizes_.size(); ++component) {
      const std::size_t s = component * parts;
      std::vector<double> moduli(t.size()), errors(t.size());
      for (std::size_t j = 0; j < t.size(); ++j) {
        const double factor = line.factor(t[j]);
        moduli[j] = factor * values[component][j], errors[j] = factor * all[component][j];
        if (!options_.pointwise && moduli[j] - errors[j] > sizes_[component])
          sizes_[component] = moduli[j] - errors[j];
        if (!counts_window) errors[j] -= factor * windows[component][j];
      }
      for (std::size_t j = 0; j < t.size(); ++j) {
        // A part is left for the rounding of exp(ct).
        const double tolerance = std::max(pointwise_tolerance(asked_, moduli[j], errors[j]),
                                          asked_.tolerance(sizes_[component])) -
                                 model::eps * std::abs(line.c * t[j]) * moduli[j];
        const double own = tolerance / (line.is_faded && !counts_window ? 2 : 1);
        if (!(errors[j] <= own) && (!found.miss || j < found.miss->index))
          found.miss = {j, errors[j], std::max(own, 0.0)},
          found.is_resonance = errors[j] == infinity;
        for (std::size_t row = s; row < line.fourier->components(); row += line.signals()) {
          const double share = line.factor(t[j]) * (row > s ? 64 : 1);
          for (std::size_t part = 0; part < parts; ++part)
            found.tolerances[(row + part) * t.size() + j] =
                std::clamp(own / share, model::tiny, 1e300);
        }
      }
    }
    return found;
  }

  // A failed model gives an infinite error.
  void set_model(model::Model model, const approx::Weight& weight, Line& line) const {
    if (model.pieces.empty()) {
      model = {.components = sizes_.size() * image_.parts() * (line.is_faded ? 2 : 1), .parts = 2};
      model.errors.assign(model.components, {infinity});
      model.allowance.resize(model.components);
    }
    line.fourier = std::make_shared<const FunctionTransform>(
        TransformState{summands_of(std::move(model), weight)});
  }

  // A window hides the shortest negative times, and with them the poles far to the right. So each
  // scale of time has a line of its own, with a short window.
  Status causality_further_right(Range times) {
    for (double last = times.upper; last > shortest_scale(times); last /= least_split_ratio) {
      const double t[] = {last / least_split_ratio, last};
      approx::Problem problem = problem_for(t, window_radians / t[0], 0, 0);
      problem.pointwise = false;
      problem.max_evaluations = std::min(problem.max_evaluations, evaluations_of_check);
      Line line{line_for(last), last, image_.parts(), true, nullptr};
      approx::Driver driver(image_.along(line.c, window_radians / t[0]), problem, {});
      set_model(driver.run().model, problem.weight, line);
      const Status found = check_causality(line, {t[0], t[1]}, 0, t[0]);
      if (found.cause != Cause::none) return found;
    }
    return {};
  }

  Attempt further_right(std::span<const double> t, Attempt best) {
    for (double growth = growth_step * least_growth;
         growth < most_growth && is_of_rounding(best.status.cause) && best.miss && has_budget();
         growth *= growth_step) {
      Attempt attempt = integrate(t, infinity, growth);
      const bool is_better = attempt.miss ? attempt.miss->error < best.miss->error / 2
                                          : attempt.status.cause == Cause::none;
      if (!is_better) break;
      best = std::move(attempt);
    }
    return best;
  }

  Attempt integrate(std::span<const double> t, double end, double growth = least_growth) {
    Attempt attempt{
        {line_for(t.back(), growth), t.back(), image_.parts(), end < infinity, nullptr}};
    Line& line = attempt.line;
    const double factor = std::max(line.factor(t.front()), line.factor(t.back()));
    approx::Problem problem =
        problem_for(t, end, asked_.tol / factor, asked_.rtol / std::exp(growth));
    problem.max_evaluations = image_.affordable(options_.max_evaluations -
                                                std::min(evaluations(), options_.max_evaluations));
    if (options_.trace) {
      *options_.trace << "laplace   t from " << t.front() << " to " << t.back()
                      << ", on the line Re s = " << line.c << " up to Im s = " << end << '\n';
    }
    approx::Driver driver(image_.along(line.c, end), problem, {.trace = options_.trace});
    const auto make = [&](approx::Outcome& outcome) {
      set_model(std::move(outcome.model), problem.weight, line);
    };
    Status of_causality;
    const auto judge = [&](approx::Outcome& outcome) {
      make(outcome);
      of_causality = check_causality(line, {earliest_check * t.front(), t.back()},
                                     image_.onset(line.c), window_radians / end);
      return of_causality.cause == Cause::none ? check(line, t, false) : TargetCheck{};
    };
    const Verdict verdict = run_rounds(driver, judge, make, options_.trace);
    attempt.status = of_causality.cause == Cause::none ? verdict.status : of_causality;
    attempt.miss = verdict.miss;
    return attempt;
  }

  // Whether the probes beyond a window find a peak, which would be a wave in f.
  bool rises_beyond(double line, double end) {
    if (!options_.resolution) return false;
    std::vector<double> omega;
    for (double own = end / 8; own < 1e6 * end; own *= 1 + std::max(*options_.resolution, 1e-3))
      omega.push_back(own);
    const approx::Function F = image_.along(line);
    const View<const double> values = F(omega).view;
    for (std::size_t s = 0; s < values.signals; s += values.inner) {
      double heights[2] = {};
      for (std::size_t j = 0; j < omega.size(); ++j) {
        double& height = heights[omega[j] > end / 2];
        height =
            std::fmax(height, omega[j] * std::hypot(values(s, j), values(s + values.inner - 1, j)));
      }
      if (heights[1] > allowed_rise * heights[0]) return true;
    }
    return false;
  }

  Attempt by_windows(std::span<const double> t, Attempt best) {
    for (double end = window_radians / t.front(); has_budget(); end *= 2) {
      Attempt attempt = integrate(t, end);
      const Cause cause = attempt.status.cause;
      if (cause == Cause::not_causal) return attempt;
      if (cause != Cause::none) return best.line.is_faded ? best : attempt.miss ? attempt : best;
      attempt.miss = check(attempt.line, t, true).miss;
      if (attempt.miss) {
        attempt.status = {Cause::resonance}, best = std::move(attempt);
      } else if (!rises_beyond(attempt.line.c, end)) {
        return attempt;
      }
    }
    return best;
  }

  const LaplaceOptions& options_;
  const approx::Problem asked_;  // for its tolerances
  SampledImage image_;
  model::PerComponent sizes_;  // the largest |f| so far, unless the tolerance is pointwise
};

}  // namespace

Solution solve(Image F, std::span<const double> given, const LaplaceOptions& options) {
  if (given.empty()) reject("t is empty; give the times at which f is needed");
  for (const double own : given) {
    if (!(own > 0)) reject("t must be positive, but has ", own);
    if (own < least_time || greatest_time < own)
      reject("t must be from ", least_time, " to ", greatest_time, ", but has ", own);
  }
  require_memory(64.0 * double(given.size()), "t");
  std::vector<double> t(given.begin(), given.end());
  std::ranges::sort(t);
  if (!(std::abs(options.abscissa) * t.back() <= largest_exponent)) {
    reject("abscissa times the last t is ", options.abscissa * t.back(),
           ", whose exponential is no double; invert F(s + abscissa), which is f·exp(−abscissa·t)");
  }
  Solver solver(std::move(F), {t.front(), t.back()}, options);
  solver.run(t);
  std::ranges::sort(solver.lines, {}, &Line::last_time);
  Solution solution{
      {std::make_unique<Transform>(solver.state(), t.front(), std::move(solver.lines)),
       solver.status, solver.miss},
      solver.c};
  if (solution.miss)
    solution.miss->index =
        std::size_t(std::ranges::find(given, solver.missed_time) - given.begin());
  solution.outcome.evaluations = solver.evaluations();
  return solution;
}

}  // namespace trigquad::detail::laplace
