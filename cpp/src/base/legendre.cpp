#include "base/legendre.hpp"

#include <algorithm>

#include "base/gauss.hpp"

namespace trigquad::detail {
namespace {

GaussRule make_rule(std::size_t size) {
  GaussRule rule{size, {}, {}};
  for (std::size_t j = 0; 2 * j < size; ++j) {
    const GaussNode node = gauss_node(size, j);
    rule.nodes[size - 1 - j] = -double(node.place);
    rule.nodes[j] = double(node.place);
    rule.weights[j] = rule.weights[size - 1 - j] = double(node.weight);
  }
  return rule;
}

std::array<GaussRule, max_short_gauss_nodes> make_short_rules() {
  std::array<GaussRule, max_short_gauss_nodes> rules;
  for (std::size_t i = 0; i < rules.size(); ++i) rules[i] = make_rule(i + 1);
  return rules;
}

LegendreTables make_tables() {
  LegendreTables tables{};
  for (std::size_t j = 0; j < panel_terms; ++j) {
    const GaussNode node = gauss_node(panel_terms, j);
    for (LegendreSequence p(node.place); p.degree() < panel_terms; p.advance()) {
      const std::size_t k = p.degree();
      tables.to_series.rows[j][k] = double((double(k) + 0.5) * node.weight * p.value());
      tables.to_slopes.rows[k][j] = double(p.slope());
      tables.to_masses.rows[k][j] = double(node.weight * p.value());
    }
  }
  for (std::size_t k = 0; k < panel_terms; ++k) {
    DoubleDouble derivative = 1;
    for (std::size_t m = 0; m <= k; ++m) {
      tables.to_derivatives.rows[k][m] = double(derivative);
      derivative = derivative * double((k - m) * (k + m + 1)) / double(2 * (m + 1));
    }
  }
  return tables;
}

// Not local statics: a fork during their initialisation would hang the child.
const GaussRule rules[] = {make_rule(panel_terms), make_rule(40), make_rule(max_gauss_nodes)};
const auto short_rules = make_short_rules();
const LegendreTables shared_tables = make_tables();

}  // namespace

// n nodes leave the degree d = 2n − panel_terms to exp(izt), and J_d(z) must be below 1e-16.
const GaussRule& gauss_rule(double z) { return z <= 4 ? rules[0] : z <= 22 ? rules[1] : rules[2]; }

const GaussRule& short_gauss_rule(std::size_t size) { return short_rules[size - 1]; }

void PanelMatrix::apply(const double* in, double* out) const {
  double sums[panel_terms] = {};
  for (std::size_t k = panel_terms; k-- > 0;) {
    for (std::size_t j = 0; j < panel_terms; ++j) sums[j] += rows[k][j] * in[k];
  }
  std::ranges::copy(sums, out);
}

const LegendreTables& legendre_tables() { return shared_tables; }

}  // namespace trigquad::detail
