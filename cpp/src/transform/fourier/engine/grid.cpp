#include "transform/fourier/engine/grid.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/double_double.hpp"
#include "base/legendre.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/grid_loops.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad::detail {
namespace {

// The most that the largest Gauss rule reaches: half a radian a cell, and 48 from the middle.
constexpr double cells_per_piece = 192;
constexpr std::size_t panels_per_poll = 1024;
constexpr double min_eps = 1e-15, max_eps = 1e-6;  // of an NDCT

// Shares point masses among the cells of one run's grid.
class Spreader {
 public:
  Spreader(const Piecewise& function, const Grid& grid, std::size_t first_signal,
           std::size_t signals)
      : function_(function),
        grid_(grid),
        first_signal_(first_signal),
        weights_(signals, 2 * grid.terms - 1),
        excess_(signals, 2 * grid.terms - 1),
        masses_(signals, max_gauss_nodes) {}

  void add_panel(std::size_t panel);
  Matrix folded(Parity parity) const;

 private:
  void add_piece(std::size_t first, View<const double> piece);

  const Piecewise& function_;
  const Grid& grid_;
  std::size_t first_signal_;
  Matrix weights_, excess_, masses_;
  std::vector<double> piece_;
};

// Places count from a cell nearby, so their rounding does not grow with the length of the run.
void Spreader::add_panel(std::size_t panel) {
  const PanelGridLoops& loops = simd::loops<PanelGridLoops>();
  const View<double> masses = masses_.view();
  const double step = grid_.step;
  const double lower = function_.lower[panel], width = function_.upper[panel] - lower;
  const DoubleDouble start = two_sum(lower, -grid_.centre);
  const double cell = std::floor(start.high / step) - 1;
  const double fraction = (start.high / step - cell) + start.low / step;
  const auto first = std::size_t(double(grid_.terms - stencil / 2) + cell);
  for (double done = 0; done * step < width; done += cells_per_piece) {
    const double half = std::min(width - done * step, cells_per_piece * step) / 2;
    const GaussRule& rule = gauss_rule(half / step / 2);
    double t[max_gauss_nodes], places[max_gauss_nodes], series[panel_terms] = {};
    const double stretch = 2 * half / width, middle = 2 * done * step / width + stretch - 1;
    for (std::size_t j = 0; j < rule.size; ++j) {
      t[j] = middle + stretch * rule.nodes[j];
      places[j] = fraction + half / step * (1 + rule.nodes[j]);
    }
    for (std::size_t signal = 0; signal < masses.signals; ++signal) {
      double* row = masses[signal];
      std::copy_n(function_.series(panel, first_signal_ + signal), function_.terms, series);
      loops.series(series, t, rule.size, row);
      for (std::size_t j = 0; j < rule.size; ++j) row[j] *= half * rule.weights[j];
    }
    const std::size_t reach = std::size_t(places[rule.size - 1]) + stencil;
    piece_.assign(masses.signals * reach, 0.0);
    const auto piece = View<double>::of(piece_.data(), reach, {masses.signals, 1});
    loops.spread(places, masses.columns(0, rule.size), piece);
    add_piece(first + std::size_t(done), piece);
  }
}

// With Kahan's compensation: at a low frequency, thousands of panels fall on the same cells.
void Spreader::add_piece(std::size_t first, View<const double> piece) {
  for (std::size_t signal = 0; signal < piece.signals; ++signal) {
    add_compensated(piece[signal], piece.length, weights_.view()[signal] + first,
                    excess_.view()[signal] + first);
  }
}

// w[n] ± w[−n]: the coefficients of cos(nθ), or of sin(nθ).
Matrix Spreader::folded(Parity parity) const {
  Matrix result(weights_.view().signals, grid_.terms, Matrix::unset);
  const double sign = parity == Parity::cosine ? 1 : -1;
  for (std::size_t signal = 0; signal < weights_.view().signals; ++signal) {
    const double* middle = weights_.view()[signal] + grid_.terms - 1;
    double* row = result.view()[signal];
    for (std::size_t n = 0; n < grid_.terms; ++n) row[n] = middle[n] + sign * *(middle - n);
    row[0] /= 2;
  }
  return result;
}

// The largest eps whose worst case exceeds that of min_eps by no more than the allowances.
double eps_for(View<const double> coefficients, const double* allowances) {
  double eps = max_eps;
  for (std::size_t signal = 0; signal < coefficients.signals; ++signal) {
    double size = 0;
    for (const double c : std::span(coefficients[signal], coefficients.length)) size += std::abs(c);
    size *= ndct_worst_case_factor;
    if (allowances[signal] < eps * size) eps = allowances[signal] / size;
  }
  // Rounded down to three bits, so that similar requests share an entry of the NDCT's cache.
  const double unit = std::ldexp(0.25, std::ilogb(min_eps + eps));
  return std::max(min_eps, unit * std::floor((min_eps + eps) / unit));
}

}  // namespace

Grid::Grid(const Piecewise& function, PanelRange panels, double spacing)
    : run(panels), step(spacing) {
  const double lower = function.lower[run.begin], upper = function.upper[run.end - 1];
  const double farthest = std::max(std::abs(lower), std::abs(upper));
  centre = farthest <= 2 * (upper - lower) + 256 * step ? 0 : lower + (upper - lower) / 2;
  terms = std::size_t(std::max(centre - lower, upper - centre) / step) + stencil / 2 + 4;
}

GridSeries Grid::series(const Piecewise& function, std::size_t first_signal, std::size_t signals,
                        bool wants_cosines, bool wants_sines) const {
  Spreader spreader(function, *this, first_signal, signals);
  for (std::size_t panel = run.begin; panel < run.end; ++panel) {
    if ((panel - run.begin) % panels_per_poll == panels_per_poll - 1) poll_interrupt();
    spreader.add_panel(panel);
  }
  return {wants_cosines ? spreader.folded(Parity::cosine) : Matrix(),
          wants_sines ? spreader.folded(Parity::sine) : Matrix()};
}

Matrix Grid::sums(Parity parity, View<const double> series, const double* allowances,
                  Frequencies frequencies, int workers) const {
  Matrix values(series.signals, frequencies.size(), Matrix::unset);
  ndct(parity, {series.data, series.signals * terms}, frequencies.values, values.span(),
       eps_for(series, allowances), frequencies.times(step), {{series.signals, 1}, {}, workers});
  return values;
}

}  // namespace trigquad::detail
