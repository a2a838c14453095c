#include "transform/bessel/near_zone.hpp"

#include <algorithm>
#include <bit>

#include "approx/refine/panel.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "kernels/plan_cache.hpp"
#include "transform/model/loops.hpp"
#include "transform/model/moments.hpp"
#include "trigquad/dct.hpp"

namespace trigquad::detail::bessel {
namespace {

// Of the radians of a wave, what the window adds to them.
constexpr double window_share = 0.3;

// The terms of a series for a wave that turns by so many radians on half of its range, or for a
// power no higher than the window's start.
std::size_t terms_for(double radians, Window window) {
  return std::size_t(
      std::max(radians + 4 * std::cbrt(radians) + 20, 9 + 3 * std::sqrt(window.start)));
}

template <class Function>
Matrix double_series(Range rows, std::size_t count, std::size_t length, const Function& fill) {
  const std::vector<double> places = chebyshev_nodes(rows, count),
                            s = chebyshev_nodes({1, 2}, length);
  Matrix values(count, length);
  for (std::size_t r = 0; r < count; ++r) fill(places[r], s, std::span(values[r], length));
  to_double_series(values);
  return values;
}

}  // namespace

// All that depends only on the kernel and the window.
class KernelTable {
 public:
  KernelTable(const Kernel& kernel, Window window)
      : length(round_up(std::size_t(window.end() / 2) + 24, row_multiple)),
        taylor(taylor_terms, length) {
    std::vector<double> z(length);
    for (double lower = 1; lower < window.end(); lower *= 2) {
      poll_interrupt();
      const double radians = lower * (2 * lower > window.start ? 1 + window_share : 1);
      blocks.push_back(double_series({lower, 2 * lower}, terms_for(radians, window), length,
                                     [&](double xi, const auto& s, std::span<double> row) {
                                       const double factor = window.near(xi);
                                       if (factor == 0) return;
                                       for (std::size_t j = 0; j < length; ++j) z[j] = s[j] * xi;
                                       kernel.values(z, row);
                                       for (double& value : row) value *= factor;
                                     }));
    }
    const std::size_t terms = blocks[0].rows();
    powers = Matrix(taylor_terms, terms);
    double coefficient = kernel.lead();
    for (int m = 0; m < taylor_terms; coefficient *= kernel.taylor_ratio(++m)) {
      const double exponent = kernel.order_at_zero() + 2 * m;
      const Matrix power = double_series({}, 1, terms, [&](double, const auto& s, auto row) {
        for (std::size_t j = 0; j < terms; ++j) row[j] = std::pow(s[j], exponent);
      });
      for (std::size_t n = 0; n < terms; ++n) {
        taylor[std::size_t(m)][n] = coefficient * power[0][n];
        powers[std::size_t(m)][n] = std::exp2(-exponent) * power[0][n];
      }
    }
  }

  std::size_t bytes() const { return 4 * blocks.back().span().size_bytes(); }

  std::size_t length;          // of a series in s
  std::vector<Matrix> blocks;  // from ξ = 1 on; a row for each moment
  Matrix taylor;               // the terms of the power series at ξ = 1, a row each
  Matrix powers;  // their powers of x over a block's upper edge, as series in the block
};

namespace {

// ∫g·(x/X)^(order_at_zero + 2m) dx from 0 to a power of two X, of shape (signals, taylor_terms).
class PowerMoments {
 public:
  // Below X there is at most one panel, which begins at 0.
  PowerMoments(const Kernel& kernel, const model::Model& model, double X)
      : order_(kernel.order_at_zero()), sums_(model.components * model.parts, taylor_terms) {
    for (const model::Pieces& pieces : model.pieces) {
      const Piecewise& series = pieces.series;
      if (series.size() == 0 || series.origin + series.lower[0] > 0 || pieces.wavenumber != 0)
        continue;
      for (std::size_t s = 0; s < sums_.rows(); ++s) {
        approx::PanelArray values, own;
        values_on(series, 0, s, {series.lower[0], series.lower[0] + X}, gauss_rule(0),
                  values.data());
        approx::to_series(values, own.data());
        for (int m = 0; m < taylor_terms; ++m) sums_[s][m] += X * integral(own, order_ + 2 * m);
      }
    }
    for (int m = 0; m < taylor_terms; ++m) shrinking_[m] = std::exp2(-order_ - 2 * m);
  }

  const double* operator[](std::size_t signal) const { return sums_[signal]; }

  // It doubles X.
  void add_block(const Matrix& moments, const Matrix& powers) {
    for (std::size_t s = 0; s < sums_.rows(); ++s) {
      for (std::size_t m = 0; m < taylor_terms; ++m) {
        sums_[s][m] = sums_[s][m] * shrinking_[m] + simd::loops<approx::ApproxLoops>().dot(
                                                        moments[s], powers[m], powers.columns());
      }
    }
  }

 private:
  // Of a Legendre series on (0, 1) times u^exponent, by Gradshteyn and Ryzhik, 7.127.
  static double integral(const approx::PanelArray& series, double exponent) {
    double sum = 0, own = 1 / (exponent + 1);
    for (std::size_t n = 0; n < panel_terms; ++n) {
      sum += series[n] * own;
      own *= (exponent - double(n)) / (exponent + double(n) + 2);
    }
    return sum;
  }

  double order_, shrinking_[taylor_terms];
  Matrix sums_;
};

// Where the first panel begins, or ends if it begins at 0, and where the last one ends.
Range extent_of(const model::Model& model) {
  Range extent{infinity, model.tails.empty() ? 0 : infinity};
  for (const model::Pieces& pieces : model.pieces) {
    const Piecewise& series = pieces.series;
    if (series.size() == 0) continue;
    const double lower = series.origin + series.lower[0];
    extent = {std::min(extent.lower, lower > 0 ? lower : series.origin + series.upper[0]),
              std::max(extent.upper, series.origin + series.upper.back())};
  }
  return extent;
}

}  // namespace

void to_double_series(Matrix& values) {
  const std::size_t shape[] = {values.rows(), values.columns()}, axes[] = {0, 1};
  std::ranges::reverse(values.span());
  DctnPlan<double>({Parity::cosine, 2}, shape, axes, {.scale = 1 / double(values.span().size())})
      .execute(values.span(), values.span());
  for (std::size_t r = 0; r < values.rows(); ++r) values[r][0] /= 2;
  for (std::size_t j = 0; j < values.columns(); ++j) values[0][j] /= 2;
}

NearZone::NearZone(const model::Model& model, std::span<const Kernel> kernels)
    : model_(model), kernels_(kernels) {
  const Window window(kernels);
  const auto bits = [](double value) { return std::bit_cast<std::size_t>(value); };
  for (const Kernel& kernel : kernels) {
    tables_.push_back(cached<KernelTable>(
        {bits(kernel.order()), bits(kernel.power()), bits(kernel.factor()), bits(window.start)},
        [&] { return std::make_shared<const KernelTable>(kernel, window); }));
  }
}

std::vector<Matrix> NearZone::series(std::span<const int> exponents) const {
  const std::size_t signals = model_.components * model_.parts, length = tables_[0]->length;
  const std::vector<Matrix>& shapes = tables_[0]->blocks;
  const int blocks = int(shapes.size());
  std::vector<Matrix> all;
  for (std::size_t j = 0; j < exponents.size(); ++j)
    all.push_back(reserved_matrix(kernels_.size() * signals, length, "the series in k"));
  const Range extent = extent_of(model_);
  if (extent.upper == 0) return all;
  const int first = std::min(std::ilogb(extent.lower), -exponents.back());
  const int end = blocks - exponents.front();
  const std::vector<model::Pieces> tails = tabulated_tails(model_, 1, {0, std::ldexp(1.0, end)});
  std::vector<PowerMoments> below;
  for (const Kernel& kernel : kernels_) below.emplace_back(kernel, model_, std::ldexp(1.0, first));
  const auto add_rows = simd::loops<ModelLoops>().add_rows;
  for (int e = first; e < end; ++e) {
    // In these octaves, it is one of the table's blocks.
    const auto begin = std::ranges::lower_bound(exponents, -e);
    const auto last = std::ranges::lower_bound(exponents, blocks - e);
    const Range block{std::ldexp(1.0, e), std::ldexp(2.0, e)};
    Matrix moments(signals, shapes[begin < last ? std::size_t(last[-1] + e) : 0].rows());
    for (const auto* group : {&model_.pieces, &tails}) {
      for (const model::Pieces& pieces : *group)
        add_moments(pieces, block, moments.columns(), moments.span());
    }
    for (std::size_t order = 0; order < kernels_.size(); ++order) {
      const KernelTable& table = *tables_[order];
      for (auto exponent = begin; exponent < last; ++exponent) {
        const Matrix& rows = table.blocks[std::size_t(*exponent + e)];
        for (std::size_t s = 0; s < signals; ++s) {
          double* sums = all[std::size_t(exponent - exponents.begin())][order * signals + s];
          if (*exponent == -e)
            add_rows(below[order][s], table.taylor[0], taylor_terms, length, sums);
          if (block.lower < extent.upper) add_rows(moments[s], rows[0], rows.rows(), length, sums);
        }
      }
      below[order].add_block(moments, table.powers);
    }
  }
  return all;
}

}  // namespace trigquad::detail::bessel
