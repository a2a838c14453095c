#include "approx/table/log_panel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/gauss.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::table {
namespace {

// Of the size of a piece. When its last two terms are this small, the next is near rounding.
constexpr double negligible_terms = 1e-11;
// A double spans 2^11 powers of e, and a piece takes a fraction of one.
constexpr int max_halvings = 14;

// Lobatto's rule (Abramowitz and Stegun, 25.4.32), whose nodes include both ends.
constexpr std::array<double, piece_terms> lobatto_nodes{-1,
                                                        -0.8717401485096066,
                                                        -0.5917001814331423,
                                                        -0.20929921790247888,
                                                        0.20929921790247888,
                                                        0.5917001814331423,
                                                        0.8717401485096066,
                                                        1};

using FitMatrix = std::array<std::array<double, piece_terms>, piece_terms>;

// From the values at the nodes, across, to the coefficients.
FitMatrix make_fit() {
  constexpr std::size_t n = piece_terms - 1;
  FitMatrix fit{};
  for (std::size_t j = 0; j <= n; ++j) {
    const double last = LegendreSequence<double>(lobatto_nodes[j], n).value();
    const double weight = 2 / (double(n * (n + 1)) * last * last);
    for (std::size_t k = 0; k <= n; ++k) {
      const double inverse_norm = k == n ? double(n) / 2 : double(k) + 0.5;
      fit[k][j] = inverse_norm * weight * LegendreSequence<double>(lobatto_nodes[j], k).value();
    }
  }
  return fit;
}

const FitMatrix fit_matrix = make_fit();

class Halving {
 public:
  Halving(const Grid& grid, std::size_t panel, const PanelFunction& function,
          std::span<const double> tolerance, Piecewise& pieces)
      : function_(function),
        tolerance_(tolerance),
        pieces_(pieces),
        whole_{grid.lower(panel), grid.upper(panel)},
        least_x_(grid.x(whole_.lower)),
        log_width_(log_rise(whole_.upper - whole_.lower)),
        values_(piece_terms * pieces.signals),
        series_(values_.size()) {}

  void append_all() { append(whole_, 0); }

 private:
  double log_rise(double rise) const {
    return rise < least_x_ ? std::log1p(rise / least_x_)
                           : std::log(least_x_ + rise) - std::log(least_x_);
  }

  void append(Range part, int halvings) {
    const bool is_resolved = fit(part);
    const double lower_x = least_x_ + (part.lower - whole_.lower), width = part.upper - part.lower;
    // The geometric mean of the two x.
    const double middle =
        part.lower + width / (1 + std::sqrt(lower_x + width) / std::sqrt(lower_x));
    if (is_resolved || halvings == max_halvings || middle <= part.lower || middle >= part.upper) {
      if (pieces_.size() == pieces_.lower.capacity()) {
        poll_interrupt();
        require_memory(16.0 * double(pieces_.size() * (2 + series_.size())), "the interpolant");
      }
      return pieces_.append(part.lower, part.upper, series_.data());
    }
    append({part.lower, middle}, halvings + 1);
    append({middle, part.upper}, halvings + 1);
  }

  bool fit(Range part) {
    const std::size_t signals = pieces_.signals;
    for (std::size_t j = 0; j < piece_terms; ++j) {
      const double rise =
          (part.lower - whole_.lower) + (part.upper - part.lower) * ((1 + lobatto_nodes[j]) / 2);
      const double in_x = 2 * rise / (whole_.upper - whole_.lower) - 1;
      function_({in_x, 2 * log_rise(rise) / log_width_ - 1}, &values_[j * signals]);
    }
    bool is_resolved = true;
    for (std::size_t signal = 0; signal < signals; ++signal) {
      // A constant is taken out, so that the high terms do not get its rounding.
      const double level = values_[signal];
      double *c = &series_[signal * piece_terms], size = 0;
      for (std::size_t k = 0; k < piece_terms; ++k) {
        c[k] = 0;
        for (std::size_t j = 1; j < piece_terms; ++j) {
          c[k] += fit_matrix[k][j] * (values_[j * signals + signal] - level);
        }
        size = std::max(size, std::abs(values_[k * signals + signal]));
      }
      c[0] += level;
      const double last_terms = std::abs(c[piece_terms - 2]) + std::abs(c[piece_terms - 1]);
      is_resolved &= !(last_terms > std::max(negligible_terms * size, tolerance_[signal]));
    }
    return is_resolved;
  }

  const PanelFunction& function_;
  std::span<const double> tolerance_;
  Piecewise& pieces_;
  Range whole_;
  double least_x_, log_width_;
  std::vector<double> values_, series_;
};

}  // namespace

double legendre_sum(std::span<const double> series, double t) {
  double sum = 0;
  for (LegendreSequence<double> p(t); p.degree() < series.size(); p.advance()) {
    sum += series[p.degree()] * p.value();
  }
  return sum;
}

void append_log_panel(const Grid& grid, std::size_t panel, const PanelFunction& function,
                      std::span<const double> tolerance, Piecewise& pieces) {
  Halving(grid, panel, function, tolerance, pieces).append_all();
}

}  // namespace trigquad::detail::table
