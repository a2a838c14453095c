#include "transform/fourier/table/noise/by_terms.hpp"

#include <algorithm>
#include <numeric>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/table/noise/loops.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t terms_per_task = 1 << 20;  // samples times frequencies

Buffer<NoiseEdge> prepare_edges(const Grid& grid, Frequencies frequencies) {
  const auto [begin, end] = grid.panels;
  Buffer<NoiseEdge> prepared(end - begin + 1);
  const SplitFactor unit = AngleScale(frequencies.times(1)).factor(4);
  for (std::size_t panel = begin; panel <= end; ++panel) {
    const double edge = panel < end ? grid.lower(panel) : grid.ends.upper;
    const DoubleDouble factor = DoubleDouble(unit.head, unit.tail) * edge;
    prepared[panel - begin] = {{factor.high, factor.low},
                               panel < end ? grid.upper(panel) - edge : 0};
  }
  return prepared;
}

// The work space of one thread.
class Group {
 public:
  Group(const Interpolant& table, View<const double> variances, Parities parities)
      : table_(table),
        variances_(variances),
        cosine_(parities.cosine),
        sine_(parities.sine),
        stride_((cosine_ + sine_) * noise_group),
        by_value_(variances.length * stride_),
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

  // Each frequency's result goes to its own column.
  void sum(Moments& result, std::span<const std::size_t> columns) const {
    const double *cosines = by_value_.data(), *sines = cosines + cosine_ * noise_group;
    const auto sum_into = [&](Matrix& target, const double* a, const double* b) {
      for (std::size_t signal = 0; signal < target.rows(); ++signal) {
        double sums[noise_group];
        loops_.weighted_products(variances_[signal], variances_.length, a, b, stride_, sums);
        for (std::size_t k = 0; k < columns.size(); ++k) target[signal][columns[k]] = sums[k];
      }
    };
    sum_into(result.cosine, cosines, cosines);
    sum_into(result.sine, sines, sines);
    sum_into(result.mixed, cosines, sines);
  }

 private:
  View<double> view(Buffer<double>& weights) const {
    return View<double>::of(weights.data(), variances_.length, {1, stride_});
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
  const Interpolant& table_;
  View<const double> variances_;
  bool cosine_, sine_;
  std::size_t stride_;
  Buffer<double> by_value_, by_curvature_;
};

}  // namespace

Moments moments_of_interpolant(const Interpolant& interpolant, const Waves& waves,
                               View<const double> variances) {
  Moments result(waves, variances.signals);
  const std::size_t groups = ceil_div(waves.size(), noise_group);
  const double threads = double(std::min(groups, std::size_t(waves.workers)));
  require_memory(double(variances.length) * (24 + 32 * noise_group * threads),
                 "the propagation of errors");
  // The loops take magnitudes, and are quickest for a group of similar ones.
  const auto magnitude = [&](std::size_t j) { return std::abs(waves.frequencies.values[j]); };
  std::vector<std::size_t> order(waves.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, magnitude);
  const Buffer<NoiseEdge> edges = prepare_edges(interpolant.grid, waves.frequencies);
  const std::size_t grain = ceil_div(terms_per_task, variances.length * noise_group);
  parallel_for(waves.workers, groups, grain, [&](std::size_t begin, std::size_t end) {
    Group group(interpolant, variances, waves.parities);
    for (std::size_t first = begin * noise_group; first < end * noise_group; first += noise_group) {
      const auto columns =
          std::span(order).subspan(first, std::min(noise_group, order.size() - first));
      double padded[noise_group];
      for (std::size_t k = 0; k < noise_group; ++k) {
        padded[k] = magnitude(columns[std::min(k, columns.size() - 1)]);
      }
      group.find_sensitivities(edges.span(), padded, waves.frequencies.to_radians());
      group.sum(result, columns);
    }
  });
  for (std::size_t row = 0; row < result.mixed.rows(); ++row) {
    for (std::size_t j = 0; j < waves.size(); ++j)
      result.mixed[row][j] *= waves.omega(j) < 0 ? -1 : 1;
  }
  return result;
}

}  // namespace trigquad::detail::table
