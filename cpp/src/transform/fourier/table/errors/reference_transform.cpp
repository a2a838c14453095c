#include "transform/fourier/table/errors/reference_transform.hpp"

#include <algorithm>
#include <memory>

#include "approx/table/interpolant.hpp"
#include "approx/table/log_panel.hpp"
#include "base/gauss.hpp"
#include "base/legendre.hpp"
#include "transform/fourier/table/attenuated.hpp"
#include "transform/fourier/table/point_sums.hpp"

namespace trigquad::detail::table {
namespace {

// More panels than this are made anew for each call, a part at a time.
constexpr std::size_t max_kept_panels = 1 << 20;
// Up to this many, it pays to plan for each octave, and to spend a part of the error on speed.
constexpr std::size_t max_planned_panels = 2000;
constexpr double part_for_speed = 1e-7;
// At each end of a lattice: the samples whose cardinal functions are not the usual one, and the
// panels that those reach.
constexpr std::size_t outer_samples = polynomial_samples;
constexpr std::size_t outer_panels = outer_samples + polynomial_samples / 2;

// The transform of the cardinal function of interpolation through eight samples is that of a
// B-spline, times the beginning of the Taylor series of its inverse.
Buffer<double> cardinal_factors(const Waves& waves, double step) {
  Buffer<double> factors = bspline_factors(waves, step, polynomial_samples);
  for (std::size_t j = 0; j < waves.size(); ++j) {
    // Long before this limit, the product has vanished.
    const double square = std::min(std::pow(waves.omega(j) * step, 2), 1e90);
    factors[j] *= 1 + square * (1.0 / 3 + square * (7.0 / 120 + square / 140));
  }
  return factors;
}

// On the first terms of each series, as the others are orthogonal to a slow wave. The error of this
// rule cancels wherever that of the trapezoid rule does, and is a few percent of it.
Sums by_gauss(const Piecewise& pieces, DoubleDouble origin, const Waves& waves) {
  constexpr std::size_t nodes = 3;
  const GaussRule& rule = short_gauss_rule(nodes);
  double masses[nodes][nodes];
  for (std::size_t j = 0; j < nodes; ++j) {
    for (LegendreSequence<double> p(rule.nodes[j]); p.degree() < nodes; p.advance()) {
      masses[p.degree()][j] = rule.weights[j] * p.value();
    }
  }
  Matrix points = reserved_matrix(1, nodes * pieces.size(), "the error estimate", Matrix::unset);
  Matrix weights =
      reserved_matrix(pieces.signals, points.columns(), "the error estimate", Matrix::unset);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const double half = pieces.half_width(i);
    for (std::size_t j = 0; j < nodes; ++j)
      points[0][nodes * i + j] = pieces.lower[i] + half * (1 + rule.nodes[j]);
    for (std::size_t signal = 0; signal < pieces.signals; ++signal) {
      double sums[nodes] = {};
      for (std::size_t k = 0; k < nodes; ++k) {
        for (std::size_t j = 0; j < nodes; ++j)
          sums[j] += pieces.series(i, signal)[k] * masses[k][j];
      }
      for (std::size_t j = 0; j < nodes; ++j) weights[signal][nodes * i + j] = half * sums[j];
    }
  }
  return scattered_sums(points.span(), origin, waves, weights.view());
}

}  // namespace

ReferenceTransform::ReferenceTransform(const Grid& grid, const Reference& reference,
                                       View<const double> y, View<const double> sigma)
    : grid_(grid), reference_(reference), y_(y), sigma_(sigma) {
  if (reference.is_fixed()) {
    on_lattice_ = on_lattice();
  } else if (grid.panels.size() <= max_kept_panels) {
    std::vector<ErrorsByWidth> errors = errors_to_find();
    Piecewise all = reserved_pieces(grid, y.signals, piece_terms, grid.panels.size());
    fit(grid.panels, &all, errors);
    keep(errors);
    kept_ = engine_of(std::move(all));
  }
}

const FadingCurve& ReferenceTransform::error(std::size_t signal) const {
  if (std::vector<ErrorsByWidth> errors = errors_to_find(); !errors.empty()) {
    fit(grid_.panels, nullptr, errors);
    keep(errors);
  }
  return (*curves_.find(0))[signal];
}

std::vector<ErrorsByWidth> ReferenceTransform::errors_to_find() const {
  std::vector<ErrorsByWidth> errors;
  if (curves_.find(0)) return errors;
  for (std::size_t signal = 0; signal < y_.signals; ++signal)
    errors.emplace_back(grid_, y_[signal]);
  return errors;
}

void ReferenceTransform::keep(const std::vector<ErrorsByWidth>& errors) const {
  if (!errors.empty()) curves_.keep(0, std::vector<FadingCurve>(errors.begin(), errors.end()));
}

// Always in the same stretches, so that the errors do not depend on the call that found them.
void ReferenceTransform::fit(PanelRange panels, Piecewise* pieces,
                             std::span<ErrorsByWidth> errors) const {
  for (std::size_t first = panels.begin; first < panels.end; first += max_kept_panels) {
    const PanelRange stretch{first, std::min(first + max_kept_panels, panels.end)};
    reference_.fit(y_, sigma_, stretch, pieces, errors);
  }
}

template <class Integrate>
Sums ReferenceTransform::sum_over_parts(const Waves& waves, const Integrate& integrate) const {
  if (kept_) return integrate(*kept_);
  Sums sums(waves, y_.signals);
  std::vector<ErrorsByWidth> errors = errors_to_find();
  // Each part costs a pass over the frequencies.
  const std::size_t length = round_up(waves.size() / 3 + 1, max_kept_panels);
  for (std::size_t first = grid_.panels.begin; first < grid_.panels.end; first += length) {
    const PanelRange part{first, std::min(first + length, grid_.panels.end)};
    Piecewise pieces = reserved_pieces(grid_, y_.signals, piece_terms, part.size());
    fit(part, &pieces, errors);
    sums.add(integrate(Engine(std::move(pieces))));
  }
  keep(errors);
  return sums;
}

Sums ReferenceTransform::integrals(const Waves& waves) const {
  if (on_lattice_) return on_lattice_(waves);
  return sum_over_parts(waves,
                        [&](const Engine& engine) { return integrator_of(grid_, engine)(waves); });
}

Sums ReferenceTransform::rough_integrals(const Waves& waves) const {
  if (on_lattice_ || grid_.panels.size() <= max_planned_panels) return integrals(waves);
  return sum_over_parts(waves, [&](const Engine& engine) {
    return by_gauss(engine.function(), grid_.origin, waves);
  });
}

Engine ReferenceTransform::engine_of(Piecewise pieces) const {
  if (pieces.size() > max_planned_panels) return Engine(std::move(pieces));
  const auto allowance = [this](std::size_t signal, double omega) {
    return part_for_speed * error(signal).at(omega, true);
  };
  return {std::move(pieces), allowance};
}

// The inner samples give a plain sum times the transform of their cardinal function. What the
// others add lives on a few panels at each end.
Integrator ReferenceTransform::on_lattice() const {
  const auto [begin, end] = grid_.panels;
  auto inner = std::make_shared<Matrix>(reserved_matrix(y_.signals, y_.length, "the work"));
  const std::size_t first = begin + outer_samples, count = end - begin + 1 - 2 * outer_samples;
  copy(y_.columns(first, count), inner->view().columns(first, count));
  const auto at_ends = [&](View<const double> y) {
    Piecewise result = reserved_pieces(grid_, y.signals, piece_terms, 2 * outer_panels);
    reference_.fit(y, {}, {begin, begin + outer_panels}, &result, {});
    reference_.fit(y, {}, {end - outer_panels, end}, &result, {});
    return result;
  };
  Piecewise outer = at_ends(y_);
  std::ranges::transform(outer.coefficients, at_ends(inner->view()).coefficients,
                         outer.coefficients.begin(), std::minus{});
  return [&grid = grid_, inner,
          of_ends = integrator_of(grid_, engine_of(std::move(outer)))](const Waves& waves) {
    Sums sums = lattice_sums(grid, waves, inner->view());
    sums.scale(cardinal_factors(waves, grid.lattice->step).span());
    sums.add(of_ends(waves));
    return sums;
  };
}

}  // namespace trigquad::detail::table
