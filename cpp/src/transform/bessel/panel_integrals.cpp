#include "transform/bessel/panel_integrals.hpp"

#include <algorithm>
#include <cmath>

#include "base/gauss.hpp"
#include "base/matrix.hpp"
#include "model/expansion.hpp"
#include "transform/fourier/engine/moments.hpp"
#include "transform/model/moments.hpp"

namespace trigquad::detail::bessel {
namespace {

// Gauss's rule takes a part whose half has at most so many radians. Filon's takes one on which the
// kernel is a wave, and whose ends have at most this ratio. Any other is halved.
constexpr double plain_radians = 2, widest_wave = 1.5;
// Below this ratio, the kernel's amplitude needs fewer terms.
constexpr double narrow = 1.02;

struct PanelSum {
  const Piecewise& pieces;
  std::size_t panel;
  double power;
  const Kernel& kernel;

  // The k ascend.
  void add(Range part, std::span<const double> k, View<double> sums) const {
    if (k.empty()) return;
    const double half = (part.upper - part.lower) / 2, middle = part.lower + half;
    const Range x{pieces.origin + part.lower, pieces.origin + part.upper};
    const auto first_above = [&](double least) {
      return std::size_t(std::ranges::upper_bound(k, least) - k.begin());
    };
    const std::size_t low = first_above(plain_radians / half);
    const std::size_t high = x.upper <= widest_wave * x.lower
                                 ? std::max(low, first_above(kernel.onset() / x.lower))
                                 : k.size();
    const GaussRule& rule = short_gauss_rule(
        std::min(pieces.terms + (x.upper < narrow * x.lower ? 3 : 8), max_short_gauss_nodes));
    Matrix masses(pieces.signals, rule.size);
    double nodes[max_short_gauss_nodes];
    for (std::size_t s = 0; s < pieces.signals; ++s)
      values_on(pieces, panel, s, part, rule, masses[s]);
    for (std::size_t j = 0; j < rule.size; ++j) {
      nodes[j] = pieces.origin + (middle + half * rule.nodes[j]);
      const double factor = half * rule.weights[j] * model::power(nodes[j], power).real();
      for (std::size_t s = 0; s < pieces.signals; ++s) masses[s][j] *= factor;
    }
    const auto add_node = [&](std::size_t j, std::span<const double> values, std::size_t first) {
      for (std::size_t s = 0; s < pieces.signals; ++s) {
        double* row = sums[s] + first;
        for (std::size_t i = 0; i < values.size(); ++i) row[i] += masses[s][j] * values[i];
      }
    };

    std::vector<double> z(low), values(low);
    for (std::size_t j = 0; j < rule.size; ++j) {
      for (std::size_t i = 0; i < low; ++i) z[i] = k[i] * nodes[j];
      kernel.values(z, values);
      add_node(j, values, 0);
    }
    for (const Range own : {Range{part.lower, middle}, Range{middle, part.upper}}) {
      if (part.lower < middle && middle < part.upper)
        add(own, k.subspan(low, high - low), sums.columns(low, high - low));
    }
    const std::span fast = k.subspan(high);
    if (fast.empty()) return;
    Matrix cosines(rule.size, fast.size()), sines(rule.size, fast.size());
    panel_moments({pieces.origin, 0, rule.size, {part.lower}, {part.upper}, {}},
                  Frequencies::omega(fast), cosines.view(), sines.view());
    for (std::size_t j = 0; j < rule.size; ++j) {
      // What stands in for exp(ikx) at this node.
      std::vector<model::Complex> waves(fast.size());
      for (LegendreSequence<double> p(rule.nodes[j]); p.degree() < rule.size; p.advance()) {
        const double factor = (double(p.degree()) + 0.5) * p.value() / half;
        for (std::size_t i = 0; i < fast.size(); ++i)
          waves[i] += factor * model::Complex(cosines[p.degree()][i], sines[p.degree()][i]);
      }
      values.resize(fast.size());
      for (std::size_t i = 0; i < fast.size(); ++i) {
        const double own = fast[i] * nodes[j];
        values[i] = (waves[i] * kernel.amplitude(1 / own)).real() *
                    model::power(own, -kernel.decay()).real();
      }
      add_node(j, values, high);
    }
  }
};

}  // namespace

void add_panel_integrals(const Piecewise& pieces, double power, const Kernel& kernel,
                         std::span<const double> k, View<double> sums) {
  for (auto begin = k.begin(), end = begin; begin != k.end(); begin = end) {
    end = std::is_sorted_until(begin, k.end());
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      PanelSum{pieces, i, power, kernel}.add(
          {pieces.lower[i], pieces.upper[i]}, {begin, end},
          sums.columns(std::size_t(begin - k.begin()), std::size_t(end - begin)));
    }
  }
}

}  // namespace trigquad::detail::bessel
