#include "approx/table/errors/distance.hpp"

#include <algorithm>
#include <cmath>

#include "approx/table/interpolant.hpp"
#include "approx/table/log_panel.hpp"
#include "approx/table/model.hpp"
#include "base/legendre.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t panels_at_a_time = 1 << 14;
// Where the distance changes its sign, Gauss's rule has only a digit of its modulus.
constexpr std::size_t nodes = 4;
constexpr double safety = 1.25;

double value_at(const Piecewise& pieces, std::size_t panel, std::size_t signal, double from,
                double further) {
  const double t = ((from - pieces.lower[panel]) + further) / pieces.half_width(panel) - 1;
  return legendre_sum({pieces.series(panel, signal), pieces.terms}, t);
}

}  // namespace

std::vector<double> distances_from_reference(const Grid& grid, const Reference& reference,
                                             SampleMethod method, View<const double> y) {
  const Piecewise own = interpolated(grid, method, y);
  const GaussRule& rule = short_gauss_rule(nodes);
  std::vector<double> distances(y.signals);
  std::size_t i = 0;  // among its own pieces
  for (std::size_t first = grid.panels.begin; first < grid.panels.end; first += panels_at_a_time) {
    const PanelRange part{first, std::min(first + panels_at_a_time, grid.panels.end)};
    Piecewise better = reserved_pieces(grid, y.signals, piece_terms, part.size());
    reference.fit(y, {}, part, &better, {});
    // Over each overlap of a piece of the one with a piece of the other.
    for (std::size_t k = 0; k < better.size();) {
      const double lower = std::max(own.lower[i], better.lower[k]);
      const double upper = std::min(own.upper[i], better.upper[k]), half = (upper - lower) / 2;
      for (std::size_t signal = 0; signal < y.signals; ++signal) {
        for (std::size_t j = 0; j < nodes; ++j) {
          const double further = half * (1 + rule.nodes[j]);
          distances[signal] += safety * half * rule.weights[j] *
                               std::abs(value_at(own, i, signal, lower, further) -
                                        value_at(better, k, signal, lower, further));
        }
      }
      k += better.upper[k] == upper;
      i += own.upper[i] == upper;
    }
  }
  return distances;
}

}  // namespace trigquad::detail::table
