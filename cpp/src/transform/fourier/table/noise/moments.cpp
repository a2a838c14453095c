#include "transform/fourier/table/noise/moments.hpp"

#include <algorithm>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/table/noise/loops.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t terms_per_task = 1 << 20;  // samples times frequencies

Buffer<NoiseEdge> prepare_edges(std::span<const double> edges, Frequencies frequencies) {
  Buffer<NoiseEdge> prepared(edges.size());
  const SplitFactor unit = AngleScale(frequencies.times(1)).factor(4);
  for (std::size_t j = 0; j < edges.size(); ++j) {
    const DoubleDouble factor = DoubleDouble(unit.head, unit.tail) * edges[j];
    prepared[j] = {{factor.high, factor.low}, j + 1 < edges.size() ? edges[j + 1] - edges[j] : 0};
  }
  return prepared;
}

// The work space of one thread.
class Group {
 public:
  Group(const NoisyInterpolant& table, bool cosine, bool sine)
      : table_(table),
        cosine_(cosine),
        sine_(sine),
        stride_((cosine + sine) * noise_group),
        by_value_(table.variances.length * stride_),
        by_curvature_(by_value_.size()) {}

  void find_sensitivities(std::span<const NoiseEdge> edges, const double* frequencies,
                          double to_radians) {
    const std::size_t first = table_.lower.sample * stride_, end = first + edges.size() * stride_;
    for (Buffer<double>* weights : {&by_value_, &by_curvature_}) {
      std::ranges::fill(weights->span().first(first), 0.0);
      std::ranges::fill(weights->span().subspan(end), 0.0);
    }
    loops_.edge_weights(edges.data(), edges.size(), frequencies, to_radians,
                        {&by_value_[first], &by_curvature_[first], cosine_, sine_});
    for (std::size_t i = 0; i < stride_; ++i) move_ends_to_samples(first + i, end - stride_ + i);
    if (table_.spline) table_.spline->add_transposed(view(by_curvature_), view(by_value_));
  }

  // For `count` frequencies from the column `first`.
  void sum(NoiseMoments result, std::size_t first, std::size_t count) const {
    const double *cosines = by_value_.data(), *sines = cosines + cosine_ * noise_group;
    const auto sum_into = [&](View<double> target, const double* a, const double* b) {
      for (std::size_t signal = 0; signal < target.signals; ++signal) {
        double sums[noise_group];
        loops_.weighted_products(table_.variances[signal], table_.variances.length, a, b, stride_,
                                 sums);
        std::copy_n(sums, count, target[signal] + first);
      }
    };
    sum_into(result.cosine, cosines, cosines);
    sum_into(result.sine, sines, sines);
    sum_into(result.mixed, cosines, sines);
  }

 private:
  View<double> view(Buffer<double>& weights) const {
    return View<double>::of(weights.data(), table_.variances.length, {1, stride_});
  }

  // The weights at these two places are still those of the ends of the interval.
  void move_ends_to_samples(std::size_t lower, std::size_t upper) {
    const auto take = [&](std::size_t place) {
      return std::pair(std::exchange(by_value_[place], 0), std::exchange(by_curvature_[place], 0));
    };
    const auto spread = [&](std::pair<double, double> weight, const IntervalEnd& end,
                            std::size_t panel) {
      for (std::size_t k = 0; k < 4; ++k) {
        (k < 2 ? by_value_ : by_curvature_)[panel + k % 2 * stride_] +=
            weight.first * end.map[0][k] + weight.second * end.map[1][k];
      }
    };
    const auto at_lower = take(lower), at_upper = take(upper);
    spread(at_lower, table_.lower, lower);
    spread(at_upper, table_.upper, upper - stride_);
  }

  const NoiseLoops& loops_ = simd::loops<NoiseLoops>();
  const NoisyInterpolant& table_;
  bool cosine_, sine_;
  std::size_t stride_;
  Buffer<double> by_value_, by_curvature_;
};

}  // namespace

void noise_moments(const NoisyInterpolant& table, Frequencies frequencies, NoiseMoments result,
                   int workers) {
  if (result.cosine.empty() && result.sine.empty()) return;
  const std::size_t samples = table.variances.length;
  const std::size_t groups = ceil_div(frequencies.size(), noise_group);
  const double threads = double(std::min(groups, std::size_t(workers)));
  require_memory(double(samples) * (24 + 32 * noise_group * threads), "the propagation of errors");
  const Buffer<NoiseEdge> edges = prepare_edges(table.edges, frequencies);
  const std::size_t grain = ceil_div(terms_per_task, samples * noise_group);
  parallel_for(workers, groups, grain, [&](std::size_t begin, std::size_t end) {
    Group group(table, !result.cosine.empty(), !result.sine.empty());
    for (std::size_t first = begin * noise_group; first < end * noise_group; first += noise_group) {
      const std::size_t count = std::min(noise_group, frequencies.size() - first);
      double padded[noise_group];
      for (std::size_t k = 0; k < noise_group; ++k) {
        padded[k] = frequencies.values[first + std::min(k, count - 1)];
      }
      group.find_sensitivities(edges.span(), padded, frequencies.to_radians());
      group.sum(result, first, count);
    }
  });
}

}  // namespace trigquad::detail
