#include "transform/laplace/solve.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "transform/rounds.hpp"

namespace trigquad::detail::laplace {
namespace {

constexpr double least_time = 1e-100, greatest_time = 1e100, largest_exponent = 690;
// (c − abscissa)·t at the last time. F is smoother on a line further right, but its error is
// multiplied by the exponential of this.
constexpr double growth = 2;
// Times that span less than this ratio share a line.
constexpr double least_split_ratio = 8;
// The negative times are this ratio apart, down to this part of the first time. A value there
// counts if it is so many times its error.
constexpr double check_ratio = 1.9, earliest_check = 1e-12, check_safety = 4;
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
        image_(std::move(F), line_for(times.upper), {1 / times.upper, 100 / times.lower}),
        sizes_(image_.components()) {}

  // They ascend. It appends their lines, and stops at the first failure.
  void cover(std::span<const double> t) {
    Attempt attempt = integrate(t, infinity);
    if (is_of_tail(attempt.status.cause) && t.back() < least_split_ratio * t.front())
      attempt = by_windows(t, std::move(attempt));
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
  double line_for(double last_time) const { return options_.abscissa + growth / last_time; }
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
    const Matrix values = line.integrals(t), all = line.errors(t),
                 windows = line.errors_of_window(t);
    TargetCheck found;
    found.tolerances.resize(line.fourier->components() * t.size());
    for (std::size_t component = 0; component < sizes_.size(); ++component) {
      const std::size_t s = component * parts, last = s + parts - 1;
      std::vector<double> moduli(t.size()), errors(t.size());
      for (std::size_t j = 0; j < t.size(); ++j) {
        const double factor = line.factor(t[j]);
        moduli[j] = factor * std::hypot(values[s][j], parts == 2 ? values[last][j] : 0);
        errors[j] = factor * (all[s][j] + (parts == 2 ? all[last][j] : 0));
        if (!options_.pointwise && moduli[j] - errors[j] > sizes_[component])
          sizes_[component] = moduli[j] - errors[j];
        if (!counts_window)
          errors[j] -= factor * (windows[s][j] + (parts == 2 ? windows[last][j] : 0));
      }
      for (std::size_t j = 0; j < t.size(); ++j) {
        // A part is left for the rounding of exp(ct).
        const double tolerance = std::max(pointwise_tolerance(asked_, moduli[j], errors[j]),
                                          asked_.tolerance(sizes_[component])) -
                                 model::eps * std::abs(line.c * t[j]) * moduli[j] * double(parts);
        const double own = tolerance / (line.is_faded && !counts_window ? 2 : 1);
        if (!(errors[j] <= own) && (!found.miss || j < found.miss->index))
          found.miss = {j, errors[j], std::max(own, 0.0)},
          found.is_resonance = errors[j] == infinity;
        for (std::size_t row = s; row < line.fourier->components(); row += line.signals()) {
          const double share = line.factor(t[j]) * double(parts) * (row > last ? 64 : 1);
          for (std::size_t part = 0; part < parts; ++part)
            found.tolerances[(row + part) * t.size() + j] =
                std::clamp(own / share, model::tiny, 1e300);
        }
      }
    }
    return found;
  }

  Status causality(const Line& line, Range times, double end) const {
    std::vector<double> t;
    for (double own = times.upper;
         own > std::max(earliest_check * times.lower, window_radians / end); own /= check_ratio)
      t.push_back(-own);
    const Matrix values = line.integrals(t), errors = line.errors(t);
    Status found;
    for (std::size_t j = 0; j < values.span().size(); ++j) {
      const double size = std::abs(values.span()[j]), own = t[j % t.size()];
      if (size > check_safety * errors.span()[j] && size * line.factor(own) > found.detail)
        found = {Cause::not_causal, own, size * line.factor(own)};
    }
    return found;
  }

  Attempt integrate(std::span<const double> t, double end) {
    Attempt attempt{{line_for(t.back()), t.back(), end < infinity, nullptr}};
    Line& line = attempt.line;
    const double factor =
        std::max(line.factor(t.front()), line.factor(t.back())) * double(image_.parts());
    approx::Problem problem =
        problem_for(t, end, asked_.tol / factor, asked_.rtol / std::exp(growth));
    problem.max_evaluations = std::max<std::size_t>(
        (options_.max_evaluations - std::min(evaluations(), options_.max_evaluations)) /
            image_.parts(),
        1);
    if (options_.trace) {
      *options_.trace << "laplace   t from " << t.front() << " to " << t.back()
                      << ", on the line Re s = " << line.c << " up to Im s = " << end << '\n';
    }
    approx::Driver driver(image_.along(line.c, end), problem, {.trace = options_.trace});
    const auto make = [&](approx::Outcome& outcome) {
      model::Model& model = outcome.model;
      if (model.pieces.empty()) {
        model = {.components = sizes_.size() * image_.parts() * (line.is_faded ? 2 : 1),
                 .parts = 2};
        model.errors.assign(model.components, {infinity});
        model.allowance.resize(model.components);
      }
      line.fourier = std::make_shared<const FunctionTransform>(
          TransformState{summands_of(std::move(model), problem.weight)});
    };
    Status of_causality;
    const auto judge = [&](approx::Outcome& outcome) {
      make(outcome);
      of_causality = causality(line, {t.front(), t.back()}, end);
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
  solver.cover(t);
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
