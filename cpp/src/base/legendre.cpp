#include "base/legendre.hpp"

#include <algorithm>

#include "base/gauss.hpp"

namespace trigquad::detail {
namespace {

GaussRule make_rule(std::size_t size, double reach) {
  GaussRule rule{size, reach, {}, {}};
  for (std::size_t j = 0; j < size; ++j) {
    const GaussNode node = gauss_node(size, j);
    rule.nodes[j] = double(node.place);
    rule.weights[j] = double(node.weight);
  }
  return rule;
}

LegendreTables make_tables() {
  LegendreTables tables{};
  for (std::size_t j = 0; j < panel_terms; ++j) {
    const GaussNode node = gauss_node(panel_terms, j);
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

// Not local statics: a fork during their initialisation would hang the child.
// n nodes leave the degree d = 2n − panel_terms to exp(izt), and J_d(reach) is below 1e-16.
const GaussRule rules[] = {make_rule(panel_terms, 4), make_rule(40, 22),
                           make_rule(max_gauss_nodes, 48)};
const LegendreTables shared_tables = make_tables();

}  // namespace

const GaussRule& gauss_rule(double z) {
  return z <= rules[0].reach ? rules[0] : z <= rules[1].reach ? rules[1] : rules[2];
}

void PanelMatrix::apply(const double* in, double* out) const {
  double sums[panel_terms] = {};
  for (std::size_t k = panel_terms; k-- > 0;) {
    for (std::size_t j = 0; j < panel_terms; ++j) sums[j] += rows[k][j] * in[k];
  }
  std::ranges::copy(sums, out);
}

const LegendreTables& legendre_tables() { return shared_tables; }

}  // namespace trigquad::detail
