#include "transform/panels/grid.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/panels/loops.hpp"

namespace trigquad::detail {
namespace {

// The most that the largest Gauss rule reaches: half a radian a cell, and 48 from the middle.
constexpr double cells_per_piece = 192;

// What rounding takes from a − b.
double lost_in_difference(double a, double b) {
  const double difference = a - b, part = difference - a;
  return (a - (difference - part)) - (b + part);
}

}  // namespace

RunGrid::RunGrid(const PanelSet& function, Run run, double step)
    : function_(function), run_(run), step_(step) {
  const double lower = function.lower[run.begin], upper = function.upper[run.end - 1];
  const double farthest = std::max(std::abs(lower), std::abs(upper));
  centre_ = farthest <= 2 * (upper - lower) + 256 * step ? 0 : lower + (upper - lower) / 2;
  terms_ = std::size_t(std::max(centre_ - lower, upper - centre_) / step) + stencil / 2 + 4;
}

void RunGrid::fill(std::size_t first_signal, std::size_t signals) {
  signals_ = signals;
  weights_ = Buffer<double>(signals * length());
  excess_ = Buffer<double>(signals * length());
  std::ranges::fill(weights_.span(), 0.0);
  std::ranges::fill(excess_.span(), 0.0);
  Buffer<double> masses(signals * max_gauss_nodes);
  for (std::size_t panel = run_.begin; panel < run_.end; ++panel) {
    if ((panel - run_.begin) % 1024 == 1023) poll_interrupt();
    add_panel(panel, first_signal, masses.data());
  }
}

// Places count from a cell nearby, so their rounding does not grow with the length of the run.
void RunGrid::add_panel(std::size_t panel, std::size_t first_signal, double* masses) {
  const PanelLoops& loops = simd::loops<PanelLoops>();
  const double lower = function_.lower[panel], width = function_.upper[panel] - lower;
  const double start = (lower - centre_) / step_, cell = std::floor(start) - 1;
  const double fraction = (start - cell) + lost_in_difference(lower, centre_) / step_;
  const auto first = std::size_t(double(terms_ - stencil / 2) + cell);
  for (double done = 0; done * step_ < width; done += cells_per_piece) {
    const double half = std::min(width - done * step_, cells_per_piece * step_) / 2;
    const GaussRule& rule = gauss_rule(half / step_ / 2);
    double t[max_gauss_nodes], places[max_gauss_nodes];
    const double stretch = 2 * half / width, middle = 2 * done * step_ / width + stretch - 1;
    for (std::size_t j = 0; j < rule.size; ++j) {
      t[j] = middle + stretch * rule.nodes[j];
      places[j] = fraction + half / step_ * (1 + rule.nodes[j]);
    }
    for (std::size_t signal = 0; signal < signals_; ++signal) {
      double* row = masses + signal * max_gauss_nodes;
      loops.series(function_.series(panel, first_signal + signal), t, rule.size, row);
      for (std::size_t j = 0; j < rule.size; ++j) row[j] *= half * rule.weights[j];
    }
    const std::size_t reach = std::size_t(places[rule.size - 1]) + stencil;
    piece_.assign(signals_ * reach, 0.0);
    loops.spread(places, rule.size, {masses, max_gauss_nodes}, signals_, {piece_.data(), reach});
    add_piece(first + std::size_t(done), reach);
  }
}

// With Kahan's compensation: at a low frequency, thousands of panels fall on the same cells.
void RunGrid::add_piece(std::size_t first, std::size_t reach) {
  for (std::size_t signal = 0; signal < signals_; ++signal) {
    double* weights = &weights_[signal * length() + first];
    double* excess = &excess_[signal * length() + first];
    for (std::size_t n = 0; n < reach; ++n) {
      const double term = piece_[signal * reach + n] - excess[n], sum = weights[n] + term;
      excess[n] = (sum - weights[n]) - term;
      weights[n] = sum;
    }
  }
}

Buffer<double> RunGrid::folded(Parity parity) const {
  Buffer<double> result(signals_ * terms_);
  const double sign = parity == Parity::cosine ? 1 : -1;
  for (std::size_t signal = 0; signal < signals_; ++signal) {
    const double* middle = weights_.data() + signal * length() + terms_ - 1;
    double* row = result.data() + signal * terms_;
    for (std::size_t n = 0; n < terms_; ++n) row[n] = middle[n] + sign * *(middle - n);
    row[0] /= 2;
  }
  return result;
}

}  // namespace trigquad::detail
