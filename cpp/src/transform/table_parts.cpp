#include "transform/table_parts.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace trigquad::detail {
namespace {

// In ω·(half width). A band that has narrow panels spans two octaves, or has no wide ones; so a
// narrow panel reaches 4, for which max_short_gauss_nodes are enough.
constexpr double least_wide_angle = 1;
constexpr double gauss_error = 1e-14;

// Gauss nodes are made and summed this many at a time, or four for each frequency.
constexpr std::size_t min_nodes_per_batch = 1 << 21;

// The z up to which the Chebyshev term of exp(izt) of each degree d, 2·(z/2)^d/d!, is negligible.
const auto reach_of_degree = [] {
  std::array<double, 2 * max_short_gauss_nodes + 1> reaches{};
  double factorial = 1;
  for (std::size_t d = 1; d < reaches.size(); ++d) {
    reaches[d] = 2 * std::pow(gauss_error * (factorial *= double(d)), 1 / double(d));
  }
  return reaches;
}();

}  // namespace

WidthRange::WidthRange(const Piecewise& function) : narrowest_half(HUGE_VAL), widest_half(0) {
  for (std::size_t panel = 0; panel < function.size(); ++panel) {
    narrowest_half = std::min(narrowest_half, function.half_width(panel));
    widest_half = std::max(widest_half, function.half_width(panel));
  }
}

OctaveBand table_band(const WidthRange& widths, int octave) {
  const OctaveBand pair{std::max(octave - 1, least_octave), octave};
  if (pair.lowest_omega() * widths.widest_half < least_wide_angle) return {least_octave, octave};
  const int all_wide_from = octave_of(least_wide_angle / widths.narrowest_half) + 1;
  return {std::min(pair.first, all_wide_from), octave};
}

TableParts::TableParts(const Piecewise& table, Frequencies frequencies)
    : table_(table),
      nodes_per_batch_(std::max(min_nodes_per_batch, 4 * frequencies.size())),
      node_counts_(table.size()) {
  const auto [least, most] = std::ranges::minmax(frequencies.values);
  lowest_omega_ = least * frequencies.to_radians();
  const double highest_omega = most * frequencies.to_radians();
  for (std::size_t panel = 0; panel < table.size(); ++panel) {
    const double half = table.half_width(panel);
    if (lowest_omega_ * half >= least_wide_angle) {
      has_wide_ = true;
      continue;
    }
    // n nodes first miss the term of degree 2n + 1 − terms.
    std::size_t count = 2;
    while (count < max_short_gauss_nodes &&
           reach_of_degree[2 * count + 1 - table.terms] < highest_omega * half) {
      ++count;
    }
    node_counts_[panel] = std::uint8_t(count);
  }
  for (std::size_t count = 2; count <= max_short_gauss_nodes; ++count) {
    const GaussRule& rule = short_gauss_rule(count);
    for (std::size_t j = 0; j < count; ++j) {
      const double t = rule.nodes[j];
      const double legendre[] = {1, t, 1.5 * t * t - 0.5, (2.5 * t * t - 1.5) * t};
      for (std::size_t k = 0; k < max_table_terms; ++k) {
        masses_[count][k][j] = rule.weights[j] * legendre[k];
      }
    }
  }
}

Buffer<double> TableParts::nodes(PanelRange batch, std::size_t total) const {
  require_memory(8.0 * double(total) * double(table_.signals + 1), "the quadrature nodes");
  Buffer<double> points(total);
  for_each_narrow(batch, [&](std::size_t panel, std::size_t first, std::size_t count, const auto&) {
    const double lower = table_.lower[panel], half = table_.half_width(panel);
    const double* t = short_gauss_rule(count).nodes.data();
    for (std::size_t j = 0; j < count; ++j) points[first + j] = lower + half * (1 + t[j]);
  });
  return points;
}

}  // namespace trigquad::detail
