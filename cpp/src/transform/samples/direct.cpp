// Sums over scattered points, term by term: for few points, few frequencies or a sparse corner.

#include <algorithm>
#include <cmath>

#include "base/angles/loops.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/samples/loops.hpp"
#include "transform/samples/sums.hpp"

namespace trigquad::detail::samples {
namespace {

constexpr std::size_t block = 1024;  // phases that stay in the first-level cache
constexpr std::size_t terms_per_task = 1 << 17;

// The wave at up to `block` nodes times one factor.
class WaveBlock {
 public:
  WaveBlock(Wave wave, std::span<const double> nodes)
      : wave_(wave), nodes_(nodes), largest_(largest_magnitude(nodes)) {}

  const double* at(double factor) {
    product_phases(nodes_, largest_, factor, wave_.in_turns, cosines_, sines_);
    return wave_.is_sine() ? sines_ : cosines_;
  }

 private:
  Wave wave_;
  std::span<const double> nodes_;
  double largest_;
  alignas(64) double cosines_[block], sines_[block];
};

void add_with_points_in_lanes(const ScatteredSum& sum, std::size_t begin, std::size_t end) {
  const auto dot = simd::loops<SampleLoops>().dot;
  for (std::size_t j = 0; j < sum.points.size(); j += block) {
    const std::size_t count = std::min(block, sum.points.size() - j);
    WaveBlock waves(sum.wave, sum.points.subspan(j, count));
    for (std::size_t k = begin; k < end; ++k) {
      const double* wave = waves.at(sum.frequencies[k]);
      for (std::size_t row = 0; row < sum.sums.count; ++row) {
        sum.sums[row][k] += dot(sum.weights[row] + j, wave, count);
      }
    }
  }
}

void add_with_frequencies_in_lanes(const ScatteredSum& sum, std::size_t begin, std::size_t end) {
  const auto add_multiple = simd::loops<SampleLoops>().add_multiple;
  for (std::size_t k = begin; k < end; k += block) {
    const std::size_t count = std::min(block, end - k);
    WaveBlock waves(sum.wave, sum.frequencies.subspan(k, count));
    for (std::size_t j = 0; j < sum.points.size(); ++j) {
      const double* wave = waves.at(sum.points[j]);
      for (std::size_t row = 0; row < sum.sums.count; ++row) {
        add_multiple(sum.weights[row][j], wave, count, sum.sums[row] + k);
      }
    }
  }
}

}  // namespace

double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

void product_phases(std::span<const double> nodes, double largest_node, double factor,
                    bool in_turns, double* cosines, double* sines) {
  const AngleUnit unit{factor, 1, in_turns};
  if (largest_node * std::abs(factor) > 0x1p46) {
    return phases(nodes, unit, {cosines, nodes.size()}, {sines, nodes.size()});
  }
  simd::loops<AngleLoops>().phases(nodes.data(), nodes.size(), AngleScale(unit).factor(4), cosines,
                                   sines);
}

void tabulate(Wave wave, std::span<const double> points, std::span<const double> frequencies,
              Rows<double> waves, int workers) {
  const bool points_in_lanes = frequencies.size() < std::min<std::size_t>(points.size(), 32);
  const auto nodes = points_in_lanes ? points : frequencies;
  const auto factors = points_in_lanes ? frequencies : points;
  const std::size_t node_pitch = points_in_lanes ? waves.pitch : 1;
  const std::size_t factor_pitch = points_in_lanes ? 1 : waves.pitch;
  parallel_for(workers, nodes.size(), block, [&](std::size_t begin, std::size_t end) {
    for (; begin < end; begin += block) {
      const std::size_t count = std::min(block, end - begin);
      WaveBlock wave_block(wave, nodes.subspan(begin, count));
      for (std::size_t f = 0; f < factors.size(); ++f) {
        const double* values = wave_block.at(factors[f]);
        double* target = waves.data + begin * node_pitch + f * factor_pitch;
        for (std::size_t i = 0; i < count; ++i) target[i * node_pitch] = values[i];
      }
    }
  });
}

void add_directly(const ScatteredSum& sum) {
  const std::size_t points = sum.points.size(), frequencies = sum.frequencies.size();
  const bool points_in_lanes = points >= std::min(frequencies, block / 8);
  const std::size_t grain = ceil_div(terms_per_task, points * ceil_div(sum.sums.count, 8));
  parallel_for(sum.workers, frequencies, std::max(grain, points_in_lanes ? 8 : block / 4),
               [&](std::size_t begin, std::size_t end) {
                 if (points_in_lanes) return add_with_points_in_lanes(sum, begin, end);
                 add_with_frequencies_in_lanes(sum, begin, end);
               });
}

}  // namespace trigquad::detail::samples
