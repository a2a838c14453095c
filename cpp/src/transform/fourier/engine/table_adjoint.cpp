// The transpose of table.cpp. The weights make a function g(x) = Re Σ_j w_j·exp(iω_j·x), and each
// coefficient gains ∫P_k·g: from g at the Gauss nodes, or from its antiderivatives at the ends.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "base/angles/scale.hpp"
#include "base/matrix.hpp"
#include "base/parallel.hpp"
#include "kernels/type3/type3.hpp"
#include "transform/fourier/engine/table_parts.hpp"

namespace trigquad::detail {
namespace {

// g = Σ by_cosine·cos(ωx) + by_sine·sin(ωx), over ascending frequencies that are not negative.
struct WaveSum {
  Frequencies frequencies;
  View<const double> by_cosine, by_sine;
  int workers;

  // Points and frequencies change places in the type-3 transform.
  Matrix at(std::span<const double> points) const {
    Matrix values(std::max(by_cosine.signals, by_sine.signals), points.size());
    const Frequencies swapped{points, frequencies.angular};
    add_scattered({frequencies.values, by_cosine, swapped, values.view(), {}, workers});
    add_scattered({frequencies.values, by_sine, swapped, {}, values.view(), workers});
    return values;
  }
};

double* series_of(Piecewise& result, std::size_t panel, std::size_t signal) {
  return &result.coefficients[(panel * result.signals + signal) * result.terms];
}

void add_to_narrow_panels(const TableParts& parts, const WaveSum& g, Piecewise& result) {
  parts.for_each_batch_of_nodes([&](PanelRange batch, std::span<const double> nodes) {
    const Matrix values = g.at(nodes);
    parts.for_each_narrow(batch, [&](std::size_t panel, std::size_t first, const PanelRule& rule) {
      for (std::size_t signal = 0; signal < result.signals; ++signal) {
        const double* row = values.view().rows(signal, 1).data + first;
        for (std::size_t k = 0; k < result.terms; ++k) {
          series_of(result, panel, signal)[k] +=
              result.half_width(panel) *
              std::inner_product(row, row + rule.size, rule.masses[k].data(), 0.0);
        }
      }
    });
  });
}

// The function whose derivative is factor·g, and that has no constant term. It lives in the two
// matrices.
WaveSum integrated(const WaveSum& g, double factor, Matrix& by_cosine, Matrix& by_sine) {
  const auto scaled = [&](View<const double> weights, double sign) {
    Matrix result(weights.signals, g.frequencies.size(), Matrix::unset);
    for (std::size_t signal = 0; signal < weights.signals; ++signal) {
      const double* source = weights[signal];
      double* target = result.view()[signal];
      for (std::size_t j = 0; j < weights.length; ++j) {
        target[j] =
            sign * source[j] * (factor / (g.frequencies.values[j] * g.frequencies.to_radians()));
      }
    }
    return result;
  };
  Matrix cosines = scaled(g.by_sine, -1), sines = scaled(g.by_cosine, 1);
  by_cosine = std::move(cosines);
  by_sine = std::move(sines);
  return {g.frequencies, by_cosine.view(), by_sine.view(), g.workers};
}

void add_to_wide_panels(const TableParts& parts, WaveSum g, Piecewise& result) {
  std::vector<double> ends;
  std::vector<std::pair<std::size_t, std::size_t>> wide;  // a panel, and its lower end in `ends`
  for (std::size_t panel = 0; panel < result.size(); ++panel) {
    if (!parts.is_wide(panel)) continue;
    if (ends.empty() || ends.back() != result.lower[panel]) ends.push_back(result.lower[panel]);
    wide.emplace_back(panel, ends.size() - 1);
    ends.push_back(result.upper[panel]);
  }
  Matrix by_cosine, by_sine;
  for (std::size_t order = 0; order < result.terms; ++order) {
    g = integrated(g, order == 0 ? 1 : -parts.lowest_omega(), by_cosine, by_sine);
    const Matrix values = g.at(ends);
    for (const auto& [panel, end] : wide) {
      double factors[max_table_terms];
      parts.derivative_factors(panel, order, factors);
      for (std::size_t signal = 0; signal < result.signals; ++signal) {
        const double* at = values.view().rows(signal, 1).data + end;
        for (std::size_t k = order; k < result.terms; ++k) {
          series_of(result, panel, signal)[k] +=
              factors[k] * ((k + order) % 2 ? at[1] + at[0] : at[1] - at[0]);
        }
      }
    }
  }
}

}  // namespace

void add_table_adjoint(Frequencies frequencies, View<const double> by_cosine,
                       View<const double> by_sine, Piecewise& result, int workers) {
  const std::size_t count = frequencies.size();
  require_memory(8.0 * double(count) * double(4 + 6 * result.signals), "the adjoint");
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t j) { return std::abs(frequencies.values[j]); });
  std::vector<double> sizes(count), shift_cosines(count), shift_sines(count);
  for (std::size_t j = 0; j < count; ++j) sizes[j] = std::abs(frequencies.values[order[j]]);
  const Frequencies sorted{sizes, frequencies.angular};
  phases(sizes, sorted.times(result.origin), shift_cosines, shift_sines);

  // The phase of the origin mixes the two parities.
  const bool mixes = result.origin != 0;
  Matrix cosines(mixes || !by_cosine.empty() ? result.signals : 0, count);
  Matrix sines(mixes || !by_sine.empty() ? result.signals : 0, count);
  for (std::size_t signal = 0; signal < result.signals; ++signal) {
    for (std::size_t j = 0; j < count; ++j) {
      const double sign = std::copysign(1.0, frequencies.values[order[j]]);
      const double a = by_cosine.empty() ? 0 : by_cosine(signal, order[j]);
      const double b = by_sine.empty() ? 0 : sign * by_sine(signal, order[j]);
      const std::size_t at = signal * count + j;
      if (!cosines.view().empty()) cosines.span()[at] = a * shift_cosines[j] + b * shift_sines[j];
      if (!sines.view().empty()) sines.span()[at] = b * shift_cosines[j] - a * shift_sines[j];
    }
  }

  const WidthRange widths(result);
  const SortedFrequencies octaves(sorted, least_octave);
  for (std::size_t end = count; end > 0;) {
    poll_interrupt();
    const std::size_t begin = octaves.start_of(table_band(widths, octaves.octave(end - 1)).first);
    const auto part = [&](View<double> all) {
      return all.empty() ? all : all.columns(begin, end - begin);
    };
    const WaveSum g{sorted.subspan(begin, end - begin), part(cosines.view()), part(sines.view()),
                    workers};
    const TableParts parts(result, g.frequencies);
    add_to_narrow_panels(parts, g, result);
    if (parts.has_wide()) add_to_wide_panels(parts, g, result);
    end = begin;
  }
}

}  // namespace trigquad::detail
