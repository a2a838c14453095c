#include "approx/plan/linear_parts.hpp"

#include <algorithm>
#include <cmath>

#include "approx/assembly.hpp"

namespace trigquad::detail::approx {
namespace {

model::Model model_of_basis(const LinearFit& fit, End end, const Weight& weight) {
  end.expansions.clear(), end.ended_waves.clear();
  model::PerComponent budget;
  for (const model::Expansion& expansion : fit.basis()) {
    end.expansions.push_back(FittedExpansion{expansion});
    budget.push_back(model::eps * end.edge * std::exp(-expansion.terms[0].damping * end.edge));
  }
  const std::size_t count = budget.size();
  end.rest.assign(count, 0);
  end.is_nonintegrable.assign(count, false);
  return Assembly(count, 1, weight, budget, std::vector<bool>(count), {&end, 1}).finish({});
}

model::Model model_of_basis(const WaveFit& fit, const Layout& layout) {
  const Panel basis = fit.basis();
  const std::size_t count = basis.signals();
  const Panel* panel = &basis;
  model::Model made =
      Assembly(count, 1, {}, model::PerComponent(count), std::vector<bool>(count), {})
          .finish({&panel, 1});
  made.open_ends = open_ends_of(layout);
  std::erase_if(made.open_ends, [](const model::OpenEnd& end) { return end.is_chirp; });
  return made;
}

}  // namespace

std::vector<model::OpenEnd> open_ends_of(const Layout& layout) {
  std::vector<model::OpenEnd> ends;
  for (const End& end : layout.ends) {
    if (const auto open = end.as_open()) ends.push_back(*open);
  }
  return ends;
}

void append_cardinal_series(const Nodes& nodes, Piecewise& pieces) {
  double series[panel_terms][panel_terms];
  for (std::size_t j = 0; j < panel_terms; ++j) {
    PanelArray one{};
    one[j] = 1;
    nodes.fit(one, series[j]);
  }
  pieces.append(nodes.lower(), nodes.upper(), series[0]);
}

LinearPart plain_part(const FixedNodes& nodes, const Placement& placement) {
  model::Model basis{.components = panel_terms, .open_ends = open_ends_of(nodes.layout())};
  basis.pieces.push_back(
      {{0, panel_terms, panel_terms, {}, {}, {}}, 0, std::vector<PieceError>(panel_terms)});
  append_cardinal_series(placement.nodes, basis.pieces[0].series);
  basis.errors.resize(panel_terms);
  basis.allowance = basis.norm = PerComponent(panel_terms);
  return {std::move(basis),
          [](std::span<const double> y) { return std::vector(y.begin(), y.end()); },
          {placement.indices.begin(), placement.indices.end()}};
}

std::vector<LinearPart> fitted_parts(const FixedNodes& nodes) {
  std::vector<LinearPart> parts;
  for (const auto& shared : nodes.expansions()) {
    const LinearFit fit(shared.fitted.expansion, shared.data);
    parts.push_back({model_of_basis(fit, nodes.layout().ends[shared.end], nodes.problem().weight),
                     [fit](std::span<const double> y) { return fit.weights_for(y); },
                     shared.indices});
  }
  for (const WaveFit& fit : nodes.wave_fits()) {
    std::vector<std::size_t> indices;
    for (const double x : fit.x())
      indices.push_back(std::size_t(std::ranges::lower_bound(nodes.x(), x) - nodes.x().begin()));
    parts.push_back({model_of_basis(fit, nodes.layout()),
                     [&fit](std::span<const double> y) { return fit.weights_for(y); },
                     std::move(indices)});
  }
  return parts;
}

}  // namespace trigquad::detail::approx
