#include "panels/legendre.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trigquad::detail {
namespace {

struct Legendre {
  long double value, slope;
};

// P_degree, strictly inside (−1, 1).
Legendre legendre(std::size_t degree, long double t) {
  long double previous = 0, value = 1;
  for (std::size_t k = 0; k < degree; ++k) {
    const long double next = ((2 * k + 1) * t * value - k * previous) / (k + 1);
    previous = value;
    value = next;
  }
  return {value, degree * (previous - t * value) / (1 - t * t)};
}

struct Node {
  long double place, weight;
};

Node gauss_node(std::size_t size, std::size_t index) {
  long double t = -std::cos(std::numbers::pi * (double(index) + 0.75) / (double(size) + 0.5));
  for (int step = 0; step < 5; ++step) {
    const auto [value, slope] = legendre(size, t);
    t -= value / slope;
  }
  const long double slope = legendre(size, t).slope;
  return {t, 2 / ((1 - t * t) * slope * slope)};
}

GaussRule make_rule(std::size_t size, double reach) {
  GaussRule rule{size, reach, {}, {}};
  for (std::size_t j = 0; j < size; ++j) {
    const Node node = gauss_node(size, j);
    rule.nodes[j] = double(node.place);
    rule.weights[j] = double(node.weight);
  }
  return rule;
}

LegendreTables make_tables() {
  LegendreTables tables{};
  for (std::size_t j = 0; j < panel_terms; ++j) {
    const Node node = gauss_node(panel_terms, j);
    for (std::size_t k = 0; k < panel_terms; ++k) {
      const auto [value, slope] = legendre(k, node.place);
      tables.to_series.rows[j][k] = double((k + 0.5L) * node.weight * value);
      tables.to_slopes.rows[k][j] = double(slope);
    }
  }
  for (std::size_t k = 0; k < panel_terms; ++k) {
    long double derivative = 1;
    for (std::size_t m = 0; m <= k; ++m) {
      tables.derivatives[0].rows[k][m] = double((k + m) % 2 ? -derivative : derivative);
      tables.derivatives[1].rows[k][m] = double(derivative);
      derivative *= (k - m) * (k + m + 1) / (2.0L * (m + 1));
    }
  }
  return tables;
}

}  // namespace

const GaussRule& gauss_rule(double z) {
  // n nodes leave the degree d = 2n − panel_terms to exp(izt), and J_d(reach) is below 1e-16.
  static const GaussRule rules[] = {make_rule(panel_terms, 4), make_rule(40, 22),
                                    make_rule(max_gauss_nodes, 48)};
  return z <= rules[0].reach ? rules[0] : z <= rules[1].reach ? rules[1] : rules[2];
}

void PanelMatrix::apply(const double* in, double* out) const {
  double sums[panel_terms] = {};
  for (std::size_t k = panel_terms; k-- > 0;) {
    for (std::size_t j = 0; j < panel_terms; ++j) sums[j] += rows[k][j] * in[k];
  }
  std::ranges::copy(sums, out);
}

const LegendreTables& legendre_tables() {
  static const LegendreTables tables = make_tables();
  return tables;
}

}  // namespace trigquad::detail
