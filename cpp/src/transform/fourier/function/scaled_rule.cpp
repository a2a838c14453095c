#include "transform/fourier/function/scaled_rule.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "approx/loops.hpp"
#include "approx/refine/panel.hpp"
#include "base/memory.hpp"
#include "base/simd/dispatch.hpp"
#include "trigquad/ndct.hpp"
#include "trigquad/rule.hpp"

namespace trigquad::detail {
namespace {

using approx::End;
using approx::PerComponent;

// The rule is tried if the tail is cut within this many scales of f, with up to so many steps.
constexpr double longest = 256;
constexpr std::size_t fewest_steps = 32, most_steps = 1 << 11;
// Of ∫|f|: a slope at 0, or for the sine a value, that would spoil the convergence.
constexpr double largest_flaw = 1e-6;
// Halving the step gains 4 at a kink. Less than this gain is not geometric.
constexpr double least_gain = 20, resolved = 1e-2;
constexpr double safety = 3;

bool extends_smoothly(Parity parity, const approx::Model& function, double scale) {
  const Piecewise& panels = function.pieces[0].series;
  for (std::size_t s = 0; s < panels.signals; ++s) {
    double flaw = 0;
    for (std::size_t k = 0; k < panel_terms; ++k) {
      const double factor =
          parity == Parity::sine ? 1 : double(k * (k + 1)) / 2 * scale / panels.half_width(0);
      flaw = panels.series(0, s)[k] * factor - flaw;
    }
    if (std::abs(flaw) * scale > largest_flaw * function.norm[s / function.parts]) return false;
  }
  return true;
}

// The panels' values at ascending x, in an array of shape (components, points, parts).
std::vector<double> values_at(const Piecewise& panels, std::span<const double> x, Batch batch) {
  std::vector<double> values(batch.count() * x.size()), t(x.size()), row(x.size());
  const auto view = View<double>::of(values.data(), x.size(), batch);
  for (std::size_t i = 0, begin = 0; i < panels.size(); ++i) {
    std::size_t end = begin;
    for (; end < x.size() && x[end] <= panels.upper[i]; ++end) {
      t[end] =
          ((x[end] - panels.lower[i]) - (panels.upper[i] - x[end])) / (2 * panels.half_width(i));
    }
    for (std::size_t s = 0; s < panels.signals && begin < end; ++s) {
      simd::loops<approx::ApproxLoops>().series(panels.series(i, s), &t[begin], end - begin,
                                                &row[begin]);
      double* target = view[s];
      for (std::size_t j = begin; j < end; ++j) target[j * batch.inner] = row[j];
    }
    begin = end;
  }
  return values;
}

// ∫|p − q| for each component, where q is the trigonometric interpolant of the rule's samples.
PerComponent distance_to_panels(const ScaledRule& rule, std::span<const double> spectrum,
                                const Piecewise& panels, Batch batch) {
  std::vector<double> x;
  for (std::size_t i = 0; i < panels.size(); ++i)
    approx::append_nodes(panels.lower[i], panels.upper[i], x);
  const std::vector<double> wanted = values_at(panels, x, batch);
  std::vector<double> found(wanted.size());
  const double length = panels.upper.back();
  ndct(rule.parity, spectrum, x, found, 1e-14, AngleUnit::turns(1, 2 * length),
       {batch, {2 * rule.scale / length, 0.5, 0.5}});
  PerComponent distances(batch.outer);
  const auto& weights = gauss_rule(0).weights;
  for (std::size_t c = 0, at = 0; c < batch.outer; ++c) {
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double weight = panels.half_width(j / panel_terms) * weights[j % panel_terms];
      for (std::size_t part = 0; part < batch.inner; ++part, ++at)
        distances[c] += weight * std::abs(found[at] - wanted[at]);
    }
  }
  return distances;
}

// The largest size in the last eighth of each component's spectrum.
PerComponent top_of(std::span<const double> spectrum, std::size_t steps, Batch batch,
                    double scale) {
  PerComponent tops(batch.outer);
  for (std::size_t c = 0; c < batch.outer; ++c) {
    const auto own =
        spectrum.first((c + 1) * (steps + 1) * batch.inner).last(steps / 8 * batch.inner);
    for (const double value : own) tops[c] = std::max(tops[c], scale * std::abs(value));
  }
  return tops;
}

}  // namespace

void ScaledRule::evaluate(Frequencies frequencies, View<double> values, int workers) const {
  // std::numbers::pi is below π, and the factor outweighs the rounding of the product.
  const double limit =
      double(P) * (frequencies.angular ? std::numbers::pi * (1 - approx::eps) : 0.5) / scale;
  const std::size_t count = frequencies.size();
  Buffer<double> scaled(count);
  for (std::size_t j = 0; j < count; ++j) {
    scaled[j] = std::abs(frequencies.values[j]) <= limit ? frequencies.values[j] * scale : 0;
  }
  const Batch batch{values.signals / values.inner, values.inner};
  const AngleUnit unit{1, double(P), !frequencies.angular};
  ndct(parity, samples, scaled.span(), {values.data, values.signals * count}, eps, unit,
       {batch, {scale / double(P), 0.5}, workers});
  for (std::size_t s = 0; s < values.signals; ++s) {
    double* row = values[s];
    for (std::size_t j = 0; j < count; ++j) {
      if (std::abs(frequencies.values[j]) > limit) row[j * values.inner] = 0;
    }
  }
}

std::optional<ScaledRule> rule_for(Parity parity, const approx::Problem& problem,
                                   approx::Outcome& outcome) {
  const std::vector<End>& ends = outcome.layout.ends;
  if (outcome.status.cause != Cause::none || ends.size() != 2) return {};
  const End &head = ends[0], &tail = ends[1];
  approx::Model& function = outcome.model;
  const auto is_rough = [](approx::PieceError error) {
    return error.shape == approx::PieceError::Shape::rough;
  };
  if (head.breakpoint != 0 || head.sign < 0 || head.beyond != End::Beyond::nothing ||
      tail.beyond != End::Beyond::negligible || tail.stop < infinity ||
      tail.edge > longest * tail.scale || tail.edge != approx::power_of_two_below(tail.edge) ||
      function.pieces.size() > 1 || !std::ranges::all_of(function.pieces[0].errors, is_rough) ||
      !extends_smoothly(parity, function, tail.scale)) {
    return {};
  }
  const Batch batch{function.components, function.parts};
  PerComponent previous(batch.outer, infinity), left;
  ScaledRule rule{parity, 2, 0, 0, 1e-12, {}};
  for (std::size_t c = 0; c < batch.outer; ++c) {
    const double norm = function.norm[c];
    left.push_back(std::min(0.99 * problem.tolerance(norm) - outcome.errors[c],
                            problem.error_budget(c, norm)));
    rule.eps = std::max(1e-15, std::fmin(rule.eps, function.allowance[c] / norm / 2));
  }
  // A power of two, so that the samples lie exactly on the rule's grid.
  for (auto steps = std::bit_ceil(std::max(fewest_steps, std::size_t(4 * tail.edge / tail.scale)));
       steps <= most_steps; steps *= 2) {
    std::vector<double> x(steps + 1);
    for (std::size_t j = 0; j <= steps; ++j) x[j] = tail.edge / double(steps) * double(j);
    rule.L = steps, rule.scale = 2 * x[1],
    rule.samples = values_at(function.pieces[0].series, x, batch);
    std::vector<double> spectrum(rule.samples.size());
    Rule(parity, rule.P, rule.L).grid(rule.samples, spectrum, 0, batch);
    const PerComponent tops = top_of(spectrum, steps, batch, rule.scale);
    bool is_fine = true;
    for (std::size_t c = 0; c < batch.outer; ++c) {
      if (2 * safety * tops[c] <= left[c]) continue;
      const bool is_resolved = tops[c] < resolved * function.norm[c];
      if (is_resolved && least_gain * tops[c] > previous[c]) return {};
      is_fine = false, previous[c] = is_resolved ? tops[c] : infinity;
    }
    if (!is_fine) continue;
    PerComponent errors = distance_to_panels(rule, spectrum, function.pieces[0].series, batch);
    for (std::size_t c = 0; c < batch.outer; ++c)
      is_fine &= (errors[c] = safety * (errors[c] + tops[c])) <= left[c];
    if (!is_fine) continue;
    for (std::size_t c = 0; c < batch.outer; ++c) {
      function.errors[c].l1 += errors[c];
      outcome.errors[c] += errors[c];
    }
    return rule;
  }
  return {};
}

}  // namespace trigquad::detail
