#include "transform/fourier/engine/table_parts.hpp"

#include <algorithm>
#include <cmath>

#include "base/gauss.hpp"
#include "base/shelf.hpp"

namespace trigquad::detail {
namespace {

// These three are in ω·(half width).
constexpr double least_wide_angle = 1;
// The number of Gauss nodes grows more slowly than the angle. So up to these, all panels may as
// well count as narrow, and then one band takes all lower frequencies.
constexpr double max_mean_angle = 4, max_widest_angle = 4 * max_gauss_pieces;
constexpr double gauss_error = 1e-14;

// Gauss nodes are made and summed this many at a time, or four for each frequency.
constexpr std::size_t min_nodes_per_batch = 1 << 21;

PanelRule make_rule(std::size_t order, std::size_t pieces) {
  const GaussRule& gauss = short_gauss_rule(order);
  PanelRule rule;
  rule.size = order * pieces;
  for (std::size_t terms = 1; terms <= max_table_terms; ++terms) {
    // The first Chebyshev term of exp(izt) that the rule misses is 2·(z/2)^degree/degree!.
    if (2 * order < terms) break;
    const double degree = double(2 * order + 1 - terms);
    rule.reach[terms] =
        double(pieces) * 2 * std::pow(gauss_error * std::tgamma(degree + 1), 1 / degree);
  }
  for (std::size_t j = 0; j < rule.size; ++j) {
    const double middle = double(2 * (j / order) + 1) - double(pieces);
    const double t = (middle + gauss.nodes[j % order]) / double(pieces);
    rule.nodes.push_back(t);
    for (LegendreSequence<double> p(t); p.degree() < max_table_terms; p.advance()) {
      rule.masses[p.degree()].push_back(gauss.weights[j % order] / double(pieces) * p.value());
    }
  }
  return rule;
}

std::vector<PanelRule> make_rules() {
  std::vector<PanelRule> rules(1);
  for (std::size_t order = 2; order <= max_short_gauss_nodes; ++order) {
    rules.push_back(make_rule(order, 1));
  }
  for (std::size_t pieces = 2; pieces <= max_gauss_pieces; ++pieces) {
    rules.push_back(make_rule(max_short_gauss_nodes, pieces));
  }
  return rules;
}

// Never destroyed, since another thread may still be at work when the process exits.
const auto& shared_rules = *new Shelf<std::vector<PanelRule>>;

}  // namespace

WidthRange::WidthRange(const Piecewise& function)
    : narrowest_half(HUGE_VAL), mean_half(0), widest_half(0) {
  for (std::size_t panel = 0; panel < function.size(); ++panel) {
    narrowest_half = std::min(narrowest_half, function.half_width(panel));
    mean_half += function.half_width(panel) / double(function.size());
    widest_half = std::max(widest_half, function.half_width(panel));
  }
}

OctaveBand table_band(const WidthRange& widths, int octave) {
  const OctaveBand pair{std::max(octave - 1, least_octave), octave};
  if (pair.highest_omega() * widths.mean_half <= max_mean_angle &&
      pair.highest_omega() * widths.widest_half <= max_widest_angle) {
    return {least_octave, octave};
  }
  const int all_wide_from = octave_of(least_wide_angle / widths.narrowest_half) + 1;
  return {std::min(pair.first, all_wide_from), octave};
}

TableParts::TableParts(const Piecewise& table, Frequencies frequencies)
    : table_(table),
      nodes_per_batch_(std::max(min_nodes_per_batch, 4 * frequencies.size())),
      rules_(shared_rules.get(make_rules)),
      rule_of_(table.size()) {
  const auto [least, most] = std::ranges::minmax(frequencies.values);
  lowest_omega_ = least * frequencies.to_radians();
  const double highest_omega = most * frequencies.to_radians();
  for (std::size_t panel = 0; panel < table.size(); ++panel) {
    const double half = table.half_width(panel);
    if (lowest_omega_ * half >= least_wide_angle) {
      has_wide_ = true;
      continue;
    }
    std::size_t rule = 1;
    while (rule + 1 < rules_.size() && rules_[rule].reach[table.terms] <= highest_omega * half)
      ++rule;
    rule_of_[panel] = std::uint8_t(rule);
  }
}

Buffer<double> TableParts::nodes(PanelRange batch, std::size_t total) const {
  require_memory(8.0 * double(total) * double(table_.signals + 1), "the quadrature nodes");
  Buffer<double> points(total);
  for_each_narrow(batch, [&](std::size_t panel, std::size_t first, const PanelRule& rule) {
    const double lower = table_.lower[panel], half = table_.half_width(panel);
    for (std::size_t j = 0; j < rule.size; ++j)
      points[first + j] = lower + half * (1 + rule.nodes[j]);
  });
  return points;
}

}  // namespace trigquad::detail
