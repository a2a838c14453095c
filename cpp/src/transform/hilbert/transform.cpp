#include "transform/hilbert/transform.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "base/checks.hpp"
#include "base/matrix.hpp"
#include "base/parallel.hpp"
#include "transform/model/moments.hpp"

namespace trigquad::detail::hilbert {
namespace {

using model::eps;

constexpr double greatest_y = 1e200;
constexpr std::size_t points_per_task = 1 << 11;
// Within an error that is this part of f's height, nothing is known.
constexpr double unknown_part = 1e-3;
// A step at a joint is f's own if it is this part of f's height, and so many times the errors
// there.
constexpr double least_jump = 1e-9, errors_in_joint = 4;
// Rounding within f may move a jump by so many doubles.
constexpr double ulps_of_jump = 8;
// Within the spacing of the doubles, a logarithm is at most this.
constexpr double largest_log = 40;

// One side of a joint.
struct Edge {
  double x;
  model::Complex value;  // negative to the right of it
  double error;
  bool is_placed_by_doubles;  // and not by an origin of its own
};

void append_edges(const model::Pieces& pieces, std::size_t c, const model::Model& model,
                  std::vector<Edge>& edges) {
  const Piecewise& series = pieces.series;
  for (std::size_t i = 0; i < series.size(); ++i) {
    for (const auto& [edge, sign] :
         {std::pair(series.lower[i], -1.0), std::pair(series.upper[i], 1.0)}) {
      const model::Complex wave = model::carrier({pieces.wavenumber}, edge);
      double parts[2] = {};
      for (std::size_t s = c * model.parts; s < series.signals;
           s += model.components * model.parts) {
        for (std::size_t part = 0; part < model.parts; ++part)
          parts[part] += value_at(series, i, s + part, edge) *
                         (s == c * model.parts ? wave.real() : wave.imag());
      }
      edges.push_back({series.origin + edge, sign * model::Complex(parts[0], parts[1]),
                       pieces.errors[i * model.components + c].largest, series.origin == 0});
    }
  }
}

}  // namespace

Transform::Transform(ModelState own, Symmetry symmetry, double narrowest)
    : ModelTransform(std::move(own)), symmetry_(symmetry), far_(state().model, symmetry) {
  const model::Model& model = state().model;
  std::vector<model::Pieces> all = far_.take_pieces();
  for (const model::Pieces& pieces : all) {
    for (std::size_t i = 0; i < pieces.series.size(); ++i)
      narrowest = std::min(narrowest, pieces.series.half_width(i));
  }
  for (model::Pieces& pieces : all) {
    if (pieces.series.size() > 0)
      trees_.emplace_back(std::move(pieces), model.components, model.parts, symmetry,
                          std::max(eps * narrowest, model::tiny));
  }
  spots_.resize(model.components);
  for (std::size_t c = 0; c < model.components; ++c) add_spots(c);
  add_jumps();
}

void Transform::add_spots(std::size_t c) {
  const model::Model& model = state().model;
  std::vector<Spot>& spots = spots_[c];
  const auto add = [&](Range x, double l1, bool goes_on = false) {
    if (l1 != 0) spots.push_back({x, l1, (x.upper - x.lower) / 8, 0, goes_on});
  };
  if (!(model.errors[c].l1 < infinity)) add({-infinity, infinity}, infinity);
  for (const auto [x, l1, goes_on] : model.errors[c].spots) add(x, l1, goes_on);
  for (const auto [distance, l1] : model.errors[c].near_zero) add({0, distance}, l1);
  for (const model::PointMass& point : model.points) {
    // A point is as wide as a double at least, and nothing is known within it.
    const double width = std::max(model.point_width, model::ulp(point.x));
    spots.push_back({{point.x - width / 2, point.x + width / 2}, model::tiny, 0});
  }
  for (const model::Envelope& envelope : model.errors[c].envelopes) {
    const double wavenumber =
        std::max({envelope.wavenumbers.lower, -envelope.wavenumbers.upper, 0.0});
    for (const auto [length, l1] : envelope.stretches) {
      const auto [lower, upper] = std::minmax({envelope.breakpoint + envelope.sign * 2 * length,
                                               envelope.breakpoint + envelope.sign * 32 * length});
      if (l1 != 0) spots.push_back({{lower, upper}, l1, length / 2, wavenumber, true});
    }
  }
}

// The transform is infinite at a jump, and doubles cannot place one closer than their spacing.
void Transform::add_jumps() {
  const model::Model& model = state().model;
  for (std::size_t c = 0; c < model.components; ++c) {
    std::vector<Edge> edges;
    for (const Tree& tree : trees_) append_edges(tree.pieces(), c, model, edges);
    std::ranges::sort(edges, {}, &Edge::x);
    for (auto edge = edges.begin(); edge != edges.end();) {
      Edge joint{edge->x, 0, 0, true};
      for (; edge != edges.end() && edge->x == joint.x; ++edge) {
        joint.value += edge->value, joint.error += edge->error;
        joint.is_placed_by_doubles &= edge->is_placed_by_doubles;
      }
      const double jump = std::abs(joint.value),
                   spacing = std::max(ulps_of_jump * model::ulp(joint.x), model::tiny);
      if (!(jump > errors_in_joint * joint.error) || (joint.x == 0 && symmetry_ == Symmetry::even))
        continue;
      const bool is_own = jump > least_jump * state().sizes[c];
      spots_[c].push_back({{joint.x, joint.x},
                           joint.is_placed_by_doubles || !is_own
                               ? std::max(jump * spacing, model::tiny)
                               : model::tiny,
                           is_own ? 0 : spacing / largest_log});
    }
  }
}

void check_y(std::span<const double> y) {
  for (const double own : y) {
    if (!(std::abs(own) <= greatest_y))
      reject("y must be at most ", greatest_y, " in size, but has ", own);
  }
}

template <class Add>
void Transform::for_sorted(std::span<const double> y, View<double> results, bool is_odd,
                           int workers, const Add& add) const {
  parallel_for(workers, y.size(), points_per_task, [&](std::size_t begin, std::size_t end) {
    const auto place = [&](std::size_t j) {
      return symmetry_ == Symmetry::none ? y[j] : std::abs(y[j]);
    };
    std::vector<std::size_t> order(end - begin);
    std::iota(order.begin(), order.end(), begin);
    if (!std::ranges::is_sorted(order, {}, place)) std::ranges::sort(order, {}, place);
    std::vector<double> sorted(order.size());
    std::ranges::transform(order, sorted.begin(), place);
    Matrix sums(results.signals, order.size());
    add(Points{sorted, sums.view()});
    for (std::size_t s = 0; s < results.signals; ++s) {
      double* row = results[s];
      for (std::size_t j = 0; j < order.size(); ++j)
        row[order[j] * results.inner] =
            sums[s][j] * (is_odd && y[order[j]] < 0 ? -1 : 1) / std::numbers::pi;
    }
  });
}

void Transform::add_point_masses(Points points) const {
  for (const model::PointMass& point : state().model.points) {
    for (std::size_t s = 0; s < points.sums.signals; ++s) {
      // At 0, the mirror image of an odd f leaves only the dipole.
      const auto at = [&](double y) {
        const double apart = y - point.x,
                     mass = point.x == 0 && symmetry_ == Symmetry::odd ? 0 : point.monopoles[s];
        return apart == 0 ? 0 : (mass + point.dipoles[s] / apart) / apart;
      };
      const double mirrored = symmetry_ == Symmetry::none ? 0 : symmetry_ == Symmetry::odd ? 1 : -1;
      for (std::size_t j = 0; j < points.size(); ++j)
        points.sums[s][j] += at(points.y[j]) + (mirrored == 0 ? 0 : mirrored * at(-points.y[j]));
    }
  }
}

void Transform::evaluate(std::span<const double> y, std::span<double> values, int workers) const {
  check_size("values", values.size(), y.size(), {outputs(), parts()});
  for_sorted(y, View<double>::of(values.data(), y.size(), {outputs(), parts()}),
             symmetry_ == Symmetry::even, workers, [&](Points points) {
               far_.add_values(points);
               add_point_masses(points);
               for (const Tree& tree : trees_) tree.add_values(points);
             });
}

void Transform::add_spot_errors(Points points) const {
  for (std::size_t c = 0; c < spots_.size(); ++c) {
    double* row = points.sums[c];
    for (const auto& [x, l1, length, wavenumber, goes_on] : spots_[c]) {
      const bool is_unknown = !(l1 <= unknown_part * state().sizes[c] * length);
      for (std::size_t j = 0; j < points.size(); ++j) {
        const double distance = distance_between(points.y[j], x);
        const double radians = std::max(wavenumber * std::min(distance, length), 1.0);
        const double error = l1 / (std::max(distance, length) * radians);
        row[j] += is_unknown && distance == 0
                      ? infinity
                      : error * mirror_factor(symmetry_, points.y[j],
                                              {x.lower, goes_on ? greatest_y : x.upper});
      }
    }
  }
}

void Transform::errors(std::span<const double> y, std::span<double> errors) const {
  check_size("errors", errors.size(), y.size(), {outputs(), 1});
  for_sorted(y, View<double>::of(errors.data(), y.size(), {outputs(), 1}), false, 1,
             [&](Points points) {
               far_.add_errors(points);
               add_spot_errors(points);
               for (const Tree& tree : trees_) tree.add_errors(points);
             });
  for (double& error : errors) error = std::fmin(error, infinity);
}

}  // namespace trigquad::detail::hilbert
