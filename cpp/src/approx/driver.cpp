// One pass has four steps: survey f, close the ends, refine the mesh, and review. The review may
// learn something that calls for another pass, which begins anew on all the old values of f. The
// last pass ends in the audit.

#include "approx/driver.hpp"

#include <algorithm>
#include <cmath>

#include "approx/audit/audit.hpp"
#include "approx/closing.hpp"
#include "approx/diagnosis.hpp"
#include "approx/first_panels.hpp"
#include "approx/mesh.hpp"
#include "approx/refinement.hpp"
#include "approx/soundness.hpp"
#include "approx/trains.hpp"

namespace trigquad::detail::approx {
namespace {

constexpr int most_passes = 24, most_passes_for_singularities = 12;
// Past this many values of f in panels, only the very worst are split, and only for the tolerance.
constexpr std::size_t thrifty_after = 30'000;
// Polishing takes at most this many values of f, and as many again as were taken before.
constexpr std::size_t polishing_budget = 4000;
// The survey may overrate ∫|f| by this factor before the ends must be closed again.
constexpr double most_overrating = 2;
constexpr double largest_mass = 1e300;
// Of the aim: the audit adds this much to the error without asking whether it is round-off.
constexpr double negligible_share = 1.0 / 64;
// Two searches may find one singularity this many doubles apart.
constexpr double same_place_ulps = 16;

// The mesh has met waves in a tail that were too faint or too fast for its rungs to show.
struct UnforeseenWaves {};

class Driver {
 public:
  Driver(Function f, Problem problem, const Layout* earlier)
      : problem_(std::move(problem)),
        store_(std::move(f), problem_.max_evaluations),
        earlier_(earlier) {
    if (earlier) problem_.knots = earlier->knots;
    forget_edges();
  }

  Outcome run() {
    std::optional<Outcome> outcome;
    while (!outcome) outcome = attempt();
    // If f could not be taken as it is either, its noise was the true cause, unless that was a
    // wave.
    const Cause cause = outcome->status.cause;
    if (has_rotted() && cause != Cause::none && cause != Cause::mixed_waves &&
        cause != Cause::long_tail)
      outcome->status = rot_->status;
    if (fault_ && outcome->status.cause == Cause::untrusted) outcome->status = *fault_;
    if (outcome->approximant.pieces.empty()) {
      const std::size_t components = store_.size() > 0 ? store_.components() : 1;
      outcome->approximant = {.components = components,
                              .errors = {components, {infinity}},
                              .mass = PerComponent(components)};
    }
    outcome->evaluations = store_.size();
    return std::move(*outcome);
  }

 private:
  bool has_rotted() const { return rot_ && rot_->status.cause != Cause::none; }
  void forget_edges() { edges_ = earlier_ ? edges_of(*earlier_) : std::vector<double>{}; }

  // None if another pass is needed.
  std::optional<Outcome> attempt() {
    ++passes_;
    try {
      return pass_or_find_singularity();
    } catch (const BecameComplex&) {
      return {};
    } catch (const UnforeseenWaves&) {
      expects_waves_ = true;
      return {};
    } catch (const NoiseMisjudged& misjudged) {
      rot_ = misjudged;
      mass_.clear();
      return {};
    } catch (const Hopeless& hopeless) {
      // The survey itself was affordable if its singularities have called for another.
      const bool is_spent = hopeless.status.cause == Cause::too_few_probes && last_singularity_;
      return Outcome{is_spent ? Status{Cause::budget_spent, *last_singularity_} : hopeless.status};
    } catch (const Fault& fault) {
      const Known known = store_.known();
      return unless_died_away({Cause::not_finite, fault.x, known.fault_at(known.index(fault.x))});
    }
  }

  // An f that has died away before it turns NaN gets another pass, which keeps clear of that place.
  std::optional<Outcome> unless_died_away(Status fault) try {
    const std::optional<Range> range = range_before_fault(store_, problem_, fault.place);
    if (!range ||
        (range->lower <= problem_.trusted.lower && problem_.trusted.upper <= range->upper))
      return Outcome{fault};
    problem_.trusted = *range;
    fault_ = fault;
    return {};
  } catch (const Hopeless&) {
    return Outcome{fault};
  }

  // A rung may land on a singularity, above all where they are evenly spaced.
  std::optional<Outcome> pass_or_find_singularity() {
    try {
      return pass();
    } catch (const Fault& fault) {
      if (!is_lone_infinity(fault.x)) throw;
      return with_new_knots({fault.x});
    }
  }

  bool is_lone_infinity(double x) {
    const double step = 2 * same_place_ulps * ulp(x);
    const double points[] = {x - step, x, x + step};
    const auto next_knot = std::ranges::lower_bound(problem_.knots, points[0]);
    if (next_knot == problem_.knots.end() || *next_knot <= points[2] ||
        points[0] < problem_.trusted.lower || problem_.trusted.upper < points[2])
      return false;
    const std::vector<std::size_t> at = store_.at(points);
    const Known known = store_.known();
    return known.is_finite(at[0]) && std::isinf(known.fault_at(at[1])) && known.is_finite(at[2]);
  }

  std::optional<Outcome> pass() {
    Survey found = survey(store_, problem_, !rot_);
    if (const std::vector<double> faults = found.stray_faults(store_); !faults.empty()) {
      return with_new_knots(faults);
    }
    for (std::size_t c = 0; c < mass_.size(); ++c)
      found.mass[c] = std::min(found.mass[c], mass_[c]);
    PerComponent aim;
    std::vector<bool> polish;
    for (const double mass : found.mass) {
      aim.push_back(problem_.aim(mass));
      polish.push_back(problem_.polishes(mass));
    }
    std::vector<End> ends = close_ends(found, aim);
    Assembly assembly(store_.components(), store_.parts(), aim, polish, ends);
    for (std::size_t c = 0; rot_ && c < rot_->lost.size(); ++c)
      assembly.add_error(c, rot_->lost[c]);
    std::optional<Mesh> mesh;
    bool is_spent = false;
    try {
      mesh.emplace(store_, problem_, ends, first_panels(problem_, found, ends, aim, edges_));
      is_spent = !refine(*mesh, assembly, found.mass);
      if (!is_spent) polish_up(*mesh, aim, polish);
    } catch (const Fault&) {
      const std::vector<double> faults = found.stray_faults(store_);
      if (faults.empty()) throw;
      return with_new_knots(faults);
    }
    std::vector<double> singular = found.stray_faults(store_);
    singular.insert(singular.end(), mesh->singularities().begin(), mesh->singularities().end());
    if (!singular.empty()) return with_new_knots(singular);
    if (!is_spent && passes_ < most_passes && must_look_again(*mesh, assembly, found.mass, aim))
      return {};
    return conclude(found, std::move(ends), *mesh, std::move(assembly), aim, is_spent);
  }

  std::vector<End> close_ends(const Survey& found, const PerComponent& aim) {
    const auto count = [&](auto predicate) {
      return double(std::max<std::ptrdiff_t>(std::ranges::count_if(found.rays, predicate), 1));
    };
    const double tails = count([](const Ray& ray) { return ray.is_infinite(); });
    const double heads = count([](const Ray& ray) {
      return ray.near.reason != Limit::Reason::none ||
             (ray.components > 0 && !std::isnan(ray.inner_power(0)));
    });
    const auto closing = [&](double sharing) {
      Closing result{store_, problem_, found, aim, expects_waves_, fault_.has_value()};
      for (double& allowed : result.allowed) allowed *= share / sharing;
      return result;
    };
    std::vector<End> ends;
    for (const SurveyedRay& ray : found.rays) ends.push_back(close_head(closing(heads), ray));
    for (const SurveyedRay& ray : found.rays) {
      if (!ray.is_infinite()) continue;
      const End& tail = ends.emplace_back(close_tail(closing(tails), ray));
      // The mesh must have room between a head's law and the tail.
      End& head = ends[std::size_t(&ray - found.rays.data())];
      head.edge = std::min(head.edge, power_of_two_below(tail.edge / 2));
    }
    if (earlier_) reach_as_far(ends, earlier_->ends);
    pair_divergences(problem_, ends);
    if (std::ranges::any_of(found.mass, [](double mass) { return !(mass < largest_mass); })) {
      throw Hopeless{{Cause::mass_overflows}};
    }
    return ends;
  }

  // False if the budget ran out.
  bool refine(Mesh& mesh, const Assembly& outside, const PerComponent& rough_mass) {
    for (const std::size_t before = store_.size();;) {
      const bool thrifty = store_.size() - before > thrifty_after;
      PerComponent room;
      bool is_done = true;
      for (std::size_t c = 0; c < store_.components(); ++c) {
        const auto [error, own_mass, reducible] = mesh.total(c);
        const double mass = own_mass + outside.mass(c);
        // What is unresolved may hold mass that the nodes have missed.
        const double aim =
            problem_.aim(mass + std::min(error, std::max(mass, rough_mass[c])), thrifty);
        const double fixed =
            outside.judged_error(c) + (error < infinity ? std::max(error - reducible, 0.0) : 0);
        // If the aim is out of reach, go on while that still improves the best result.
        room.push_back(fixed < 0.99 * aim ? aim - fixed : std::max(fixed, aim) / 4);
        is_done &= reducible <= room.back();
      }
      const std::vector<std::size_t> chosen =
          is_done ? std::vector<std::size_t>{} : mesh.worst(room, thrifty);
      if (chosen.empty() || !mesh.singularities().empty()) return true;
      if (!expects_waves_ && mesh.has_unforeseen_waves(chosen)) throw UnforeseenWaves{};
      // The steps of a formula that has rotted are jumps without end.
      if ((thrifty && has_rotted()) || !mesh.split(chosen, room)) return false;
    }
  }

  void polish_up(Mesh& mesh, const PerComponent& aim, const std::vector<bool>& polish) {
    if (std::ranges::count(polish, true) == 0) return;
    PerComponent room;
    for (std::size_t c = 0; c < aim.size(); ++c)
      room.push_back(polish[c] ? polished_share * aim[c] : infinity);
    constexpr std::size_t values_per_split = 2 * panel_terms;
    const std::size_t limit =
        store_.size() + polishing_budget + std::min(store_.size(), thrifty_after);
    while (mesh.singularities().empty()) {
      const std::vector<std::size_t> chosen = mesh.worst(room, false);
      if (chosen.empty() || store_.size() + values_per_split * chosen.size() > limit) return;
      if (!mesh.split(chosen, room)) return;
    }
  }

  // Singularities inside the interval become knots. A fault that is none shows again beside it.
  std::optional<Outcome> with_new_knots(std::vector<double> places) {
    std::ranges::sort(places);
    const Known known = store_.known();
    for (const double x : places) {
      const std::size_t at = known.index(x);
      if (known.is_finite(at)) continue;
      const bool has_company = (at + 1 < known.x.size() && !known.is_finite(at + 1) &&
                                known.x[at + 1] - x > same_place_ulps * ulp(x));
      const bool is_last_nan =
          singular_passes_ >= most_passes_for_singularities && std::isnan(known.fault_at(at));
      if (has_company || is_last_nan) throw Fault{x};
    }
    last_singularity_ = places[0];
    if (++singular_passes_ > most_passes_for_singularities)
      throw Hopeless{{Cause::many_singularities, places[0]}};
    double previous = -infinity;
    for (const double x : places) {
      if (x - std::exchange(previous, x) > same_place_ulps * ulp(x)) problem_.knots.push_back(x);
    }
    std::ranges::sort(problem_.knots);
    problem_.knots.erase(std::unique(problem_.knots.begin(), problem_.knots.end()),
                         problem_.knots.end());
    forget_edges();
    return {};
  }

  // Whether the survey overrated ∫|f|, or more probes were needed. The next pass keeps the edges.
  bool must_look_again(const Mesh& mesh, const Assembly& outside, const PerComponent& rough_mass,
                       const PerComponent& aim) {
    bool overrated = false;
    PerComponent mass;
    for (std::size_t c = 0; c < aim.size(); ++c) {
      mass.push_back(mesh.total(c).mass + outside.mass(c));
      overrated |= mass[c] < rough_mass[c] && most_overrating * problem_.aim(mass[c]) < aim[c];
    }
    std::vector<double> probes = probes_for_trains(mesh.cells(), store_.known(), problem_, aim);
    std::erase_if(
        probes, [&](double x) { return x < problem_.trusted.lower || problem_.trusted.upper < x; });
    if (probes.size() > store_.remaining() / 2) probes.clear();
    if (!overrated && probes.empty()) return false;
    store_.add(probes);
    if (overrated) mass_ = std::move(mass);
    edges_.clear();
    for (const Cell& cell : mesh.cells()) edges_.push_back(cell.panel.upper());
    return true;
  }

  Outcome conclude(const Survey& found, std::vector<End>&& ends, const Mesh& mesh,
                   Assembly&& assembly, const PerComponent& aim, bool is_spent) {
    Outcome outcome{{}, {}, {problem_.knots, {}, {}, {}}, found.probed};
    std::vector<const Panel*> panels;
    for (const Cell& cell : mesh.cells()) {
      panels.push_back(&cell.panel);
      outcome.layout.lower.push_back(cell.panel.lower());
      outcome.layout.upper.push_back(cell.panel.upper());
    }
    PerComponent negligible = aim;
    for (double& error : negligible) error *= negligible_share;
    const std::vector<Disagreement> disagreements =
        audit(store_, problem_, panels, ends, found.scales.lower, negligible);
    for (std::size_t c = 0; c < store_.components(); ++c)
      assembly.add_error(c, mesh.blur()[c] + disagreements[c].error);
    outcome.approximant = assembly.finish(panels);
    double worst = 1;
    for (std::size_t c = 0; c < store_.components(); ++c) {
      const double mass = outcome.approximant.mass[c];
      const double excess = outcome.approximant.errors[c].judged() / problem_.tolerance(mass);
      if (excess <= worst) continue;
      worst = excess;
      outcome.status = diagnose(mesh, assembly, ends, disagreements[c], c, is_spent);
    }
    for (const End& end : ends) {
      const bool is_unsound = end.cause == Cause::rots || end.cause == Cause::untrusted;
      if (!is_unsound || end.closure != End::Closure::law) continue;
      const double from = end.place(end.edge), to = end.place(end.outward ? end.stop : 0);
      outcome.extrapolated.push_back({std::min(from, to), std::max(from, to)});
    }
    std::ranges::sort(outcome.extrapolated, {}, &Range::lower);
    outcome.layout.ends = std::move(ends);
    if (earlier_) keep_laws(outcome.layout.ends, earlier_->ends);
    return outcome;
  }

  Problem problem_;
  Store store_;
  const Layout* earlier_;
  int passes_ = 0, singular_passes_ = 0;
  // What earlier passes have learnt:
  std::vector<double> edges_;
  PerComponent mass_;
  std::optional<double> last_singularity_;
  bool expects_waves_ = false;
  std::optional<Status> fault_;        // f is not finite from there on, and is trusted only before
  std::optional<NoiseMisjudged> rot_;  // noise at an end was misjudged, so f is taken as it is
};

}  // namespace

Outcome approximate(Function f, Problem problem, const Layout* earlier) {
  return Driver(std::move(f), std::move(problem), earlier).run();
}

}  // namespace trigquad::detail::approx
