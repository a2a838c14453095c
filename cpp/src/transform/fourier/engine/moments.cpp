#include "transform/fourier/engine/moments.hpp"

#include <algorithm>
#include <cmath>

#include "base/double_double.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail {
namespace {

// Below this ωh the upward recurrence cancels, however few the terms.
constexpr std::size_t least_upward_angle = 4;
constexpr std::size_t panel_blocks_per_task = 512;

// Calls use(panel, k, first frequency, count, the moments at those frequencies).
template <class Use>
void for_each_moment(const Piecewise& panels, std::size_t begin, std::size_t end,
                     Frequencies frequencies, const Use& use) {
  for (std::size_t first = 0; first < frequencies.size(); first += block_size) {
    const std::size_t count = std::min(block_size, frequencies.size() - first);
    const FrequencyBlock block(frequencies.subspan(first, count));
    for (std::size_t panel = begin; panel < end; ++panel) {
      poll_interrupt();
      BlockMoments moments;
      block_moments(block, panels.lower[panel], panels.upper[panel], panels.terms, moments);
      block.shift(panels.origin, moments.middle);
      const double width = panels.upper[panel] - panels.lower[panel];
      BlockPhasors factors[2], moment;  // for the even and the odd k
      for (std::size_t j = 0; j < count; ++j) {
        const double sign = std::copysign(1.0, frequencies.values[first + j]);
        factors[0].cosines[j] = width * moments.middle.cosines[j];
        factors[1].cosines[j] = -width * moments.middle.sines[j];
        factors[0].sines[j] = -sign * factors[1].cosines[j];
        factors[1].sines[j] = sign * factors[0].cosines[j];
      }
      for (std::size_t k = 0; k < panels.terms; ++k) {
        const double sign = k % 4 < 2 ? 1 : -1;
        for (std::size_t j = 0; j < count; ++j) {
          moment.cosines[j] = sign * moments.bessels[k][j] * factors[k % 2].cosines[j];
          moment.sines[j] = sign * moments.bessels[k][j] * factors[k % 2].sines[j];
        }
        use(panel, k, first, count, moment);
      }
    }
  }
}

void copy_to(View<double> target, std::size_t signal, std::size_t first, std::size_t count,
             const double* values) {
  if (target.empty()) return;
  double* row = &target(signal, first);
  for (std::size_t j = 0; j < count; ++j) row[j * target.inner] = values[j];
}

double dot(View<const double> weights, std::size_t signal, std::size_t first, std::size_t count,
           const double* values) {
  if (weights.empty()) return 0;
  const double* row = &weights(signal, first);
  double sum = 0;
  for (std::size_t j = 0; j < count; ++j) sum += row[j * weights.inner] * values[j];
  return sum;
}

}  // namespace

void block_moments(const FrequencyBlock& block, double lower, double upper, std::size_t terms,
                   BlockMoments& moments) {
  const double half = (upper - lower) / 2;
  const double upward_from = double(std::max(terms, least_upward_angle));
  BlockPhasors half_turn;
  if (block.largest_omega * half >= upward_from) {
    block.phases(half, half_turn);
    block.shift(two_sum(upper, -lower).low / 2, half_turn);
  }
  block.phases(lower, moments.middle);
  simd::loops<EngineLoops>().moments(block, half, terms, upward_from, half_turn, moments);
}

void panel_moments(const Piecewise& panels, Frequencies frequencies, View<double> cosines,
                   View<double> sines) {
  for_each_moment(panels, 0, panels.size(), frequencies,
                  [&](std::size_t panel, std::size_t k, std::size_t first, std::size_t count,
                      const BlockPhasors& moment) {
                    copy_to(cosines, panel * panels.terms + k, first, count, moment.cosines);
                    copy_to(sines, panel * panels.terms + k, first, count, moment.sines);
                  });
}

void add_adjoint(Frequencies frequencies, View<const double> by_cosine, View<const double> by_sine,
                 Piecewise& result, int workers) {
  if (frequencies.size() == 0) return;
  const auto add = [&](std::size_t panel, std::size_t k, std::size_t first, std::size_t count,
                       const BlockPhasors& moment) {
    for (std::size_t signal = 0; signal < result.signals; ++signal) {
      result.coefficients[(panel * result.signals + signal) * result.terms + k] +=
          dot(by_cosine, signal, first, count, moment.cosines) +
          dot(by_sine, signal, first, count, moment.sines);
    }
  };
  const std::size_t grain =
      ceil_div(panel_blocks_per_task, ceil_div(frequencies.size(), block_size));
  parallel_for(workers, result.size(), grain, [&](std::size_t begin, std::size_t end) {
    for_each_moment(result, begin, end, frequencies, add);
  });
}

}  // namespace trigquad::detail
