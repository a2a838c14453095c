#include "transform/fourier/table/interpolated.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/moments.hpp"
#include "transform/fourier/table/noise/bands.hpp"
#include "transform/fourier/table/noise/by_terms.hpp"
#include "transform/fourier/table/point_sums.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t panel_blocks_per_task = 512, panels_per_poll = 1 << 14;

// The derivative of each integral, across, by the value at each edge of a panel, down; and below
// those rows the derivatives by the curvatures.
Sums edge_weights(const Grid& grid, const Waves& waves) {
  const std::size_t edges = grid.panels.size() + 1;
  Sums result(waves, 2 * edges);
  const auto weights_of = simd::loops<EngineLoops>().edge_weights;
  const auto add_block = [&](std::size_t first, std::size_t count) {
    const FrequencyBlock block(waves.frequencies.subspan(first, count));
    double signs[block_size];
    for (std::size_t j = 0; j < count; ++j) signs[j] = waves.omega(first + j) < 0 ? -1 : 1;
    for (std::size_t edge = 0; edge + 1 < edges; ++edge) {
      if ((edge + 1) % panels_per_poll == 0) poll_interrupt();
      const double lower = grid.lower(grid.panels.begin + edge);
      const double upper = grid.upper(grid.panels.begin + edge);
      BlockMoments moments;
      block_moments(block, lower, upper, 4, moments);
      block.shift(grid.origin.high, moments.middle);
      BlockPhasors weights[4];
      weights_of(block, moments, (upper - lower) / 2, weights);
      for (std::size_t i = 0; i < 4; ++i) {
        const std::size_t row = i / 2 * edges + edge + i % 2;
        if (waves.parities.cosine) {
          double* target = result.cosines[row] + first;
          for (std::size_t j = 0; j < count; ++j) target[j] += weights[i].cosines[j];
        }
        if (waves.parities.sine) {
          double* target = result.sines[row] + first;
          for (std::size_t j = 0; j < count; ++j) target[j] += signs[j] * weights[i].sines[j];
        }
      }
    }
  };
  const std::size_t grain = block_size * ceil_div(panel_blocks_per_task, edges);
  parallel_for(waves.workers, waves.size(), grain, [&](std::size_t first, std::size_t end) {
    for (; first < end; first += block_size) add_block(first, std::min(block_size, end - first));
  });
  return result;
}

}  // namespace

Integrator Interpolated::integrator(View<const double> y) const {
  return integrator_of(grid, Engine(interpolant_.pieces(y)));
}

Sums Interpolated::sensitivities(const Waves& waves, const double*) const {
  return shifted(waves, grid.origin.low, [&](const Waves& own) {
    Sums weights = edge_weights(grid, own);
    for (Matrix* part : {&weights.cosines, &weights.sines}) {
      const std::size_t edges = part->rows() / 2;
      if (edges == 0) continue;
      *part = interpolant_.by_samples(part->view().rows(0, edges), part->view().rows(edges, edges));
    }
    return weights;
  });
}

Spread Interpolated::spread(const Waves& waves, View<const double> variances) const {
  const auto [first, end] = grid.panels;
  const double widest = std::max({grid.widest, grid.upper(first) - grid.lower(first),
                                  grid.upper(end - 1) - grid.lower(end - 1)});
  // A sample's influence ends at its neighbours or, in a spline, decays by 0.27 a step. These bands
  // are as wide as lets their interpolation resolve that.
  return spread_by_bands(*this, waves, variances, (interpolant_.spline ? 2 : 6) / widest);
}

Moments Interpolated::moments_by_terms(const Waves& waves, View<const double> variances) const {
  if (waves.top * grid.reach() > max_noise_angle) return moments_by_table(*this, waves, variances);
  return shifted_moments(waves, grid.origin, [&](const Waves& own) {
    return moments_of_interpolant(interpolant_, own, variances);
  });
}

}  // namespace trigquad::detail::table
