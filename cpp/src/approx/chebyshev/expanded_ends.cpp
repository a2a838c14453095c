#include "approx/chebyshev/expanded_ends.hpp"

#include <algorithm>
#include <limits>

#include "approx/audit/audit.hpp"
#include "approx/ends/ends.hpp"
#include "approx/validity/validity.hpp"

namespace trigquad::detail::series {
namespace {

// An expansion is as good as can be with this relative error.
constexpr double wanted_error = 1e-13;

std::vector<double> breakpoints_for(const Request& request, const HardEnds& hard) {
  std::vector<double> breakpoints = hard.breakpoints;
  const double lower = request.shapes.front().lower, upper = request.shapes.back().upper;
  breakpoints.insert(breakpoints.end(), {lower, std::clamp(0.0, lower, upper), upper});
  std::ranges::sort(breakpoints);
  breakpoints.erase(std::unique(breakpoints.begin(), breakpoints.end()), breakpoints.end());
  return breakpoints;
}

// No grid will lie where an expansion stands in, so the scouts must meet all that its probes would.
void add_probes(Store& scouts, const Request& request) {
  std::vector<double> points;
  for (const Piece& shape : request.shapes) {
    if (std::isfinite(shape.lower)) points.push_back(shape.lower);
    if (!shape.is_infinite())
      append_probes(shape, dense_probe_count(request) / request.shapes.size(), points);
  }
  scouts.add(points);
}

// Where h has lost its digits, a value may still be too large for round-off.
bool passes_audit(Store& scouts, const Problem& problem, const Scan& scan, const End& end) {
  if (end.cause != Cause::round_off) return true;
  PerComponent negligible = scan.norm;
  for (double& error : negligible) error *= most_silent_noise;
  const std::vector<Disagreement> found =
      audit(scouts, problem, {}, {&end, 1}, scan.scales.lower, negligible);
  return std::ranges::equal(found, negligible, std::less_equal{}, &Disagreement::error);
}

}  // namespace

Problem problem_on(std::vector<double> breakpoints) {
  return {.weight = {0, false, Weight::Norm::largest},
          .tol = 0,
          .rtol = wanted_error,
          .breakpoints = std::move(breakpoints),
          .resolution = tail_resolution,
          .trusted = {-infinity, infinity},
          .regularize = true,
          .max_evaluations = SIZE_MAX};
}

std::optional<std::vector<End>> expand_ends(Store& scouts, const Request& request,
                                            const HardEnds& hard) {
  const Problem problem = problem_on(breakpoints_for(request, hard));
  std::vector<Side> sides = sample_sides(scouts, problem).sides;
  if (find_valid_ranges(scouts, problem, sides, {})) return {};
  const Scan scan = probe_sides(scouts, problem, std::move(sides));
  if (scan.failure.cause != Cause::none) return {};
  add_probes(scouts, request);

  const EndContext context{scouts, problem, scan, PerComponent(scouts.components(), wanted_error),
                           false,  false};
  std::vector<End> ends;
  const auto keep = [&](End end) {
    const bool is_fitted = end.beyond == End::Beyond::expansion && !end.has_failed() &&
                           end.divergence == End::Divergence::none &&
                           passes_audit(scouts, problem, scan, end);
    if (is_fitted) ends.push_back(std::move(end));
    return is_fitted;
  };
  for (const ScannedSide& side : scan.sides) {
    const bool has_head = std::ranges::count(hard.breakpoints, side.breakpoint) > 0 &&
                          keep(model_head(context, side));
    if (side.is_infinite() && std::ranges::count(hard.tails, side.sign) > 0 &&
        keep(model_tail(context, side)) && has_head)
      ends.back().edge = std::max(ends.back().edge, 2 * ends.end()[-2].edge);
  }
  // An expansion is fitted no nearer to 0 than an integral needs, but serves all the way.
  for (const End& end : ends) {
    std::vector<double> points{end.place(end.edge)};
    const bool goes_on = end.breakpoint == 0 && end.cause == Cause::singular_end;
    for (double distance = end.edge; goes_on && distance > std::numeric_limits<double>::min();
         distance /= check_ratio)
      points.push_back(end.place(distance));
    scouts.add(points);
  }
  return ends;
}

double leading_exponent(const End& end) {
  const double toward = end.outward ? 1 : -1;
  double largest = -infinity;
  for (const std::optional<FittedExpansion>& fitted : end.expansions) {
    for (const Term& term : fitted ? fitted->expansion.terms : std::span<const Term>{}) {
      if (term.damping == 0)
        largest = std::max(largest, toward * fitted->expansion.leading_exponent(term));
    }
  }
  return largest > -infinity ? toward * largest : 0;
}

}  // namespace trigquad::detail::series
