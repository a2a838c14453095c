#include "transform/fourier/function/plan.hpp"

#include <algorithm>
#include <cmath>

#include "approx/loops.hpp"
#include "base/checks.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/moments.hpp"

namespace trigquad::detail {
namespace {

// Up to this many moments, a product with them is faster than an engine that must plan first.
constexpr std::size_t most_moments = 1 << 18;
// Components go in groups of this many numbers, which stay in the cache.
constexpr std::size_t numbers_per_group = 1 << 13;
// A group has at most about this many values, since other threads finish theirs after an interrupt.
constexpr std::size_t most_values_per_group = 1 << 22;

}  // namespace

FunctionPlan::FunctionPlan(Kind kind, approx::Problem problem, approx::Layout layout,
                           Frequencies frequencies)
    : KernelPlan(std::move(problem), std::move(layout)),
      kind_(kind),
      angular_(frequencies.angular) {
  require_memory(8.0 * double(frequencies.size()), "the plan");
  frequencies_.assign(frequencies.values.begin(), frequencies.values.end());
  const std::size_t terms = nodes_.placements().size() * panel_terms, count = frequencies.size();
  if (!nodes_.is_plain() || terms * count > most_moments || count == 0) return;
  moments_.resize(2 * terms * count);
  // With `inner` = terms, the view of each frequency's moments is one row.
  const auto cosines = View<double>::of(moments_.data(), count, {1, terms});
  const auto sines = View<double>::of(moments_.data() + terms * count, count, {1, terms});
  panel_moments({0, 0, panel_terms, nodes_.layout().lower, nodes_.layout().upper, {}}, frequencies,
                cosines, sines);
}

void FunctionPlan::apply_by_moments(const approx::Known& g, View<double> values,
                                    std::span<double> errors) const {
  const auto dot = simd::loops<approx::ApproxLoops>().dot;
  const std::vector<approx::Panel> panels = nodes_.panels(g);
  const std::size_t terms = panels.size() * panel_terms, count = frequencies_.size();
  const approx::PerComponent outside = nodes_.errors_outside(g);
  std::vector<double> series(g.parts * terms);
  for (std::size_t c = 0; c < g.components; ++c) {
    double error = outside[c];
    for (std::size_t i = 0; i < panels.size(); ++i) {
      error += panels[i].error(c) + approx::rounding * panels[i].norm(c);
      for (std::size_t part = 0; part < g.parts; ++part) {
        std::copy_n(&panels[i].coefficients()[(c * g.parts + part) * panel_terms], panel_terms,
                    &series[part * terms + i * panel_terms]);
      }
    }
    std::fill_n(&errors[c * count], count, std::isnan(error) ? infinity : error);
    double* row = values[c * values.inner];
    for (std::size_t j = 0; j < count; ++j) {
      const auto integral = [&](bool sine, std::size_t part) {
        return part < g.parts
                   ? dot(&moments_[(sine * count + j) * terms], &series[part * terms], terms)
                   : 0;
      };
      if (kind_ == Kind::fourier) {
        row[2 * j] = integral(false, 0) + integral(true, 1);
        row[2 * j + 1] = integral(false, 1) - integral(true, 0);
      } else {
        for (std::size_t part = 0; part < g.parts; ++part)
          row[j * g.parts + part] = integral(kind_ == Kind::sine, part);
      }
    }
  }
}

void FunctionPlan::apply(View<const double> g, std::span<double> values, std::span<double> errors,
                         int workers) const {
  const std::size_t components = g.signals / g.inner, count = frequencies_.size(),
                    width = count * parts(g.inner);
  check_sizes(g, values, errors);
  // An engine shares its plans among the components of a group.
  const std::size_t group =
      std::min(ceil_div(numbers_per_group * (moments_.empty() ? 32 : 1), g.length * g.inner),
               ceil_div(most_values_per_group, width + 1));
  const bool across_groups = components > group;
  parallel_for(
      across_groups ? workers : 1, components, group, [&](std::size_t begin, std::size_t end) {
        approx::Rows rows;
        rows.assign({g.data + begin * g.pitch, (end - begin) * g.inner, g.length, g.pitch, g.inner},
                    g.inner);
        const approx::Known known = rows.at(nodes_.x());
        const auto own_values = values.subspan(begin * width, (end - begin) * width);
        const auto own_errors = errors.subspan(begin * count, (end - begin) * count);
        if (!moments_.empty()) {
          return apply_by_moments(
              known, View<double>::of(own_values.data(), count, {end - begin, parts(g.inner)}),
              own_errors);
        }
        const FunctionTransform transform(
            {summands_of(nodes_.model(known), nodes_.problem().weight)});
        transform.evaluate(kind_, frequencies(), own_values, across_groups ? 1 : workers);
        transform.errors(kind_, frequencies(), own_errors);
      });
}

Solution FunctionPlan::refined(approx::Function g) const {
  return solve(kind_, std::move(g), nodes_.problem(), {.driver = {.earlier = &nodes_.layout()}});
}

}  // namespace trigquad::detail
