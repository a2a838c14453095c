#include "approx/plan/check.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/checks.hpp"
#include "model/check.hpp"

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;

constexpr std::size_t most_waves = 128;

void check_breakpoints(std::span<const double> breakpoints, const char* name) {
  const auto is_unordered = [](double a, double b) { return !(a < b); };
  require_field(breakpoints.size() >= 2 &&
                    std::ranges::adjacent_find(breakpoints, is_unordered) == breakpoints.end(),
                name, "must ascend");
}

// A plan hands its problem to the driver, so that must be one which a caller could have posed.
void check_problem(const Problem& problem) {
  check_breakpoints(problem.breakpoints, "options.breakpoints");
  const auto& targets = problem.weight.targets;
  check_range(targets ? first_non_finite(targets->wavenumbers()) == targets->wavenumbers().size()
                      : !problem.pointwise,
              "options.omega");
  make_problem(problem.weight,
               {.tol = problem.tol,
                .rtol = problem.rtol,
                .interval = Range{problem.breakpoints.front(), problem.breakpoints.back()},
                .breakpoints = problem.breakpoints,
                .resolution = problem.resolution,
                .trusted = problem.trusted,
                .max_evaluations = problem.max_evaluations});
}

void check_end(const End& end, const Layout& layout) {
  // A plan reads the nodes that lie next to a place, on this side of it.
  const auto has_nodes = [&](double place, int side) {
    return side > 0 ? place <= std::midpoint(layout.lower.back(), layout.upper.back())
                    : place >= std::midpoint(layout.lower.front(), layout.upper.front());
  };
  check_range(end.sign == 1 || end.sign == -1, "ends.sign");
  check_range(std::isfinite(end.breakpoint) && has_nodes(end.breakpoint, end.sign),
              "ends.breakpoint");
  check_range(end.edge >= 0 && std::isfinite(end.place(2 * end.edge)) &&
                  has_nodes(end.place(end.edge), end.outward ? -end.sign : end.sign),
              "ends.edge");
  const double last_breakpoint =
      end.sign > 0 ? layout.breakpoints.back() : layout.breakpoints.front();
  check_range(end.stop > 0 && (!end.outward || std::isinf(end.stop) == std::isinf(last_breakpoint)),
              "ends.stop");
  check_range(end.limit >= 0, "ends.limit");
  check_range(end.edge > 0 || !end.as_open(), "ends.edge");
  check_range(is_positive(end.scale), "ends.scale");
  // A panel takes a time like the cube of their number.
  check_count(end.waves.size() <= most_waves && (end.outward || end.waves.empty()), "ends.waves");
  for (const Wave& wave : end.waves) {
    check_range(wave.wavenumber >= 0 && wave.wavenumber * end.edge < 1 / model::tiny &&
                    wave.from > 0 && wave.until > 0,
                "ends.waves");
  }
  if (end.beyond == Beyond::smooth) {
    check_range(end.outward, "ends.beyond");
  }
  if (end.beyond == Beyond::chirp) check_count(!end.wavenumbers.empty(), "ends.wavenumbers");
  if (end.beyond != Beyond::expansion) return;
  check_range(end.place(end.edge) != end.breakpoint, "ends.edge");
  check_count(
      std::ranges::any_of(end.expansions, [](const auto& each) { return each.has_value(); }),
      "ends.expansions");
  for (const std::optional<FittedExpansion>& fitted : end.expansions) {
    if (!fitted) continue;
    check_expansion(fitted->expansion);
    const NoiseProfile& growth = fitted->noise.growth;
    check_count(growth.distances.size() == growth.levels.size() && growth.levels.size() != 1,
                "growth.levels");
    check_range(is_positive(fitted->limit) && std::isfinite(end.place(fitted->limit)),
                "expansions.limit");
    // No fit finds a damping far below rounding, and a wave with one would fill gigabytes of
    // panels.
    for (const Term& term : fitted->expansion.terms) {
      check_range(term.damping == 0 || term.damping * fitted->limit > eps * eps,
                  "expansion.terms.damping");
    }
  }
}

// A breakpoint, and infinity, has at most one end on each side. A principal value needs both.
void check_sides(const End& end, std::span<const End> ends) {
  const auto count = [&](int sign) {
    return std::ranges::count_if(ends, [&](const End& each) {
      return each.outward == end.outward && (end.outward || each.breakpoint == end.breakpoint) &&
             each.sign == sign;
    });
  };
  check_range(count(end.sign) == 1, "ends.sign");
  check_range(end.divergence != End::Divergence::cancelled || count(-end.sign) == 1,
              "ends.divergence");
}

}  // namespace

void check_nodes(const std::optional<Problem>& problem, const Layout& layout) {
  if (problem) check_problem(*problem);
  check_panels(layout.lower, layout.upper, "nodes");
  if (layout.lower.empty()) return;
  require_field(problem.has_value(), "options", "is missing");
  check_breakpoints(layout.breakpoints, "nodes.breakpoints");
  // The driver may have added breakpoints, but only where it called f.
  const Range trusted = problem->trusted;
  for (const double breakpoint :
       std::span(layout.breakpoints).subspan(1, layout.breakpoints.size() - 2))
    check_range(trusted.lower <= breakpoint && breakpoint <= trusted.upper, "options.trusted");
  for (const End& end : layout.ends) {
    check_end(end, layout);
    check_range(!end.is_cut_under_kernel() ||
                    (problem->weight.targets && !end.outward && end.breakpoint == 0),
                "ends.divergence");
  }
  for (const End& end : layout.ends) check_sides(end, layout.ends);
}

}  // namespace trigquad::detail::approx
