#include "transform/function/state_check.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/checks.hpp"

namespace trigquad::detail {
namespace {

using approx::End;
using Closure = End::Closure;

// These numbers set the lengths of loops and arrays. The limits are far above what the driver
// makes.
constexpr int most_logs = 8, highest_band_order = 8;
constexpr double largest_exponent = 1024;

void check_range(bool holds, const char* name) { require_field(holds, name, "is out of range"); }
void check_count(bool holds, const char* name) { require_field(holds, name, "has a wrong size"); }
bool is_positive(double value) { return 0 < value && value < infinity; }

void check_panels(std::span<const double> lower, std::span<const double> upper, const char* name) {
  check_count(lower.size() == upper.size(), name);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    require_field(is_positive(upper[i] - lower[i]) && (i == 0 || upper[i - 1] <= lower[i]), name,
                  "has panels whose lower and upper ends do not ascend");
  }
}

void check_piece(const Piecewise& piece, std::size_t signals, const char* name) {
  check_panels(piece.lower, piece.upper, name);
  check_range(std::isfinite(piece.origin), "origin");
  check_range(piece.signals == signals, "signals");
  check_range(1 <= piece.terms && piece.terms <= panel_terms, "terms");
  check_count(piece.coefficients.size() == piece.size() * signals * piece.terms, "coefficients");
}

void check_law(const approx::Law& law) {
  check_range(is_positive(law.unit), "law.unit");
  check_count(!law.terms.empty(), "law.terms");
  for (const approx::Term& term : law.terms) {
    check_range(std::isfinite(term.wavenumber), "law.terms.wavenumber");
    check_range(std::isfinite(term.damping), "law.terms.damping");
    check_range(std::abs(term.exponent) <= largest_exponent, "law.terms.exponent");
    check_range(0 <= term.logs && term.logs <= most_logs, "law.terms.logs");
    check_count(term.orders() > 0 && term.coefficients.size() % std::size_t(term.logs + 1) == 0,
                "law.terms.coefficients");
  }
}

void check_approximant(const approx::Approximant& made) {
  check_range(made.parts == 1 || made.parts == 2, "approximant.parts");
  check_range(made.components == made.errors.size(), "approximant.components");
  check_range(made.highest_omega >= 0, "approximant.highest_omega");
  const std::size_t signals = made.components * made.parts;
  for (const Piecewise& piece : made.pieces) check_piece(piece, signals, "approximant.pieces");
  for (const approx::PointMass& point : made.points) {
    check_range(std::isfinite(point.x), "points.x");
    check_count(point.monopoles.size() == signals, "points.monopoles");
    check_count(point.dipoles.size() == signals, "points.dipoles");
  }
  for (const approx::TailLaw& tail : made.tails) {
    check_range(tail.component < made.components, "tails.component");
    check_range(tail.sign == 1 || tail.sign == -1, "tails.sign");
    check_range(is_positive(tail.edge), "tails.edge");
    check_range(std::isfinite(tail.knot + tail.sign * tail.edge), "tails.knot");
    check_law(tail.law);
  }
  for (const approx::CutOff& cut_off : made.cut_offs) {
    check_piece(cut_off.last_change, signals, "cut_offs.last_change");
    check_piece(cut_off.earlier_change, signals, "cut_offs.earlier_change");
    check_count(cut_off.rest.size() == made.components, "cut_offs.rest");
    check_count(cut_off.noise.size() == made.components, "cut_offs.noise");
  }
  for (const approx::ErrorCurve& curve : made.errors) {
    check_range(curve.level >= 0, "errors.level");
    for (const approx::Band& band : curve.bands) {
      check_range(-1 <= band.order && band.order <= highest_band_order, "bands.order");
      check_count(band.corners.size() == band.masses.size(), "bands.corners");
      for (const double corner : band.corners) check_range(corner >= 0, "bands.corners");
    }
  }
}

void check_rule(const ScaledRule& rule, std::size_t signals) {
  check_range(rule.P > 0 && rule.P % 2 == 0, "rule.P");
  check_range(rule.L > 0 && rule.L % 2 == 0, "rule.L");
  check_range(is_positive(rule.scale), "rule.scale");
  check_range(0 < rule.eps && rule.eps < 1, "rule.eps");
  // In doubles, the product cannot wrap around.
  const double count = double(signals) * (double(rule.P) * double(rule.L) / 2 + 1);
  check_count(double(rule.samples.size()) == count, "rule.samples");
}

void check_knots(std::span<const double> knots, const char* name) {
  const auto is_unordered = [](double a, double b) { return !(a < b); };
  require_field(knots.size() >= 2 && std::ranges::adjacent_find(knots, is_unordered) == knots.end(),
                name, "must ascend");
}

// A plan hands its problem to the driver, so that must be one which a caller could have posed.
void check_problem(const approx::Problem& problem) {
  check_knots(problem.knots, "problem.knots");
  approx::make_problem(problem.kind,
                       {.tol = problem.tol,
                        .rtol = problem.rtol,
                        .interval = Range{problem.knots.front(), problem.knots.back()},
                        .breakpoints = problem.knots,
                        .resolution = problem.resolution,
                        .trusted = problem.trusted,
                        .max_evaluations = problem.max_evaluations});
}

void check_end(const End& end, const approx::Layout& layout) {
  // A plan reads the nodes that lie next to a place, on this side of it.
  const auto has_nodes = [&](double place, int side) {
    return side > 0 ? place <= std::midpoint(layout.lower.back(), layout.upper.back())
                    : place >= std::midpoint(layout.lower.front(), layout.upper.front());
  };
  check_range(end.sign == 1 || end.sign == -1, "ends.sign");
  check_range(std::isfinite(end.knot) && has_nodes(end.knot, end.sign), "ends.knot");
  check_range(end.edge >= 0 && std::isfinite(end.place(2 * end.edge)) &&
                  has_nodes(end.place(end.edge), end.outward ? -end.sign : end.sign),
              "ends.edge");
  const double last_knot = end.sign > 0 ? layout.knots.back() : layout.knots.front();
  check_range(end.stop > 0 && (!end.outward || std::isinf(end.stop) == std::isinf(last_knot)),
              "ends.stop");
  check_range(end.limit >= 0, "ends.limit");
  check_range(is_positive(end.scale), "ends.scale");
  check_range(end.wave_width > 0, "ends.wave_width");
  if (end.closure == Closure::ramp) {
    const double outermost = end.sign > 0 ? layout.upper.back() : layout.lower.front();
    check_range(end.outward && layout.lower.size() >= 2, "ends.closure");
    check_range(end.sign * (end.place(end.edge) - outermost) >= 0, "ends.edge");
  }
  if (end.closure == Closure::window && !end.outward)
    check_count(!end.resonances.empty(), "ends.resonances");
  if (end.closure != Closure::law) return;
  check_range(end.place(end.edge) != end.knot, "ends.edge");
  check_count(std::ranges::count(end.laws, true, &std::optional<approx::FittedLaw>::has_value) > 0,
              "ends.laws");
  for (const std::optional<approx::FittedLaw>& fitted : end.laws) {
    if (!fitted) continue;
    check_law(fitted->law);
    check_range(is_positive(fitted->limit) && std::isfinite(end.place(fitted->limit)),
                "laws.limit");
    // No fit finds a damping far below rounding, and a wave with one would fill gigabytes of
    // panels.
    for (const approx::Term& term : fitted->law.terms) {
      check_range(term.damping == 0 || term.damping * fitted->limit > approx::eps * approx::eps,
                  "law.terms.damping");
    }
  }
}

// A knot, and infinity, has at most one end on each side. A principal value needs both.
void check_sides(const End& end, std::span<const End> ends) {
  const auto count = [&](int sign) {
    return std::ranges::count_if(ends, [&](const End& each) {
      return each.outward == end.outward && (end.outward || each.knot == end.knot) &&
             each.sign == sign;
    });
  };
  check_range(count(end.sign) == 1, "ends.sign");
  check_range(end.divergence != End::Divergence::cancelled || count(-end.sign) == 1,
              "ends.divergence");
}

}  // namespace

void require_field(bool holds, std::string_view name, const char* problem) {
  if (!holds) reject("the field '", name, "' ", problem);
}

void check_state(const TransformState& state) {
  const approx::Approximant& made = state.approximant;
  check_approximant(made);
  check_range(state.error >= 0, "error");
  check_count(state.tolerances.empty() || state.tolerances.size() == made.components, "tolerances");
  if (state.rule) check_rule(*state.rule, made.components * made.parts);
  if (state.problem) check_problem(*state.problem);
  const approx::Layout& layout = state.layout;
  check_panels(layout.lower, layout.upper, "layout");
  if (layout.lower.empty()) return;
  require_field(state.problem.has_value(), "problem", "is missing");
  check_knots(layout.knots, "layout.knots");
  // The driver may have added knots, but only where it called f.
  const Range trusted = state.problem->trusted;
  for (const double knot : std::span(layout.knots).subspan(1, layout.knots.size() - 2))
    check_range(trusted.lower <= knot && knot <= trusted.upper, "problem.trusted");
  for (const End& end : layout.ends) check_end(end, layout);
  for (const End& end : layout.ends) check_sides(end, layout.ends);
}

}  // namespace trigquad::detail
