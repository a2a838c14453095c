// Fourier integrals of a piecewise cubic from the exact moments of each panel.

#include <algorithm>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/samples/loops.hpp"
#include "transform/samples/piecewise.hpp"

namespace trigquad::detail::samples {
namespace {

constexpr std::size_t block = 256;  // frequencies
constexpr std::size_t panels_per_poll = 1024;

// Calls use(panel, first frequency, count, weights) for each panel and each block of frequencies.
template <class Use>
void for_each_panel(Wave wave, std::span<const double> edges, std::span<const double> frequencies,
                    int workers, const Use& use) {
  const auto panel_weights = simd::loops<SampleLoops>().panel_weights;
  const std::size_t grain = block * ceil_div(128, edges.size());
  parallel_for(workers, frequencies.size(), grain, [&](std::size_t begin, std::size_t end) {
    alignas(64) double nodes[block] = {}, phase[4][block] = {}, weight[4][block];
    const PanelWeights weights{{weight[0], weight[1]}, {weight[2], weight[3]}};
    for (std::size_t k = begin; k < end; k += block) {
      const auto some = frequencies.subspan(k, std::min(block, end - k));
      const double largest = largest_magnitude(some);
      std::ranges::copy(some, nodes);
      for (std::size_t panel = 0; panel + 1 < edges.size(); ++panel) {
        if ((panel + 1) % panels_per_poll == 0) poll_interrupt();
        const double width = edges[panel + 1] - edges[panel];
        product_phases(some, largest, edges[panel], wave.in_turns, phase[0], phase[1]);
        product_phases(some, largest, width / 2, wave.in_turns, phase[2], phase[3]);
        panel_weights(wave.is_sine(), width, nodes, width / 2 * wave.to_radians(),
                      {phase[0], phase[1]}, {phase[2], phase[3]}, some.size(), weights);
        use(panel, k, some.size(), weights);
      }
    }
  });
}

}  // namespace

void add_integrals_directly(Wave wave, const Piecewise& function,
                            std::span<const double> frequencies, Rows<double> integrals,
                            int workers) {
  const auto add = simd::loops<SampleLoops>().add_multiple;
  const auto use = [&](std::size_t panel, std::size_t k, std::size_t count, PanelWeights weights) {
    for (std::size_t row = 0; row < integrals.count; ++row) {
      for (const std::size_t side : {0, 1}) {
        double* target = integrals[row] + k;
        add(function.values[row][panel + side], weights.value[side], count, target);
        if (!function.is_cubic()) continue;
        add(function.curvatures[row][panel + side], weights.curvature[side], count, target);
      }
    }
  };
  for_each_panel(wave, function.edges, frequencies, workers, use);
}

void add_edge_weights(Wave wave, std::span<const double> edges, std::span<const double> frequencies,
                      Rows<double> by_value, Rows<double> by_curvature, int workers) {
  const auto add = simd::loops<SampleLoops>().add_multiple;
  const auto use = [&](std::size_t panel, std::size_t k, std::size_t count, PanelWeights weights) {
    for (const std::size_t side : {0, 1}) {
      add(1, weights.value[side], count, by_value[panel + side] + k);
      add(1, weights.curvature[side], count, by_curvature[panel + side] + k);
    }
  };
  for_each_panel(wave, edges, frequencies, workers, use);
}

}  // namespace trigquad::detail::samples
