#include "transform/hilbert/far_ends.hpp"

#include <cmath>

#include "approx/refine/panel.hpp"
#include "transform/fourier/function/windows.hpp"
#include "transform/hilbert/tree.hpp"
#include "transform/model/moments.hpp"

namespace trigquad::detail::hilbert {
namespace {

using model::Complex;

// A tail's panels end at this multiple of its edge, or where it has fallen to rounding.
constexpr double reach_of_tail = 0x1p80, step = 16;
// An exponent this near to 0 is that of a limit. Two limits are the same if they are that near.
constexpr double flat = 1e-12;
// Nearer to an edge than this part, y feels that the panels end, by many times their height.
constexpr double felt_part = 0.25, height_gain = 40;

// Of the plain pieces, at an x within them.
Complex value_at(const model::Model& model, std::size_t c, double x) {
  const Piecewise& series = model.pieces[0].series;
  const std::size_t panel = std::min(panels_in(series, {x, x}).begin, series.size() - 1);
  if (x < series.lower[panel] || series.upper[panel] < x) return 0;
  return {detail::value_at(series, panel, c * model.parts, x),
          model.parts == 2 ? detail::value_at(series, panel, 2 * c + 1, x) : 0};
}

// Faded out, and in parts that Filon's rule can take.
model::Pieces ready_wave(const model::Pieces& pieces, const model::Model& model) {
  const Piecewise whole = faded(pieces.series, model.open_ends);
  model::Pieces made{{whole.origin, whole.signals, panel_terms, {}, {}, {}}, pieces.wavenumber};
  std::vector<double> series(whole.signals * panel_terms);
  for (std::size_t i = 0, own = 0; i < whole.size(); ++i) {
    while (own + 1 < pieces.series.size() && pieces.series.upper[own] < whole.upper[i]) ++own;
    const auto edge = [&](int j) {
      return std::lerp(whole.lower[i], whole.upper[i], double(j) / parts_of_wave_panel);
    };
    for (int j = 0; j < parts_of_wave_panel; ++j) {
      if (!(edge(j) < edge(j + 1))) continue;
      for (std::size_t s = 0; s < whole.signals; ++s) {
        approx::PanelArray values;
        values_on(whole, i, s, {edge(j), edge(j + 1)}, gauss_rule(0), values.data());
        approx::to_series(values, &series[s * panel_terms]);
      }
      made.series.append(edge(j), edge(j + 1), series.data());
      // Each part has the error of the whole.
      std::copy_n(&pieces.errors[own * model.components], model.components,
                  std::back_inserter(made.errors));
    }
  }
  return made;
}

}  // namespace

FarEnds::FarEnds(const model::Model& model, Symmetry symmetry)
    : parts_(model.parts),
      symmetry_(symmetry),
      constants_(model.components),
      limits_(model.components),
      errors_(model.components) {
  for (const model::Pieces& pieces : model.pieces)
    pieces_.push_back(pieces.wavenumber == 0 ? pieces : ready_wave(pieces, model));
  for (const model::OpenEnd& end : model.open_ends) add_open_end(model, end);
  for (const int sign : {1, -1}) add_tails(model, sign);
  for (const Rest& rest : rests_) {
    if (std::abs(limits_[rest.component]) > flat * rest.height && failure_.cause == Cause::none)
      failure_ = {Cause::tail_does_not_fall, rest.edge, rest.height};
  }
}

void FarEnds::add_term(std::size_t c, int sign, const model::Expansion& expansion,
                       const model::Term& term, double distance) {
  const double exponent = expansion.leading_exponent(term),
               height = std::abs(expansion.amplitude(term, distance));
  rests_.push_back({c, sign * distance, height, 4 * height / (1 - exponent)});
  const bool is_limit = std::abs(exponent) < flat && term.exponent.imag() == 0 && term.logs == 0;
  const bool cancels = term.wavenumber != 0 || symmetry_ == Symmetry::even;
  if (!(exponent < (cancels ? 1 : 0) - flat) && !is_limit)
    failure_ = {Cause::tail_does_not_fall, sign * distance, height};
  if (term.wavenumber != 0) errors_[c] += 4 * height / std::abs(term.wavenumber * distance);
  if (cancels) return;
  const double factor = symmetry_ == Symmetry::odd ? -2 : -sign;
  if (!is_limit) return void(constants_[c] += factor * expansion.integral(term, distance, -1));
  // The principal value at infinity.
  const Complex limit = factor * expansion.amplitude(term, distance);
  limits_[c] += limit, constants_[c] -= limit * std::log(distance);
  errors_[c] += model::rounding * height * std::abs(std::log(distance));
}

void FarEnds::add_tails(const model::Model& model, int sign) {
  double reach = 0, breakpoint = 0;
  for (const model::Tail& tail : model.tails) {
    if (tail.sign != sign) continue;
    const double least = model::eps * tail.expansion.envelope(tail.edge);
    double distance = step * tail.edge;
    while (distance < reach_of_tail * tail.edge && tail.expansion.envelope(distance) > least)
      distance *= step;
    reach = std::max(reach, distance), breakpoint = tail.breakpoint;
  }
  const double end = breakpoint + sign * std::min(reach, 1e290);
  double last = 0;
  for (model::Pieces& pieces :
       tabulated_tails(model, sign, {std::min(breakpoint, end), std::max(breakpoint, end)})) {
    const Piecewise& series = pieces.series;
    if (series.size() == 0) continue;
    last = sign * ((sign > 0 ? series.upper.back() : series.lower.front()) - breakpoint);
    for (std::size_t j = 0; j < series.size() * model.components; ++j) {
      const std::size_t panel = j / model.components;
      const double largest =
          model::rounding * height_of(pieces, panel, j % model.components, model.components);
      pieces.errors.push_back(
          {2 * series.half_width(panel) * largest, largest, model::PieceError::Shape::smooth});
    }
    pieces_.push_back(std::move(pieces));
  }
  for (const model::Tail& tail : model.tails) {
    if (tail.sign != sign) continue;
    const model::Expansion expansion = tail.expansion.without_negligible_orders();
    for (const model::Term& term : expansion.terms)
      add_term(tail.component, sign, expansion, term, last);
  }
}

// The waves are faded out, and the rest goes on as a power.
void FarEnds::add_open_end(const model::Model& model, const model::OpenEnd& end) {
  if (end.is_chirp) failure_ = {Cause::endless_oscillation, end.place(end.outward ? infinity : 0)};
  for (std::size_t c = 0; c < model.components && !end.is_chirp; ++c) {
    double waves = 0;
    for (const model::Pieces& pieces : model.pieces) {
      const auto [from, to] = std::minmax({end.place(end.edge / 2), end.place(end.edge)});
      const auto [first, last] = panels_in(pieces.series, {from, to});
      for (std::size_t i = first; i < last && pieces.wavenumber != 0; ++i)
        waves += height_of(pieces, i, c, model.components);
    }
    if (waves > 0) rests_.push_back({c, end.place(end.edge / 2), waves, 0});
    const auto at = [&](double part) { return value_at(model, c, end.place(part * end.edge)); };
    const Complex value = at(1), exponent = std::log(value / at(0.5)) / std::log(2.0);
    const double drift = std::abs(exponent - std::log(at(0.5) / at(0.25)) / std::log(2.0));
    // Beside waves, their round-off may be all there is.
    if (!(std::abs(value) > flat * waves) || !std::isfinite(drift)) {
      errors_[c] += height_gain * std::abs(value);
      continue;
    }
    const bool is_flat = std::abs(exponent) < flat;
    const model::Expansion power{
        true, false, end.edge, {{0, 0, is_flat ? 0 : exponent, 0, {value}}}};
    add_term(c, end.sign, power, power.terms[0], end.edge);
    if (!is_flat && symmetry_ != Symmetry::even)
      errors_[c] += 8 * std::abs(value) * (drift + model::eps) /
                    std::pow(std::min(std::abs(exponent), 1.0), 3);
  }
}

void FarEnds::add_values(Points points) const {
  for (std::size_t s = 0; s < points.sums.signals; ++s) {
    const Complex constant = constants_[s / parts_];
    for (std::size_t j = 0; j < points.size(); ++j)
      points.sums[s][j] += s % parts_ ? constant.imag() : constant.real();
  }
}

void FarEnds::add_errors(Points points) const {
  for (std::size_t c = 0; c < errors_.size(); ++c) {
    for (std::size_t j = 0; j < points.size(); ++j)
      points.sums[c][j] += failure_.cause == Cause::none ? errors_[c] : infinity;
  }
  for (const Rest& rest : rests_) {
    double* row = points.sums[rest.component];
    for (std::size_t j = 0; j < points.size(); ++j) {
      const double part = std::abs(points.y[j] / rest.edge);
      row[j] +=
          part < felt_part ? rest.slope * part : height_gain * rest.height * std::max(part, 1.0);
    }
  }
}

}  // namespace trigquad::detail::hilbert
