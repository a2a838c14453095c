// Sums over scattered points, term by term: for few points, few frequencies or a sparse corner.

#include <algorithm>
#include <cmath>

#include "base/angles/scale.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "kernels/type3/loops.hpp"
#include "kernels/type3/methods.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t phase_block = 1024;  // phases that stay in the first-level cache
constexpr std::size_t terms_per_task = 1 << 17;

// The waves at up to `block` nodes times one factor. A node is a point or a frequency.
class WaveBlock {
 public:
  WaveBlock(std::span<const double> nodes, bool angular) : nodes_{nodes, angular} {}

  void set(double factor) { phases(nodes_.values, nodes_.times(factor), cosines_, sines_); }
  const double* wave(Parity parity) const { return parity == Parity::sine ? sines_ : cosines_; }

 private:
  Frequencies nodes_;
  alignas(64) double cosines_[phase_block], sines_[phase_block];
};

// Calls use(parity, a row of the weights, that row of the sums).
template <class Use>
void for_each_sum(const ScatteredSum& sum, const Use& use) {
  for (const Parity parity : {Parity::cosine, Parity::sine}) {
    const View<double> sums = sum.sums(parity);
    if (sums.empty()) continue;
    for (std::size_t row = 0; row < sums.signals; ++row) {
      use(parity, sum.weights.data + row * sum.weights.pitch, sums.data + row * sums.pitch);
    }
  }
}

void add_with_points_in_lanes(const ScatteredSum& sum, std::size_t begin, std::size_t end) {
  const auto dot = simd::loops<Type3Loops>().dot;
  for (std::size_t j = 0; j < sum.points.size(); j += phase_block) {
    const std::size_t count = std::min(phase_block, sum.points.size() - j);
    WaveBlock waves(sum.points.subspan(j, count), sum.frequencies.angular);
    for (std::size_t k = begin; k < end; ++k) {
      waves.set(sum.frequencies.values[k]);
      for_each_sum(sum, [&](Parity parity, const double* weights, double* sums) {
        sums[k] += dot(weights + j, waves.wave(parity), count);
      });
    }
  }
}

void add_with_frequencies_in_lanes(const ScatteredSum& sum, std::size_t begin, std::size_t end) {
  const auto add_multiple = simd::loops<Type3Loops>().add_multiple;
  for (std::size_t k = begin; k < end; k += phase_block) {
    const std::size_t count = std::min(phase_block, end - k);
    WaveBlock waves(sum.frequencies.values.subspan(k, count), sum.frequencies.angular);
    for (std::size_t j = 0; j < sum.points.size(); ++j) {
      waves.set(sum.points[j]);
      for_each_sum(sum, [&](Parity parity, const double* weights, double* sums) {
        add_multiple(weights[j], waves.wave(parity), count, sums + k);
      });
    }
  }
}

}  // namespace

void tabulate(std::span<const double> points, Frequencies frequencies, View<double> cosines,
              View<double> sines, int workers) {
  const bool points_in_lanes = frequencies.size() < std::min<std::size_t>(points.size(), 32);
  const auto nodes = points_in_lanes ? points : frequencies.values;
  const auto factors = points_in_lanes ? frequencies.values : points;
  parallel_for(workers, nodes.size(), phase_block, [&](std::size_t begin, std::size_t end) {
    for (; begin < end; begin += phase_block) {
      const std::size_t count = std::min(phase_block, end - begin);
      WaveBlock waves(nodes.subspan(begin, count), frequencies.angular);
      for (std::size_t f = 0; f < factors.size(); ++f) {
        waves.set(factors[f]);
        for (const Parity parity : {Parity::cosine, Parity::sine}) {
          const View<double> table = parity == Parity::sine ? sines : cosines;
          if (table.empty()) continue;
          double* target = points_in_lanes ? &table(begin, f) : &table(f, begin);
          const std::size_t pitch = points_in_lanes ? table.pitch : 1;
          for (std::size_t i = 0; i < count; ++i) target[i * pitch] = waves.wave(parity)[i];
        }
      }
    }
  });
}

void add_directly(const ScatteredSum& sum) {
  const std::size_t points = sum.points.size(), frequencies = sum.frequencies.size();
  const bool points_in_lanes = points >= std::min(frequencies, phase_block / 8);
  const std::size_t grain = ceil_div(terms_per_task, points * ceil_div(sum.weights.signals, 8));
  parallel_for(sum.workers, frequencies, std::max(grain, points_in_lanes ? 8 : phase_block / 4),
               [&](std::size_t begin, std::size_t end) {
                 if (points_in_lanes) return add_with_points_in_lanes(sum, begin, end);
                 add_with_frequencies_in_lanes(sum, begin, end);
               });
}

}  // namespace trigquad::detail
