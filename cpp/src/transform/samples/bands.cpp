// Fourier integrals of a piecewise cubic on any panels, as sums over scattered points.
//
// Integration by parts leaves only the jumps of the derivatives at the edges, over powers of ω.
// That is exact, but it cancels on a panel of width h like (ωh)⁻⁴. Gauss's rule is stable, but
// needs more nodes as ωh grows. On a log-spaced grid both occur at every frequency. So frequencies
// go in bands, and in each the wide panels give their jumps and the narrow ones their Gauss nodes.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "base/gauss.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "transform/samples/piecewise.hpp"

namespace trigquad::detail::samples {
namespace {

constexpr double min_angle_by_parts = 2;  // ωh
constexpr double band_ratio = 4;
constexpr int max_nodes = 13;  // enough for ωh = min_angle_by_parts·band_ratio
constexpr std::size_t max_direct_panels = 12;
// Gauss nodes are made and summed this many at a time, or four for each frequency.
constexpr std::size_t min_nodes_per_pass = 1 << 21;

struct GaussRule {
  std::array<double, max_nodes> nodes, weights;  // on [0, 1]
  double max_angle[2];                           // ωh, for a line and for a cubic
};

GaussRule make_gauss_rule(int count) {
  GaussRule rule{};
  for (int i = 0; i < count; ++i) {
    const GaussNode node = gauss_node(count, i);
    rule.nodes[i] = double((1 + node.place) / 2);
    rule.weights[i] = double(node.weight / 2);
  }
  // The first Chebyshev term of the wave that the rule misses is 2·(ωh/4)^n/n!.
  for (const int is_cubic : {0, 1}) {
    const int n = 2 * count - (is_cubic ? 3 : 1);
    rule.max_angle[is_cubic] = 4 * std::pow(1e-14 * std::tgamma(n + 1), 1.0 / n);
  }
  return rule;
}

using GaussRules = std::array<GaussRule, max_nodes + 1>;

const GaussRules gauss_rules = [] {
  GaussRules rules{};
  for (int count = 2; count <= max_nodes; ++count) rules[count] = make_gauss_rule(count);
  return rules;
}();

// The derivative of this order at the left (side 0) or right (side 1) end of a panel.
double derivative(const Piecewise& function, std::size_t row, std::size_t panel, int order,
                  int side) {
  const double width = function.width(panel), none[2] = {};
  const double* value = function.values[row] + panel;
  const double* curvature = function.is_cubic() ? function.curvatures[row] + panel : none;
  if (order == 0) return value[side];
  if (order == 2) return curvature[side];
  if (order == 3) return (curvature[1] - curvature[0]) / width;
  const double bow = width / 6 * (2 * curvature[side] + curvature[1 - side]);
  return (value[1] - value[0]) / width + (side ? bow : -bow);
}

class Band {
 public:
  // The frequencies are positive. Panels of `min_wide` or more are integrated by parts.
  Band(Wave wave, const Piecewise& function, std::span<const double> frequencies, double min_wide,
       int workers)
      : wave_(wave),
        function_(function),
        frequencies_(frequencies),
        min_wide_(min_wide),
        rows_(function.values.count),
        workers_(workers) {}

  Buffer<double> integrals() const {
    Buffer<double> result = narrow_panels();
    for (int order = 0; order < (function_.is_cubic() ? 4 : 2); ++order) add_jumps(order, result);
    return result;
  }

 private:
  bool is_wide(std::size_t panel) const {
    return panel < function_.panels() && function_.width(panel) >= min_wide_;
  }

  Buffer<double> zeros() const {
    Buffer<double> sums(rows_ * frequencies_.size());
    std::ranges::fill(sums.span(), 0.0);
    return sums;
  }

  void add_transform(Parity parity, std::span<const double> points, const Buffer<double>& weights,
                     Buffer<double>& sums) const {
    add_scattered({{parity, wave_.in_turns},
                   points,
                   {weights.data(), rows_, points.size()},
                   frequencies_,
                   {sums.data(), rows_, frequencies_.size()},
                   workers_});
  }

  Buffer<double> narrow_panels() const {
    const double top = largest_magnitude(frequencies_) * wave_.to_radians();
    std::vector<std::uint8_t> counts(function_.panels());
    for (std::size_t panel = 0; panel < counts.size(); ++panel) {
      if (is_wide(panel)) continue;
      const double angle = top * function_.width(panel);
      std::uint8_t& count = counts[panel] = 2;
      while (count < max_nodes && gauss_rules[count].max_angle[function_.is_cubic()] < angle) {
        ++count;
      }
    }
    const std::size_t most = std::max(min_nodes_per_pass, 4 * frequencies_.size());
    Buffer<double> sums = zeros();
    for (std::size_t panel = 0, end = 0; panel < counts.size();) {
      std::size_t total = 0;
      while (end < counts.size() && total < most) total += counts[end++];
      require_memory(8.0 * double(total) * double(rows_ + 1), "the quadrature nodes");
      Buffer<double> points(total), weights(rows_ * total);
      for (std::size_t j = 0; panel < end; j += counts[panel++]) {
        sample_panel(panel, counts[panel], points.data() + j, {weights.data() + j, rows_, total});
      }
      add_transform(wave_.parity, points.span(), weights, sums);
    }
    return sums;
  }

  void sample_panel(std::size_t panel, int count, double* points, Rows<double> weights) const {
    const GaussRule& rule = gauss_rules[count];
    const double width = function_.width(panel);
    for (int i = 0; i < count; ++i) points[i] = function_.edges[panel] + width * rule.nodes[i];
    for (std::size_t row = 0; row < rows_; ++row) {
      const double left = function_.values[row][panel], right = function_.values[row][panel + 1];
      const double left_bow = derivative(function_, row, panel, 2, 0) * width * width / 6;
      const double right_bow = derivative(function_, row, panel, 2, 1) * width * width / 6;
      for (int i = 0; i < count; ++i) {
        const double t = rule.nodes[i], s = 1 - t;
        const double bow = s * t * (left_bow * (1 + s) + right_bow * (1 + t));
        weights[row][i] = width * rule.weights[i] * (left * s + right * t - bow);
      }
    }
  }

  // ∫p·exp(iωx) dx = −Σ_order (i/ω)^(order+1)·[p^(order)·exp(iωx)], between the ends.
  void add_jumps(int order, Buffer<double>& integrals) const {
    std::vector<std::size_t> edges;
    for (std::size_t edge = 0; edge <= function_.panels(); ++edge) {
      const bool before = is_wide(edge - 1), after = is_wide(edge);
      // Values and curvatures are continuous: they jump only where the wide panels end.
      if (order % 2 ? before || after : before != after) edges.push_back(edge);
    }
    if (edges.empty()) return;
    Buffer<double> points(edges.size()), jumps(rows_ * edges.size());
    for (std::size_t j = 0; j < edges.size(); ++j) {
      const std::size_t edge = edges[j];
      points[j] = function_.edges[edge];
      for (std::size_t row = 0; row < rows_; ++row) {
        jumps[row * edges.size() + j] =
            (is_wide(edge - 1) ? derivative(function_, row, edge - 1, order, 1) : 0) -
            (is_wide(edge) ? derivative(function_, row, edge, order, 0) : 0);
      }
    }
    // The wanted part is Re(i^turns·exp(iωx)): cos, −sin, −cos or sin.
    const int turns = (order + 3 + (wave_.is_sine() ? 3 : 0)) % 4;
    Buffer<double> sums = zeros();
    add_transform(turns % 2 ? Parity::sine : Parity::cosine, points.span(), jumps, sums);
    const std::size_t count = frequencies_.size();
    for (std::size_t k = 0; k < count; ++k) {
      const double inverse = 1 / (frequencies_[k] * wave_.to_radians());
      double factor = turns == 0 || turns == 3 ? inverse : -inverse;
      for (int power = 0; power < order; ++power) factor *= inverse;
      for (std::size_t i = k; i < sums.size(); i += count) integrals[i] += factor * sums[i];
    }
  }

  Wave wave_;
  const Piecewise& function_;
  std::span<const double> frequencies_;
  double min_wide_;
  std::size_t rows_;
  int workers_;
};

// The least frequency of the band that reaches up to `top`.
double band_floor(Wave wave, const Piecewise& function, double top) {
  double narrowest = INFINITY, widest = 0;
  for (std::size_t panel = 0; panel < function.panels(); ++panel) {
    narrowest = std::min(narrowest, function.width(panel));
    widest = std::max(widest, function.width(panel));
  }
  const double least = min_angle_by_parts / wave.to_radians();
  if (top / band_ratio * widest <= least) return 0;
  return std::min(top / band_ratio, least / narrowest);
}

}  // namespace

void add_integrals(Wave wave, const Piecewise& function, std::span<const double> frequencies,
                   Rows<double> integrals, int workers) {
  if (function.panels() <= max_direct_panels) {
    return add_integrals_directly(wave, function, frequencies, integrals, workers);
  }
  require_memory(8.0 * double(frequencies.size()) * double(4 + 2 * integrals.count), "the bands");
  std::vector<std::size_t> remaining(frequencies.size());
  std::iota(remaining.begin(), remaining.end(), 0);
  const auto magnitude = [&](std::size_t k) { return std::abs(frequencies[k]); };
  while (!remaining.empty()) {
    poll_interrupt();
    const double top = magnitude(std::ranges::max(remaining, {}, magnitude));
    const double floor = band_floor(wave, function, top);
    const auto is_below = [&](std::size_t k) { return magnitude(k) < floor; };
    const std::span members(std::stable_partition(remaining.begin(), remaining.end(), is_below),
                            remaining.end());
    Buffer<double> band(members.size());
    std::ranges::transform(members, band.data(), magnitude);
    // A little less, since the narrowest panel may have set the floor and must then count as wide.
    const double min_wide = 0.999 * min_angle_by_parts / (floor * wave.to_radians());
    const Buffer<double> values = Band(wave, function, band.span(), min_wide, workers).integrals();
    for (std::size_t row = 0, i = 0; row < integrals.count; ++row) {
      for (const std::size_t k : members) {
        integrals[row][k] += wave.is_sine() && frequencies[k] < 0 ? -values[i++] : values[i++];
      }
    }
    remaining.resize(remaining.size() - members.size());
  }
}

}  // namespace trigquad::detail::samples
