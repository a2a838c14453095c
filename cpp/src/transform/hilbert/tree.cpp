#include "transform/hilbert/tree.hpp"

#include <cmath>

#include "approx/refine/panel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/model/loops.hpp"
#include "transform/model/moments.hpp"

namespace trigquad::detail::hilbert {
namespace {

using model::eps;

// In half widths from the middle. Beyond the first, Gauss's rule is right to rounding, and within
// it the recurrence of Q is. Beyond the second, so is the kernel's interpolant.
constexpr double beside_panel = 1.35, beside_masses = 3;
// A part with a wave is a plain panel if its half has no more radians.
constexpr double plain_radians = 3;
constexpr std::size_t block = 256;

struct Interpolation {
  std::vector<double> nodes = chebyshev_nodes({-1, 1}, panel_terms);
  PanelMatrix to_masses;  // from Chebyshev moments

  Interpolation() {
    for (std::size_t j = 0; j < panel_terms; ++j) {
      double own = 1, before = nodes[j];
      for (std::size_t n = 0; n < panel_terms; ++n) {
        to_masses.rows[n][j] = (n == 0 ? 1 : 2) * own / panel_terms;
        before = std::exchange(own, 2 * nodes[j] * own - before);
      }
    }
  }
};
const Interpolation interpolation;

double half_of(Range x) { return (x.upper - x.lower) / 2; }

// ∫p(t)/(w − t) dt over [−1, 1], given log|(w + 1)/(w − 1)|.
double cauchy_integral(const double* series, double w, double log) {
  if (std::abs(w) > beside_panel) {
    approx::PanelArray masses;
    simd::loops<approx::ApproxLoops>().apply(legendre_tables().to_masses, series, masses.data());
    double sum;
    simd::loops<ModelLoops>().cauchy_sums(gauss_rule(0).nodes.data(), masses.data(), &w, nullptr, 1,
                                          &sum);
    return sum;
  }
  static constexpr auto ratios = [] {
    std::array<double, panel_terms> all;
    for (std::size_t n = 0; n < panel_terms; ++n) all[n] = double(n) / double(n + 1);
    return all;
  }();
  double before = log, own = w * log - 2, sum = series[0] * log;
  for (std::size_t n = 1; n < panel_terms; ++n) {
    sum += series[n] * own;
    before = std::exchange(own, (1 + ratios[n]) * w * own - ratios[n] * before);
  }
  return sum;
}

}  // namespace

double height_of(const model::Pieces& pieces, std::size_t panel, std::size_t c,
                 std::size_t components) {
  const std::size_t waves = pieces.wavenumber == 0 ? 1 : 2, signals = pieces.series.signals / waves;
  const std::size_t parts = signals / components;
  double sum = 0;
  for (std::size_t s = 0; s < waves * parts; ++s)
    sum += detail::height_of(pieces.series, panel, s / parts * signals + c * parts + s % parts);
  return sum;
}

Tree::Tree(model::Pieces pieces, std::size_t components, std::size_t parts, Symmetry symmetry,
           double at_zero)
    : pieces_(std::move(pieces)),
      components_(components),
      signals_(components * parts),
      symmetry_(symmetry),
      at_zero_(at_zero) {
  nodes_.reserve(2 * pieces_.series.size());
  build({0, pieces_.series.size()});
}

Tree::Masses Tree::masses_of(std::size_t panel, Range part) const {
  const GaussRule& rule = gauss_rule(0);
  Masses made{part, rule.nodes.data(), std::vector<double>(signals_ * panel_terms)};
  masses_on(pieces_, panel, part, rule,
            View<double>::of(made.masses.data(), panel_terms, {signals_, 1}));
  for (std::size_t j = 0; j < made.masses.size() && symmetry_ == Symmetry::odd; ++j)
    made.masses[j] *=
        pieces_.series.origin + (part.lower + half_of(part) * (1 + made.t[j % panel_terms]));
  return made;
}

std::size_t Tree::build(PanelRange panels) {
  const Piecewise& series = pieces_.series;
  const Range x{series.lower[panels.begin], series.upper[panels.end - 1]};
  Node node{{x, nullptr, {}}, model::PerComponent(components_), panels};
  if (panels.size() == 1) {
    node.own = masses_of(panels.begin, x);
    for (std::size_t c = 0; c < components_; ++c) {
      const model::PieceError& error = pieces_.errors[panels.begin * components_ + c];
      const double radians = pieces_.wavenumber * model::smooth_part_of_panel * (x.upper - x.lower);
      const bool cancels = error.shape == model::PieceError::Shape::smooth && radians > 1;
      node.l1[c] = error.l1 / (cancels ? radians : 1) *
                   (symmetry_ == Symmetry::odd ? series.origin + x.upper : 1);
    }
  } else {
    const std::size_t middle = (panels.begin + panels.end) / 2;
    node.left = build({panels.begin, middle}), node.right = build({middle, panels.end});
    std::vector<double> moments(signals_ * panel_terms);
    for (const Node* child : {&nodes_[node.left], &nodes_[node.right]}) {
      const Range own = child->own.x;
      approx::PanelArray t;
      for (std::size_t j = 0; j < panel_terms; ++j)
        t[j] = ((own.lower - x.lower) + half_of(own) * (1 + child->own.t[j])) / half_of(x) - 1;
      for (std::size_t first = 0; first < moments.size(); first += panel_terms)
        simd::loops<ModelLoops>().add_moments(t.data(), &child->own.masses[first], panel_terms,
                                              panel_terms, &moments[first]);
      for (std::size_t c = 0; c < components_; ++c) node.l1[c] += child->l1[c];
    }
    node.own = {x, interpolation.nodes.data(), std::vector<double>(moments.size())};
    for (std::size_t first = 0; first < moments.size(); first += panel_terms)
      simd::loops<approx::ApproxLoops>().apply(interpolation.to_masses, &moments[first],
                                               &node.own.masses[first]);
    for (std::size_t j = 0; j < moments.size(); ++j)
      node.l1[j / panel_terms * components_ / signals_] +=
          model::rounding * std::abs(node.own.masses[j]);
  }
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

std::pair<std::size_t, std::size_t> Tree::near(Range x, bool is_plain_panel, Points points) const {
  const double margin = ((is_plain_panel ? beside_panel : beside_masses) - 1) * half_of(x);
  const auto offset = [&](double y) { return y - pieces_.series.origin; };
  return {std::ranges::lower_bound(points.y, x.lower - margin, {}, offset) - points.y.begin(),
          std::ranges::upper_bound(points.y, x.upper + margin, {}, offset) - points.y.begin()};
}

void Tree::add_far(const Masses& far, Points points) const {
  const double half = half_of(far.x), origin = pieces_.series.origin;
  // So far out the masses are a point, and the squares of w would overflow.
  constexpr double farthest = 0x1p200;
  for (std::size_t first = 0; first < points.size(); first += block) {
    const std::size_t count = std::min(block, points.size() - first);
    double w[block], units[block], mirrored[block], factors[block], sums[block];
    for (std::size_t j = 0; j < count; ++j) {
      const double apart = ((points.y[first + j] - origin) - far.x.lower) - half;
      units[j] = 1 / std::max(half, std::abs(apart) / farthest);
      w[j] = apart * units[j], factors[j] = 1;
    }
    for (std::size_t j = 0; j < count && symmetry_ != Symmetry::none; ++j) {
      const double y = points.y[first + j], apart = ((y + origin) + far.x.lower) + half;
      const double unit = 1 / std::max(half, apart / farthest);
      mirrored[j] = apart * unit, factors[j] = 2 * unit * (symmetry_ == Symmetry::even ? y : 1);
    }
    for (std::size_t s = 0; s < signals_; ++s) {
      simd::loops<ModelLoops>().cauchy_sums(far.t, &far.masses[s * panel_terms], w,
                                            symmetry_ == Symmetry::none ? nullptr : mirrored, count,
                                            sums);
      double* row = points.sums[s] + first;
      for (std::size_t j = 0; j < count; ++j) row[j] += sums[j] * units[j] * factors[j];
    }
  }
}

// It returns the points that are left.
Points Tree::add_all_far(const Masses& far, bool is_plain_panel, Points points) const {
  const auto [begin, end] = near(far.x, is_plain_panel, points);
  add_far(far, points.part(0, begin));
  add_far(far, points.part(end, points.size()));
  return points.part(begin, end);
}

// At a joint, the logarithms of the two panels cancel if both take the same small distance.
double Tree::gap(double y, double edge) const {
  const double distance = std::abs((y - pieces_.series.origin) - edge);
  return distance > 0 ? distance : y == 0 ? at_zero_ : eps * std::abs(y);
}

void Tree::add_near(const double* series, Range part, Points points) const {
  for (const double side : {1, -1}) {
    if (side < 0 && symmetry_ == Symmetry::none) return;
    const double sign = side < 0 && symmetry_ == Symmetry::even ? -1 : 1;
    for (std::size_t j = 0; j < points.size(); ++j) {
      const double y = side * points.y[j], offset = y - pieces_.series.origin;
      const double w = ((offset - part.lower) + (offset - part.upper)) / (part.upper - part.lower);
      const double log = std::log(gap(y, part.lower) / gap(y, part.upper));
      for (std::size_t s = 0; s < signals_; ++s)
        points.sums[s][j] += sign * cauchy_integral(series + s * panel_terms, w, log);
    }
  }
}

// The part is halved towards the points, until it holds only a few radians.
void Tree::add_wave(std::size_t panel, Range part, Points points) const {
  if (points.size() == 0) return;
  const double k = pieces_.wavenumber, half = half_of(part), middle = part.lower + half;
  if (k * half > plain_radians) {
    if (middle <= part.lower || part.upper <= middle) return;
    for (const Range own : {Range{part.lower, middle}, Range{middle, part.upper}}) {
      const auto [begin, end] = near(own, false, points);
      add_wave(panel, own,
               end - begin == points.size() ? points
                                            : add_all_far(masses_of(panel, own), false, points));
    }
    return;
  }
  const GaussRule& rule = gauss_rule(0);
  const model::Complex start = model::carrier({k}, part.lower);
  std::vector<double> series(signals_ * panel_terms);
  for (std::size_t s = 0; s < signals_; ++s) {
    approx::PanelArray values, of_sine;
    values_on(pieces_.series, panel, s, part, rule, values.data());
    values_on(pieces_.series, panel, signals_ + s, part, rule, of_sine.data());
    for (std::size_t j = 0; j < panel_terms; ++j) {
      const model::Complex wave = start * std::polar(1.0, k * half * (1 + rule.nodes[j]));
      values[j] = values[j] * wave.real() + of_sine[j] * wave.imag();
    }
    approx::to_series(values, &series[s * panel_terms]);
  }
  add_near(series.data(), part, points);
}

void Tree::add_values(std::size_t index, Points points) const {
  const Node& node = nodes_[index];
  const bool is_panel = node.panels.size() == 1, is_plain = pieces_.wavenumber == 0;
  points = add_all_far(node.own, is_panel && is_plain, points);
  if (points.size() == 0) return;
  if (!is_panel) return add_values(node.left, points), add_values(node.right, points);
  if (is_plain) return add_near(pieces_.series.series(node.panels.begin, 0), node.own.x, points);
  add_wave(node.panels.begin, node.own.x, points);
}

void Tree::add_errors(std::size_t index, Points points) const {
  const Node& node = nodes_[index];
  const Range x = node.own.x;
  const double origin = pieces_.series.origin;
  const auto [begin, end] = near(x, node.panels.size() == 1, points);
  for (const Points far : {points.part(0, begin), points.part(end, points.size())}) {
    for (std::size_t c = 0; c < components_; ++c) {
      double* row = far.sums[c];
      for (std::size_t j = 0; j < far.size(); ++j) {
        const double y = far.y[j], own = node.l1[c] / distance_between(y - origin, x);
        row[j] += symmetry_ == Symmetry::none
                      ? own
                      : own * (symmetry_ == Symmetry::even ? 2 * y : 2) / (y + origin + x.lower);
      }
    }
  }
  if (begin == end) return;
  points = points.part(begin, end);
  if (node.panels.size() > 1) return add_errors(node.left, points), add_errors(node.right, points);
  for (std::size_t c = 0; c < components_; ++c) {
    const model::PieceError& error = pieces_.errors[node.panels.begin * components_ + c];
    const bool jumps = error.shape != model::PieceError::Shape::continuous;
    const double height =
        pieces_.wavenumber == 0 ? 0 : height_of(pieces_, node.panels.begin, c, components_);
    for (std::size_t j = 0; j < points.size(); ++j) {
      const double y = points.y[j], nearest = std::min(gap(y, x.lower), gap(y, x.upper));
      // Where neighbouring doubles are radians apart, nothing is left of a wave.
      const double own =
          error.largest + height * std::min(1.0, std::pow(eps * pieces_.wavenumber * y, 2));
      const double factor =
          jumps ? (symmetry_ == Symmetry::none ? 1 : 2) * (2 + std::log1p(half_of(x) / nearest))
                : 2 * mirror_factor(symmetry_, y, {origin + x.lower, origin + x.upper});
      points.sums[c][j] += factor * own;
    }
  }
}

}  // namespace trigquad::detail::hilbert
