#include "approx/assembly.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace trigquad::detail::approx {
namespace {

using Beyond = End::Beyond;

void sort_panels(Pieces& pieces, std::size_t components) {
  const Piecewise& series = pieces.series;
  if (std::ranges::is_sorted(series.lower)) return;
  std::vector<std::size_t> order(series.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return series.lower[i]; });
  Pieces sorted{{series.origin, series.signals, series.terms, {}, {}, {}}, pieces.wavenumber};
  for (const std::size_t i : order) {
    sorted.series.append(series.lower[i], series.upper[i], series.series(i, 0));
    std::copy_n(&pieces.errors[i * components], components, std::back_inserter(sorted.errors));
  }
  pieces = std::move(sorted);
}

}  // namespace

Assembly::Assembly(std::size_t components, std::size_t parts, const Weight& weight,
                   PerComponent budget, std::vector<bool> polish, std::span<const End> ends)
    : weight_(weight),
      budget_(std::move(budget)),
      polish_(std::move(polish)),
      ends_(ends),
      model_{components, parts} {
  model_.order_at_zero = weight.order_at_zero;
  model_.norm.resize(components);
  model_.errors.resize(components);
  for (std::size_t c = 0; c < components; ++c)
    model_.allowance.push_back(share * budget_[c] * (polish_[c] ? polished_share : 1));
  pieces_at(0, 0);
  PerComponent total = model_.allowance;
  for (const End& end : ends) {
    costs_.assign(components, 0);
    add_end(end);
    for (std::size_t c = 0; c < components; ++c) total[c] += costs_[c];
    costs_by_end_.push_back(costs_);
  }
  costs_ = std::move(total);
}

void Assembly::add_error(std::size_t c, double error) {
  model_.errors[c].l1 += error;
  costs_[c] += error;
}

void Assembly::add_error(std::size_t c, Spot error) {
  model_.errors[c].add(error);
  costs_[c] += error.l1;
}

Pieces& Assembly::pieces_at(double origin, double wavenumber) {
  const auto found = std::ranges::find_if(model_.pieces, [=](const Pieces& each) {
    return each.series.origin == origin && each.wavenumber == wavenumber;
  });
  if (found != model_.pieces.end()) return *found;
  const std::size_t signals = model_.components * model_.parts * (wavenumber == 0 ? 1 : 2);
  return model_.pieces.emplace_back(Pieces{{origin, signals, panel_terms, {}, {}, {}}, wavenumber});
}

void Assembly::add_panel(const Panel& panel, double origin) {
  constexpr double plain[] = {0};
  const std::span<const double> wavenumbers = panel.has_waves() ? panel.wavenumbers() : plain;
  const double* series = panel.coefficients().data();
  for (const double wavenumber : wavenumbers) {
    Piecewise& own = pieces_at(origin, wavenumber).series;
    own.append(panel.lower(), panel.upper(), series);
    series += own.signals * panel_terms;
  }
  for (std::size_t c = 0; c < model_.components; ++c) {
    auto [error, cost, reducible, norm] =
        cost_of(panel, c, origin == 0 ? ends_ : ends_.first(0), weight_, polish_[c], origin);
    costs_[c] += cost;
    model_.norm[c] += norm;
    for (const double wavenumber : wavenumbers) {
      pieces_at(origin, wavenumber).errors.push_back(error);
      // An error of unknown shape belongs to no one amplitude, and counts once.
      if (error.shape == PieceError::Shape::rough) error = {};
      // A kernel rounds the difference of its wavenumber and this one, which turns the phase.
      if (wavenumber != 0) add_error(c, rounding * panel.amplitude_norm(wavenumber, c));
    }
  }
}

void Assembly::add_end(const End& end) {
  if (const std::optional<OpenEnd> open = end.as_open()) model_.open_ends.push_back(*open);
  for (std::size_t c = 0; c < model_.components; ++c) {
    if (end.beyond != Beyond::chirp) {
      const bool is_at_edge = end.outward || end.beyond == Beyond::negligible;
      add_error(c, end.rest_from(is_at_edge ? end.edge : end.limit, end.rest[c]));
    }
    const bool goes_on = end.beyond == Beyond::smooth || end.beyond == Beyond::expansion;
    if (end.outward && goes_on && end.is_nonintegrable[c] &&
        end.divergence != End::Divergence::cancelled)
      model_.has_integral = false;
    for (const Stretch stretch :
         end.near_zero.empty() ? std::span<const Stretch>{} : end.near_zero[c]) {
      model_.errors[c].near_zero.push_back(stretch);
      costs_[c] += stretch.l1 * weight_.targets->part_of(c, stretch.length, 0);
    }
    if (end.ended_waves.empty()) continue;
    costs_[c] += cost_of_ended_waves(end, c, weight_);
    for (Envelope wave : end.ended_waves[c]) {
      wave.breakpoint = end.breakpoint, wave.sign = end.sign;
      model_.errors[c].add_real_wave(std::move(wave));
    }
  }
  if (end.beyond == Beyond::expansion) add_expansions(end);
  if (end.beyond == Beyond::drifting) add_drifting_powers(end);
}

Model Assembly::finish(std::span<const Panel* const> mesh) {
  Pieces& plain = pieces_at(0, 0);
  plain.series.reserve(plain.series.size() + mesh.size());
  plain.errors.reserve(plain.errors.size() + mesh.size() * model_.components);
  for (const Panel* panel : mesh) add_panel(*panel, 0);
  for (Pieces& each : model_.pieces) sort_panels(each, model_.components);
  for (double& cost : costs_) cost = std::isnan(cost) ? infinity : cost;
  return std::move(model_);
}

void Assembly::tabulate(const End& end, std::vector<double> distances,
                        const std::function<Complex(std::size_t, double)>& function) {
  const std::size_t components = model_.components, parts = model_.parts;
  // A tail's panels lie where doubles are dense enough, and then continue the mesh's own.
  const double origin = end.outward ? 0 : end.breakpoint;
  std::vector<double> numbers(components * panel_terms * parts);
  const Function at_offsets = [&](std::span<const double> offsets) {
    const auto view = View<double>::of(numbers.data(), offsets.size(), {components, parts});
    for (std::size_t c = 0; c < components; ++c) {
      for (std::size_t j = 0; j < offsets.size(); ++j) {
        const Complex value = function(c, end.sign * (offsets[j] - (end.breakpoint - origin)));
        view(c * parts, j) = value.real();
        if (parts == 2) view(2 * c + 1, j) = value.imag();
      }
    }
    return Values{view};
  };
  for (double& distance : distances) distance = (end.breakpoint - origin) + end.sign * distance;
  std::ranges::sort(distances);
  for (std::size_t i = 0; i + 1 < distances.size(); ++i)
    add_panel(fit_alone(at_offsets, distances[i], distances[i + 1]), origin);
}

}  // namespace trigquad::detail::approx
