// With t from −1 to 1 across a panel of half width h, let the values at its ends be y ∓ dy and the
// curvatures M ∓ dM. Then the cubic is
//
//   y·P_0 + dy·P_1 + h²M/3·(P_2 − P_0) + h²dM/15·(P_3 − P_1).

#include "transform/fourier/table/interpolant.hpp"

#include <algorithm>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/moments.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t panel_blocks_per_task = 512, panels_per_poll = 1 << 14;

Piecewise zero_function(Edges edges, std::size_t signals, bool is_cubic) {
  const auto x = edges.offsets;
  const std::size_t terms = is_cubic ? 4 : 2;
  require_memory(8.0 * double(x.size()) * double(2 + signals * terms), "the interpolant");
  return {edges.origin,
          signals,
          terms,
          {x.begin(), x.end() - 1},
          {x.begin() + 1, x.end()},
          std::vector<double>((x.size() - 1) * signals * terms)};
}

}  // namespace

Piecewise interpolant(Edges edges, View<const double> values, View<const double> curvatures) {
  Piecewise p = zero_function(edges, values.signals, !curvatures.empty());
  for (std::size_t signal = 0; signal < p.signals; ++signal) {
    const double *y = values[signal], *m = curvatures.empty() ? nullptr : curvatures[signal];
    for (std::size_t i = 0; i < p.size(); ++i) {
      double* c = &p.coefficients[(i * p.signals + signal) * p.terms];
      const double left = y[i * values.inner] / 2, right = y[(i + 1) * values.inner] / 2;
      c[0] = right + left;
      c[1] = right - left;
      if (!m) continue;
      const double half = p.half_width(i);
      const double left_bow = m[i * curvatures.inner] * half * half;
      const double right_bow = m[(i + 1) * curvatures.inner] * half * half;
      c[0] -= c[2] = (right_bow + left_bow) / 6;
      c[1] -= c[3] = (right_bow - left_bow) / 30;
    }
  }
  return p;
}

void add_interpolant_adjoint(Edges edges, Frequencies frequencies, View<const double> by_cosine,
                             View<const double> by_sine, View<double> by_value,
                             View<double> by_curvature, int workers) {
  Piecewise p = zero_function(edges, by_value.signals, !by_curvature.empty());
  add_adjoint(frequencies, by_cosine, by_sine, p, workers);
  for (std::size_t signal = 0; signal < p.signals; ++signal) {
    for (std::size_t i = 0; i < p.size(); ++i) {
      const double* c = p.series(i, signal);
      by_value(signal, i) += (c[0] - c[1]) / 2;
      by_value(signal, i + 1) += (c[0] + c[1]) / 2;
      if (by_curvature.empty()) continue;
      const double half = p.half_width(i), even = (c[2] - c[0]) / 6, odd = (c[3] - c[1]) / 30;
      by_curvature(signal, i) += (even - odd) * half * half;
      by_curvature(signal, i + 1) += (even + odd) * half * half;
    }
  }
}

void add_edge_weights(Edges edges, Frequencies frequencies, View<double> cosines,
                      View<double> sines, int workers) {
  const auto x = edges.offsets;
  const auto edge_weights = simd::loops<EngineLoops>().edge_weights;
  const auto add_block = [&](std::size_t first, std::size_t count) {
    const FrequencyBlock block(frequencies.subspan(first, count));
    double signs[block_size];
    for (std::size_t j = 0; j < count; ++j) signs[j] = frequencies.values[first + j] < 0 ? -1 : 1;
    for (std::size_t panel = 0; panel + 1 < x.size(); ++panel) {
      if ((panel + 1) % panels_per_poll == 0) poll_interrupt();
      BlockMoments moments;
      block_moments(block, x[panel], x[panel + 1], 4, moments);
      block.shift(edges.origin, moments.middle);
      BlockPhasors weights[4];
      edge_weights(block, moments, (x[panel + 1] - x[panel]) / 2, weights);
      for (std::size_t i = 0; i < 4; ++i) {
        const std::size_t row = i / 2 * x.size() + panel + i % 2;
        if (!cosines.empty()) {
          double* target = cosines.rows(row, 1).data + first;
          for (std::size_t j = 0; j < count; ++j) target[j] += weights[i].cosines[j];
        }
        if (!sines.empty()) {
          double* target = sines.rows(row, 1).data + first;
          for (std::size_t j = 0; j < count; ++j) target[j] += signs[j] * weights[i].sines[j];
        }
      }
    }
  };
  const std::size_t grain = block_size * ceil_div(panel_blocks_per_task, x.size());
  parallel_for(workers, frequencies.size(), grain, [&](std::size_t first, std::size_t end) {
    for (; first < end; first += block_size) add_block(first, std::min(block_size, end - first));
  });
}

}  // namespace trigquad::detail
