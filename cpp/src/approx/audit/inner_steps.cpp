// A formula may cancel inside the interval too, as (1 − cos(x − 1))/(x − 1)² does. Its round-off
// ends in steps there, which the mesh follows as faithfully as it would true jumps. But steps that
// crowd are no feature of f, and each stands for an error of its own height.

#include <algorithm>
#include <cmath>

#include "approx/audit/residuals.hpp"
#include "approx/validity/round_off.hpp"

namespace trigquad::detail::approx {
namespace {

// Two steps crowd if they lie within this part of x, or of f's scale. A budget of a million
// values resolves a few thousand true jumps, which on average are a hundred times as far apart.
constexpr double crowded = 0x1p-18;
// Steps below this part of the height of f are its round-off, however far apart.
constexpr double faint_step = 1e-13;
// They go the same way, as the two steps of a narrow box do not, and are within this factor of one
// height.
constexpr double like_height = 8;
// Of |f|: a lower step is the rounding that every panel allows for.
constexpr double least_step = 1e-9;

struct Step {
  double x, height;
  Complex change;
};

Complex value_at_edge(const Panel& panel, std::size_t c, std::size_t parts, int side) {
  double sums[2] = {};
  for (std::size_t part = 0; part < parts; ++part) {
    for (std::size_t k = panel_terms; k-- > 0;)
      sums[part] = sums[part] * side + panel.coefficients()[(c * parts + part) * panel_terms + k];
  }
  return {sums[0], sums[1]};
}

// A steep slope shows only between the values beside an edge, and a poor fit only between the
// panels.
std::vector<Step> steps_at_edges(const Known& known, std::span<const Panel* const> mesh,
                                 std::size_t c) {
  std::vector<Step> steps;
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    if (mesh[i - 1]->has_waves() || mesh[i]->has_waves()) continue;
    const double edge = mesh[i]->lower();
    const std::size_t at = known.index(edge), before = at - 1, after = at + (known.x[at] == edge);
    const Complex change = known.value(c, after) - known.value(c, before);
    const double height = std::abs(change);
    if (known.x[after] - known.x[before] > 4 * ulp(edge) ||
        !(height > least_step * known.sizes_of(c)[before]))
      continue;
    const Complex gap = value_at_edge(*mesh[i], c, known.parts, -1) -
                        value_at_edge(*mesh[i - 1], c, known.parts, 1);
    steps.push_back({edge, std::min(height, std::abs(gap)), change});
  }
  return steps;
}

// The distance from a step to the nearest like one, or infinity if there is none within reach.
double gap_to_like_step(std::span<const Step> steps, std::size_t index, double reach) {
  const Step& own = steps[index];
  double nearest = infinity;
  for (const std::ptrdiff_t side : {-1, 1}) {
    for (auto j = std::ptrdiff_t(index) + side; 0 <= j && j < std::ssize(steps); j += side) {
      const Step& other = steps[std::size_t(j)];
      const double gap = std::abs(other.x - own.x);
      if (gap > std::min(reach, nearest)) break;
      if (like_height * other.height > own.height &&
          (other.change * std::conj(own.change)).real() > 0)
        nearest = gap;
    }
  }
  return nearest;
}

double faint_beside(const Panel& panel, std::size_t c) {
  return faint_step * panel.norm(c) / panel.width();
}

}  // namespace

Disagreement crowded_steps(const Known& known, std::span<const Panel* const> mesh, std::size_t c,
                           double scale) {
  if (mesh.empty()) return {};
  const double faint = faint_beside(
      **std::ranges::max_element(mesh, {}, [=](const Panel* panel) { return panel->norm(c); }), c);
  const std::vector<Step> steps = steps_at_edges(known, mesh, c);
  Disagreement sum{0, {Cause::noise}};
  double largest = 0;
  for (std::size_t j = 0; j < steps.size(); ++j) {
    const double size = std::abs(steps[j].x);
    const double reach = steps[j].height < faint ? size : crowded * std::max(size, scale);
    const double gap = gap_to_like_step(steps, j, reach);
    if (gap == infinity) continue;
    const double error = steps[j].height * gap;
    sum.error += error;
    if (error > largest) largest = error, sum.status.place = steps[j].x;
  }
  return sum;
}

// A stronger term may hide that another has lost its digits, as 1/√x does for log(1 + 1/x²). What
// is lost beyond the last step is lower than that step, and reaches about as far again.
Disagreement term_lost_in_tail(Store& store, std::span<const Panel* const> mesh, const End& end,
                               std::size_t c, double negligible) {
  // A panel's mean misfit is at least this part of a step in it.
  constexpr double misfit_per_step = 1.0 / 32;
  if (mesh.empty() || !end.outward || end.beyond == End::Beyond::negligible) return {};
  // Such a term is smooth, and shows only at wavenumbers too low for a tail that ends at a horizon.
  if (end.cause == Cause::none) return {};
  // Nothing is lost yet where steps were measured out to about the edge.
  if (!end.steps.empty() && !end.steps[c].empty() && end.edge <= 8 * end.steps[c].distances.back())
    return {};
  const auto at_scale = std::ranges::lower_bound(mesh.begin(), mesh.end() - 1, end.place(end.scale),
                                                 {}, &Panel::upper);
  const double faint = faint_beside(**at_scale, c);
  const Panel* suspect = nullptr;
  double most = misfit_per_step * negligible;
  for (const Panel* panel : mesh) {
    const double distance = end.distance(panel->middle()),
                 misfit = panel->error(c) / panel->width();
    if (misfit < faint && misfit * distance > most && !panel->has_waves() &&
        panel->error(c) > rounding * panel->norm(c))
      suspect = panel, most = misfit * distance;
  }
  if (!suspect || store.remaining() < round_off_cost) return {};
  const Range site{suspect->lower(), suspect->upper()};
  const double step = find_round_off(store, {&site, 1})[0].steps[c];
  if (!(step < faint)) return {};
  return {2 * step * end.distance(suspect->middle()), {Cause::noise, suspect->middle()}};
}

}  // namespace trigquad::detail::approx
