// One tile of the type-3 transform. The points are spread onto a uniform grid, which is the first
// half of an adjoint NDCT. The grid's sum at each frequency is an NDCT, and dividing by the
// window's transform undoes the spreading.
//
// With x = x₀ + x′ and ω = ω₀ + ω′ about the tile's centre, ωx = ωx₀ + ω₀x′ + ω′x′. A tile at the
// origin needs one real series, and each centre that is not zero doubles that.

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/angles/scale.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "kernels/type3/loops.hpp"
#include "kernels/type3/methods.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad::detail {
namespace {

// The window's error is 2e-14, and it amplifies that of the NDCT up to 8 times.
constexpr WindowShape shape{16, 2, 14};
constexpr double series_eps = 1e-14;
constexpr std::ptrdiff_t margin = shape.width / 2 + 1;
constexpr std::size_t block = 1024, nodes_per_task = 16 * block;
// Plain sums of this many points a cell stay within the accuracy; more are compensated.
constexpr std::size_t max_plain_sum = 64;

Buffer<double> zeros(std::size_t size) {
  Buffer<double> buffer(size);
  std::ranges::fill(buffer.span(), 0.0);
  return buffer;
}

// Cells per unit of x, rounded up to 8 bits so that products with it can be exact.
double density_for(double to_radians, Extent points, Extent frequencies) {
  const double needed = shape.oversampling * frequencies.reach * to_radians / std::numbers::pi;
  int exponent = 0;
  const double fraction = std::frexp(needed > 0 ? needed : 1 / (points.reach + 1), &exponent);
  return std::ldexp(std::ceil(fraction * 256), exponent - 8);
}

// Values measured from a centre; the caller's own if that is zero.
class Centred {
 public:
  Centred(std::span<const double> values, double centre) : values_(values) {
    if (centre == 0) return;
    copy_ = Buffer<double>(values.size());
    std::ranges::transform(values, copy_.data(), [&](double value) { return value - centre; });
    values_ = copy_.span();
  }
  std::span<const double> span() const { return values_; }

 private:
  Buffer<double> copy_;
  std::span<const double> values_;
};

struct Phases {
  Buffer<double> cosines, sines;

  Phases(Frequencies nodes, double factor) : cosines(nodes.size()), sines(nodes.size()) {
    phases(nodes.values, nodes.times(factor), cosines.span(), sines.span());
  }
};

class Tile {
 public:
  Tile(const ScatteredSum& sum, Extent points, Extent frequencies)
      : sum_(sum),
        density_(density_for(sum.frequencies.to_radians(), points, frequencies)),
        points_(sum.points, points.centre),
        frequencies_(sum.frequencies.values, frequencies.centre),
        terms_(std::size_t(points.reach * density_) + margin + 1),
        below_(std::size_t(std::max(-points_.span().front(), 0.0) * density_) + margin),
        gains_(sum.frequencies.size()) {
    const double to_band =
        shape.oversampling * sum.frequencies.to_radians() / std::numbers::pi / density_;
    loops_.gains(*window_, frequencies_.span().data(), gains_.size(), to_band, gains_.data());
    if (frequencies.centre != 0) {
      before_.emplace(Frequencies{points_.span(), sum.frequencies.angular}, frequencies.centre);
    }
    if (points.centre != 0) {
      after_.emplace(sum.frequencies, points.centre);
    }
    if (before_ || after_ || sum.cosines.signals + sum.sines.signals > 1) {
      plan_.emplace(terms_, frequencies_.span(), series_eps, unit(), sum.workers);
    }
    const auto x = points_.span();
    for (std::size_t j = max_plain_sum; j < x.size() && !is_crowded_; j += max_plain_sum) {
      is_crowded_ = (x[j] - x[j - max_plain_sum]) * density_ < shape.width / 4;
    }
  }

  void add_row(std::size_t row, int workers) const {
    const double* weights = sum_.weights[row];
    add_part(weights, before_ ? before_->cosines.data() : nullptr, 0, row, workers);
    if (before_) add_part(weights, before_->sines.data(), 1, row, workers);
  }

 private:
  AngleUnit unit() const { return {1, density_, !sum_.frequencies.angular}; }

  // Adds i^quarter_turns·exp(iωx₀)·Σ weights·factors·exp(iω′x′), whose real part is the cosine sum.
  void add_part(const double* weights, const double* factors, int quarter_turns, std::size_t row,
                int workers) const {
    Buffer<double> grid = spread(weights, factors), series(gains_.size());
    double folded = 0;
    for (const Parity series_parity : {Parity::cosine, Parity::sine}) {
      const double fold = series_parity == Parity::cosine ? 1 : -1;
      for (const Parity parity : {Parity::cosine, Parity::sine}) {
        // Im z = Re(i³z)
        const int turns =
            (quarter_turns + (series_parity == Parity::sine) + 3 * (parity == Parity::sine)) % 4;
        if (sum_.sums(parity).empty() || (turns % 2 == 1 && !after_)) continue;
        if (folded != fold) {
          evaluate(series_parity, fold - folded, grid.data() + below_, series.span(), workers);
          folded = fold;
        }
        add_real_part(series, turns, sum_.sums(parity)[row], workers);
      }
    }
  }

  // Of i^turns·exp(iωx₀)·series, with the spreading undone.
  void add_real_part(const Buffer<double>& series, int turns, double* sums, int workers) const {
    const double sign = turns == 0 || turns == 3 ? 1 : -1;
    const double* phase = !after_ ? nullptr : (turns % 2 ? after_->sines : after_->cosines).data();
    parallel_for(workers, series.size(), nodes_per_task, [&](std::size_t k, std::size_t end) {
      for (; k < end; ++k) sums[k] += sign * series[k] * gains_[k] * (phase ? phase[k] : 1);
    });
  }

  Buffer<double> spread(const double* weights, const double* factors) const {
    const auto x = points_.span();
    Buffer<double> grid = zeros(below_ + terms_), excess = zeros(is_crowded_ ? grid.size() : 0);
    alignas(64) std::int32_t cells[block];
    alignas(64) double offsets[block], products[block];
    const Locations where{cells, offsets, nullptr};
    for (std::size_t j = 0; j < x.size(); j += block) {
      if (j % nodes_per_task == 0) poll_interrupt();
      const std::size_t count = std::min(block, x.size() - j);
      loops_.locate(&x[j], count, density_, where);
      for (std::size_t i = 0; factors && i < count; ++i) {
        products[i] = weights[j + i] * factors[j + i];
      }
      simd::loops<WindowLoops>().spread(*window_, grid.data() + below_,
                                        is_crowded_ ? excess.data() + below_ : nullptr, false,
                                        where, count, factors ? products : weights + j);
    }
    if (is_crowded_) loops_.add_multiple(-1, excess.data(), grid.size(), grid.data());
    return grid;
  }

  // First adds `factor` times the cells below the centre to those above.
  void evaluate(Parity parity, double factor, double* centre, std::span<double> values,
                int workers) const {
    for (std::size_t k = 1; k <= below_; ++k) centre[k] += factor * *(centre - k);
    const RunOptions options{.workers = workers};
    if (plan_) return plan_->execute(parity, {centre, terms_}, values, options);
    ndct(parity, {centre, terms_}, frequencies_.span(), values, series_eps, unit(), options);
  }

  const ScatteredSum& sum_;
  const Type3Loops& loops_ = simd::loops<Type3Loops>();
  std::shared_ptr<const Window> window_ = find_window(shape);
  double density_;
  Centred points_, frequencies_;
  std::size_t terms_;  // cells from the centre up
  std::size_t below_;  // cells below the centre
  Buffer<double> gains_;
  std::optional<Phases> before_, after_;  // of ω₀x′ and of ωx₀
  std::optional<NdctPlan> plan_;
  bool is_crowded_ = false;
};

}  // namespace

double grid_cells_for(const ScatteredSum& sum, Extent points, Extent frequencies) {
  return points.reach * density_for(sum.frequencies.to_radians(), points, frequencies);
}

void add_by_grid(const ScatteredSum& sum, Extent points, Extent frequencies) {
  const std::size_t nodes = sum.points.size() + sum.frequencies.size(), rows = sum.weights.signals;
  require_memory(16 * grid_cells_for(sum, points, frequencies) + 24.0 * double(nodes),
                 "the type-3 transform");
  const Tile tile(sum, points, frequencies);
  const bool across_rows = rows >= 2 * std::size_t(sum.workers);
  parallel_for(across_rows ? sum.workers : 1, rows, ceil_div(nodes_per_task, nodes),
               [&](std::size_t row, std::size_t end) {
                 for (; row < end; ++row) tile.add_row(row, across_rows ? 1 : sum.workers);
               });
}

}  // namespace trigquad::detail
