// One pass has five stages: scan f, find where its values are valid, model its ends, refine the
// mesh, and audit the result. A stage may learn something that calls for another pass, which begins
// anew on all the old values of f.

#include "approx/driver.hpp"

#include <algorithm>
#include <cmath>
#include <variant>

#include "approx/audit/audit.hpp"
#include "approx/diagnosis.hpp"
#include "approx/ends/at_targets.hpp"
#include "approx/ends/ends.hpp"
#include "approx/plan/merging.hpp"
#include "approx/refine/first_panels.hpp"
#include "approx/refine/refine.hpp"
#include "approx/refine/trains.hpp"
#include "approx/scan/magnitudes.hpp"
#include "approx/trace.hpp"
#include "approx/validity/validity.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr int most_passes = 24, most_passes_for_singularities = 12;
// The scan may overrate ∫|f| by this factor before the ends must be modelled again.
constexpr double most_overrating = 2;
// The audit adds up to this part of the budget to the error without asking whether it is round-off.
constexpr double negligible_share = 1.0 / 64;
// Two searches may find one singularity this many doubles apart.
constexpr double same_place_ulps = 16;
// Beside a singularity, f may overflow or divide by 0 on this many doubles.
constexpr double isolated_ulps = 1024;
// A place is far out in a tail from this many scales on.
constexpr double far_scales = 8;

struct AnotherPass {
  const char* reason;
};

using PassResult = std::variant<Outcome, AnotherPass>;

}  // namespace

class Driver::Passes {
 public:
  Passes(Function f, Problem problem, DriverOptions options)
      : problem_(std::move(problem)),
        store_(std::move(f), problem_.max_evaluations),
        earlier_(options.earlier),
        trace_(options.trace) {
    if (earlier_) problem_.breakpoints = earlier_->breakpoints;
    forget_edges();
    if (!problem_.weight.targets) return;
    problem_.horizon = problem_.weight.targets->horizon();
    problem_.weight.takes_f_as_smooth = !problem_.resolution;
  }

  Outcome run_for(std::span<const double> tolerances) {
    problem_.weight.targets->set_tolerances(tolerances);
    problem_.has_guessed = false;
    trace_.another_pass("the values at the targets call for other tolerances");
    return run();
  }

  Outcome run() {
    Outcome outcome = run_passes();
    if (outcome.model.pieces.empty() && problem_.weight.takes_f_as_smooth && drop_horizon()) {
      trace_.another_pass("the values within the horizon give no model");
      outcome = run_passes();
    }
    if (const End* end = stop_screening(outcome)) {
      trace_.another_pass(end->outward ? "every value in a tail is taken as it is"
                                       : "every value in a head is taken as it is");
      Outcome as_typed = run_passes();
      // If f cannot be taken as typed either, its round-off is the true cause.
      if (as_typed.status.cause != Cause::none) as_typed.status = end->blame(outcome.status.place);
      if (excess_of(as_typed) < excess_of(outcome)) outcome = std::move(as_typed);
    }
    if (fault_ && outcome.status.cause == Cause::untrusted) outcome.status = *fault_;
    if (outcome.model.pieces.empty()) {
      const std::size_t components = std::max<std::size_t>(store_.components(), 1);
      outcome.model = {.components = components,
                       .errors = {components, {infinity}},
                       .allowance = PerComponent(components),
                       .norm = PerComponent(components)};
      outcome.errors.assign(components, infinity);
    }
    outcome.evaluations = store_.size();
    outcome.fails_far_out = is_far_out(outcome.status);
    outcome.has_guessed = problem_.has_guessed;
    if (problem_.pointwise) edges_ = edges_of(outcome.layout);
    trace_.verdict(problem_, outcome);
    return outcome;
  }

 private:
  Outcome run_passes() try {
    for (int pass = 1; pass <= most_passes; ++pass) {
      PassResult result = run_pass(pass == most_passes);
      if (store_.take_up_imaginary_parts()) result = AnotherPass{"f has turned complex"};
      if (const Outcome* outcome = std::get_if<Outcome>(&result);
          outcome && outcome->status.cause == Cause::all_zero && drop_horizon())
        result = AnotherPass{"f is 0 as far as the horizon"};
      if (Outcome* outcome = std::get_if<Outcome>(&result)) return std::move(*outcome);
      trace_.another_pass(std::get<AnotherPass>(result).reason);
    }
    return {{Cause::many_singularities, last_singularity_.value_or(problem_.centre())}};
  } catch (const BudgetSpent& spent) {
    // The first scan was affordable if its singularities have called for another.
    return {last_singularity_ ? Status{Cause::budget_spent, *last_singularity_}
            : has_scanned_    ? Status{Cause::budget_spent, spent.x}
                              : Status{Cause::too_few_probes}};
  }

  PassResult run_pass(bool is_last) {
    auto [sides, failure] = sample_sides(store_, problem_);
    if (failure.cause != Cause::none) return Outcome{failure};

    const std::optional<double> fault = find_valid_ranges(store_, problem_, sides, screened_);
    trace_.validity(sides);
    if (fault) return with_breakpoints_at({*fault});

    // The scan ends with dense probes around the scales, which only valid values can show.
    Scan scan = probe_sides(store_, problem_, std::move(sides));
    has_scanned_ = true;
    if (scan.failure.cause != Cause::none) return Outcome{scan.failure};
    if (auto faults = scan.stray_faults(store_); !faults.empty())
      return with_breakpoints_at(faults);
    scale_ = scan.scales.upper;
    if (problem_.weight.is_local) problem_.length = scan.scales.lower;
    set_target_tolerances(scan, problem_);
    PerComponent budget;
    std::vector<bool> polish;
    for (std::size_t c = 0; c < scan.norm.size(); ++c) {
      if (!norm_.empty()) scan.norm[c] = std::min(scan.norm[c], norm_[c]);
      budget.push_back(problem_.error_budget(c, scan.norm[c]));
      polish.push_back(problem_.polishes(scan.norm[c]));
    }
    trace_.scan(scan, budget);

    std::vector<End> ends =
        model_ends({store_, problem_, scan, budget, expects_waves_, fault_.has_value(),
                    earlier_ ? std::span(earlier_->ends) : std::span<const End>{}});
    if (std::optional<PassResult> result = review(scan, ends)) return std::move(*result);
    const auto has_waves_at_horizon = [](const End& end) {
      return end.cause == Cause::none && end.beyond == End::Beyond::smooth &&
             end.wave_width < infinity;
    };
    if (std::ranges::any_of(ends, has_waves_at_horizon) && drop_horizon())
      return AnotherPass{"f has waves at the horizon"};
    for (End& end : ends) count_misplacement(end);
    Assembly assembly(store_.components(), store_.parts(), problem_.weight, budget, polish, ends);
    for (std::size_t c = 0; c < lost_.size(); ++c)
      assembly.add_error(c, {lost_at_.x, lost_[c], lost_at_.goes_on});
    trace_.ends(ends, &assembly);
    trace_.lost_as_typed(lost_);

    const auto [panels, unaffordable] = first_panels(problem_, scan, ends, budget, edges_);
    if (unaffordable) return Outcome{{Cause::budget_spent, *unaffordable}};
    Mesh mesh(store_, problem_, ends, panels);
    const Refined refined = refine(
        store_, problem_, mesh, assembly,
        {scan.norm, budget, polish, expects_waves_, std::ranges::any_of(lost_, std::identity{})});
    trace_.mesh(mesh, refined);
    if (std::optional<PassResult> result = review(scan, mesh, refined)) return std::move(*result);
    if (!is_calm_where_faded(ends, mesh, budget) && drop_horizon())
      return AnotherPass{"f is not smooth where it was to be faded out"};
    if (refined != Refined::budget_spent && !is_last) {
      if (const char* reason = look_again(mesh, assembly, scan.norm, budget))
        return AnotherPass{reason};
    }

    Outcome outcome = audited(scan, std::move(ends), mesh, std::move(assembly), budget, refined);
    if (outcome.status.cause != Cause::none && !is_last &&
        stop_before_noise(mesh, outcome.layout.ends))
      return AnotherPass{"f is noisy beyond the horizon, and is not called there"};
    // The mean wavenumber also falls where a fast wave fades beside a slow one.
    const bool slows_down = std::ranges::any_of(
        outcome.layout.ends, [](const End& end) { return end.outward && end.chirp < 0; });
    if (outcome.status.cause == Cause::mixed_waves && slows_down &&
        !std::exchange(expects_waves_, true))
      return AnotherPass{"what passed for a chirp may be several steady waves"};
    return outcome;
  }

  // It says whether there was one.
  bool drop_horizon() {
    problem_.weight.takes_f_as_smooth = false;
    forget_edges();
    return std::exchange(problem_.horizon, infinity) < infinity;
  }

  bool is_calm_where_faded(std::span<const End> ends, const Mesh& mesh,
                           const PerComponent& budget) {
    return std::ranges::all_of(ends, [&](const End& end) {
      return !is_faded_at_limit(problem_, end) ||
             is_calm_at_edge(store_, end, mesh.panels(), budget);
    });
  }

  // It says whether it has shortened the trusted range.
  bool stop_before_noise(const Mesh& mesh, std::span<const End> ends) {
    bool is_shortened = false;
    for (const End& tail : ends) {
      double onset = infinity;
      for (const Cell& cell : mesh.cells()) {
        const double distance = tail.distance(cell.panel.middle()) - cell.panel.width() / 2;
        if (cell.state == Cell::State::noisy && distance > problem_.horizon)
          onset = std::min(onset, distance);
      }
      // The noise may begin in the panels before.
      const double limit = std::max(onset / 2, problem_.horizon);
      if (!tail.outward || !(2 * limit <= tail.limit) || tail.stop < infinity) continue;
      (tail.sign > 0 ? problem_.trusted.upper : problem_.trusted.lower) =
          tail.place(limit * (1 + 1e-9));
      is_shortened = true;
    }
    if (is_shortened) forget_edges();
    return is_shortened;
  }

  bool is_far_out(Status status) const {
    const double distance = status.place - problem_.centre();
    const double end = distance > 0 ? problem_.breakpoints.back() : problem_.breakpoints.front();
    return has_place(status.cause) && std::isinf(end) && std::abs(distance) > far_scales * scale_;
  }

  double allowed(std::size_t c, double norm) const {
    return problem_.has_target_tolerances() ? problem_.weight.targets->least_tolerance(c)
                                            : problem_.tolerance(norm);
  }

  double excess_of(const Outcome& outcome) const {
    double worst = outcome.model.pieces.empty() ? infinity : 0;
    for (std::size_t c = 0; c < outcome.errors.size(); ++c)
      worst = std::max(worst, outcome.errors[c] / allowed(c, outcome.model.norm[c]));
    return worst;
  }

  // What was declared invalid at an end may hide a true feature, or leave too little of f to
  // extrapolate. If the failure lies there, it may be better to take f as it was typed,
  // and that end is returned.
  const End* stop_screening(const Outcome& outcome) {
    for (const End& end : outcome.layout.ends) {
      const double distance = end.distance(outcome.status.place);
      const bool is_blamed =
          outcome.status.cause != Cause::none && has_place(outcome.status.cause) &&
          (end.outward ? distance >= end.edge * (1 - eps)
                       : 0 <= distance && distance <= 2 * std::max(end.edge, end.limit));
      if (!is_blamed || end.lost_as_typed.empty() ||
          !std::ranges::equal(end.lost_as_typed, outcome.errors, std::less_equal{}) ||
          std::ranges::max(end.lost_as_typed) == infinity)
        continue;
      (end.outward ? screened_.tails : screened_.heads) = false;
      lost_.resize(store_.components());
      lost_at_ = end.rest_from(end.limit, 0);
      for (const End& like : outcome.layout.ends) {
        for (std::size_t c = 0; c < like.lost_as_typed.size() && like.outward == end.outward; ++c)
          lost_[c] += like.lost_as_typed[c];
      }
      norm_.clear(), forget_edges();
      return &end;
    }
    return nullptr;
  }

  // A peak of round-off shows only roughly where a formula begins. Its jump may lie anywhere in the
  // stretch that an expansion stands in for.
  void count_misplacement(End& end) const {
    if (end.cause != Cause::round_off || end.outward ||
        std::ranges::count(peaks_, end.breakpoint) == 0)
      return;
    for (std::size_t c = 0; c < end.expansions.size(); ++c) {
      const Expansion* own = end.expansions[c] ? &end.expansions[c]->expansion : nullptr;
      if (own && own->leading_exponent(own->terms[0]) >= 0)
        end.rest[c] += own->envelope(end.limit) * end.limit;
    }
  }

  void forget_edges() { edges_ = earlier_ ? edges_of(*earlier_) : std::vector<double>{}; }

  // Nothing, if the ends can stand.
  std::optional<PassResult> review(const Scan& scan, std::vector<End>& ends) {
    if (std::ranges::none_of(ends, &End::has_failed)) {
      if (earlier_) reach_as_far(ends, earlier_->ends);
      pair_divergences(problem_, ends);
    }
    if (auto faults = scan.stray_faults(store_); !faults.empty())
      return with_breakpoints_at(faults);
    const auto failed = std::ranges::find_if(ends, &End::has_failed);
    if (failed == ends.end()) {
      const auto is_finite = [](double norm) { return norm < 1e300; };
      if (std::ranges::all_of(scan.norm, is_finite)) return {};
      return Outcome{{Cause::norm_overflows}};
    }
    trace_.ends(ends, nullptr);
    if (failed->failure.cause == Cause::not_finite) return not_finite(failed->failure.place);
    return Outcome{failed->failure};
  }

  // Nothing, if the mesh can stand.
  std::optional<PassResult> review(const Scan& scan, const Mesh& mesh, Refined refined) {
    if (refined == Refined::not_smooth) {
      problem_.weight.takes_f_as_smooth = false;
      return AnotherPass{"f has a narrow feature, so a faint wave may hide in any panel"};
    }
    if (refined == Refined::unforeseen_waves) {
      expects_waves_ = true;
      return AnotherPass{"the tail has waves that its samples did not show"};
    }
    std::vector<double> places = scan.stray_faults(store_);
    if (places.empty() && mesh.fault()) places.push_back(*mesh.fault());
    places.insert(places.end(), mesh.singularities().begin(), mesh.singularities().end());
    peaks_.insert(peaks_.end(), mesh.singularities().begin(), mesh.singularities().end());
    if (places.empty()) return {};
    return with_breakpoints_at(places);
  }

  // Whether f is finite close to either side of x, inside the interval and clear of breakpoints.
  bool is_isolated(double x) {
    const double step = isolated_ulps * ulp(x), points[] = {x - step, x + step};
    const auto next = std::ranges::lower_bound(problem_.breakpoints, points[0]);
    if (next == problem_.breakpoints.end() || *next <= points[1] ||
        points[0] < problem_.trusted.lower || problem_.trusted.upper < points[1])
      return false;
    return !store_.add_and_find_fault(points);
  }

  // Singularities inside the interval become breakpoints, and so do isolated values such as 0/0.
  PassResult with_breakpoints_at(std::vector<double> places) {
    std::ranges::sort(places);
    for (const double x : places) {
      if (!store_.known().is_finite(store_.known().index(x)) && !is_isolated(x))
        return not_finite(x);
    }
    last_singularity_ = places[0];
    if (++singular_passes_ > most_passes_for_singularities)
      return Outcome{{Cause::many_singularities, places[0]}};
    std::vector<double>& breakpoints = problem_.breakpoints;
    const auto are_same = [](double a, double b) { return b - a <= same_place_ulps * ulp(b); };
    places.erase(std::unique(places.begin(), places.end(), are_same), places.end());
    breakpoints.insert(breakpoints.end(), places.begin(), places.end());
    std::ranges::sort(breakpoints);
    breakpoints.erase(std::unique(breakpoints.begin(), breakpoints.end()), breakpoints.end());
    forget_edges();
    trace_.new_breakpoints(places);
    return AnotherPass{"there are new breakpoints"};
  }

  // An f that has died away before it turns NaN gets another pass, which keeps clear of that place.
  PassResult not_finite(double x) {
    const Status status{Cause::not_finite, x, store_.known().fault_at(store_.known().index(x))};
    const std::optional<Range> range = range_before_fault(store_, problem_, x);
    if (!range ||
        (range->lower <= problem_.trusted.lower && problem_.trusted.upper <= range->upper))
      return Outcome{status};
    problem_.trusted = *range;
    fault_ = status;
    return AnotherPass{"f has died away before it stops being finite, and is not called there"};
  }

  // The reason for another pass, which keeps the edges of this one, or null.
  const char* look_again(const Mesh& mesh, const Assembly& ends, const PerComponent& rough_norm,
                         const PerComponent& budget) {
    bool is_overrated = false;
    PerComponent norm;
    for (std::size_t c = 0; c < budget.size(); ++c) {
      norm.push_back(mesh.total(c).norm + ends.norm(c));
      is_overrated |= norm[c] < rough_norm[c] &&
                      most_overrating * problem_.error_budget(c, norm[c]) < budget[c];
    }
    std::vector<double> probes = probes_for_trains(mesh.cells(), store_.known(), problem_, budget);
    std::erase_if(
        probes, [&](double x) { return x < problem_.trusted.lower || problem_.trusted.upper < x; });
    if (probes.size() > store_.remaining() / 2) probes.clear();
    if (!is_overrated && probes.empty()) return nullptr;
    store_.add(probes);
    edges_.clear();
    for (const Cell& cell : mesh.cells()) edges_.push_back(cell.panel.upper());
    if (!is_overrated) return "f has a train of pulses, and more probes look between them";
    norm_ = std::move(norm);
    return "the scan overrated the integral of |f|, and so the budget";
  }

  Outcome audited(const Scan& scan, std::vector<End>&& ends, const Mesh& mesh, Assembly&& assembly,
                  const PerComponent& budget, Refined refined) {
    Outcome outcome{
        .status = {}, .layout = {problem_.breakpoints, {}, {}, {}}, .probed = scan.probed};
    const std::vector<const Panel*> panels = mesh.panels();
    outcome.layout.lower.reserve(panels.size()), outcome.layout.upper.reserve(panels.size());
    for (const Cell& cell : mesh.cells()) {
      outcome.layout.lower.push_back(cell.panel.lower());
      outcome.layout.upper.push_back(cell.panel.upper());
    }
    PerComponent negligible = budget;
    for (double& error : negligible) error *= negligible_share;
    const std::vector<Disagreement> disagreements =
        audit(store_, problem_, panels, ends, scan.scales.lower, negligible);
    trace_.audit(disagreements);
    for (std::size_t c = 0; c < store_.components(); ++c) {
      const double x = disagreements[c].status.place, spread = std::abs(x) / 4;
      assembly.add_error(c, mesh.blur()[c]);
      assembly.add_error(c, {{x - spread, x + spread}, disagreements[c].error, true});
    }
    outcome.model = assembly.finish(panels);
    outcome.errors = assembly.costs();
    double worst = 1;
    for (std::size_t c = 0; c < store_.components(); ++c) {
      const double excess = outcome.errors[c] / allowed(c, outcome.model.norm[c]);
      if (excess <= worst) continue;
      worst = excess;
      outcome.status = diagnose(problem_.weight, mesh, assembly, ends, disagreements[c], c,
                                refined == Refined::budget_spent);
    }
    for (End& end : ends) {
      end.continuation.clear();
      const bool is_invalid = end.cause == Cause::round_off || end.cause == Cause::untrusted;
      if (!is_invalid || end.beyond != End::Beyond::expansion) continue;
      const double from = end.place(end.edge), to = end.place(end.outward ? end.stop : 0);
      outcome.extrapolated.push_back({std::min(from, to), std::max(from, to)});
    }
    std::ranges::sort(outcome.extrapolated, {}, &Range::lower);
    outcome.layout.ends = std::move(ends);
    if (earlier_) keep_expansions(outcome.layout.ends, earlier_->ends);
    return outcome;
  }

  Problem problem_;
  Store store_;
  const Layout* earlier_;
  Trace trace_;
  // What earlier passes have learnt:
  bool has_scanned_ = false, expects_waves_ = false;
  int singular_passes_ = 0;
  std::vector<double> edges_, peaks_;
  PerComponent norm_;
  double scale_ = infinity;  // the greatest of f
  std::optional<double> last_singularity_;
  std::optional<Status> fault_;  // f is not finite from there on, and is trusted only before
  Screened screened_;
  PerComponent lost_;  // by the formula, where it is taken as typed
  Spot lost_at_ = {};
};

Driver::Driver(Function f, Problem problem, DriverOptions options)
    : passes_(std::make_unique<Passes>(std::move(f), std::move(problem), options)) {}

Driver::~Driver() = default;

Outcome Driver::run() { return passes_->run(); }

Outcome Driver::run_for(std::span<const double> tolerances) { return passes_->run_for(tolerances); }

}  // namespace trigquad::detail::approx
