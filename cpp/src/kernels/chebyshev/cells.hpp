// A series as Taylor polynomials on cells, from which its roots and its extremes are found.
//
// In θ = arccos t the series is band-limited, so a few DCTs give its Taylor polynomial in each of
// about n cells.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/double_double.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/chebyshev/interval.hpp"
#include "kernels/dct/algorithm.hpp"
#include "kernels/dct/sizes.hpp"

namespace trigquad::detail::taylor_cells {

// Each end is critical in θ. A position this close to it has the same x.
inline constexpr double end_zone = 1e-9;
inline constexpr int taylor_terms = 23;  // (π/2)^23/23! is below the roundoff
// Cells overlap a little, so that rounding cannot hide a critical point on their border.
inline constexpr double cell_reach = 1.001;

struct Sample {
  double value, slope;
};

struct Polynomial {
  std::array<double, taylor_terms> c;
  int terms = taylor_terms;

  Sample operator()(double s) const {
    Sample sum{0, 0};
    for (int p = terms; p-- > 0;) sum = {sum.value * s + c[p], sum.slope * s + sum.value};
    return sum;
  }

  Polynomial derivative() const {
    Polynomial result{{}, terms - 1};
    for (int p = 1; p < terms; ++p) result.c[p - 1] = p * c[p];
    return result;
  }

  // A bound of |q(s) − q(0)| within a cell.
  double variation() const {
    double sum = 0;
    for (int p = terms; p-- > 1;) sum = (sum + std::abs(c[p])) * cell_reach;
    return sum;
  }

  bool keeps_its_sign() const { return std::abs(c[0]) >= variation(); }
};

// The root of f between two points where its signs differ: Newton's method, kept in the bracket.
template <class Function>
double solve(const Function& f, double low, double high, bool rising) {
  constexpr int max_steps = 100;
  double s = (low + high) / 2;
  for (int step = 0; step < max_steps; ++step) {
    const auto [value, slope] = f(s);
    if (value == 0) break;
    ((value > 0) == rising ? high : low) = s;
    const double next = s - value / slope, precision = 2 * unit_roundoff * (1 + std::abs(s));
    if (std::abs(next - s) <= precision) return std::clamp(next, low, high);
    if (high - low <= precision) break;
    s = next > low && next < high && step % 8 != 7 ? next : (low + high) / 2;
  }
  return s;
}

// Writes out where q changes sign within a cell, ascending, and returns how often. By Rolle's
// theorem, it does so at most once between two sign changes of q′.
inline int sign_changes(const Polynomial& q, double* found) {
  if (q.keeps_its_sign()) return 0;
  double ends[taylor_terms + 1] = {-cell_reach};
  const int pieces = sign_changes(q.derivative(), ends + 1) + 1;
  ends[pieces] = cell_reach;
  int count = 0;
  bool positive = q(ends[0]).value > 0;
  for (int i = 0; i < pieces; ++i) {
    if ((q(ends[i + 1]).value > 0) == positive) continue;
    positive = !positive;
    found[count++] = solve(q, ends[i], ends[i + 1], positive);
  }
  return count;
}

// The series as a function of the position θ·N/π ∈ [0, N]. Cell j is within ½ of position j.
class Cells {
 public:
  Cells(std::span<const double> coefficients, int exponent, int workers)
      : N_(next_smooth(std::max<std::size_t>(coefficients.size(), 16))) {
    require_memory(8.0 * (taylor_terms + 8) * double(N_), "the roots of a series this long");
    table_ = Buffer<double>(taylor_terms * (N_ + 1));
    const std::size_t terms = coefficients.size();
    const double radius = std::numbers::pi / 2 / double(N_);
    Buffer<double> scaled(terms);
    for (std::size_t k = 0; k < terms; ++k) scaled[k] = std::ldexp(coefficients[k], -exponent);
    for (int p = 0; p < taylor_terms; ++p) {
      fill_row(p, scaled.span(), workers);
      const double factor = radius / (p + 1);
      for (std::size_t k = 0; k < terms; ++k) scaled[k] *= double(k) * factor;
      poll_interrupt();
    }
  }

  std::size_t last() const { return N_; }
  double middle_value(std::size_t j) const { return table_[j]; }

  // In s = 2·(position − j).
  Polynomial polynomial(std::size_t j) const {
    Polynomial q;
    for (int p = 0; p < taylor_terms; ++p) q.c[p] = table_[p * (N_ + 1) + j];
    return q;
  }

  Sample operator()(double position) const {
    const auto j = std::size_t(position + 0.5);
    const auto [value, slope] = polynomial(j)(2 * (position - double(j)));
    return {value, 2 * slope};
  }

  // The x at a position. The cosine is taken as a sine, so that it is accurate near the middle too.
  double place(double position, const IntervalMap& map) const {
    const auto end = double(N_);
    const double near = std::min(position, end - position), step = std::numbers::pi / end;
    return map.point(position < end / 2 ? 1 : -1, std::sin((end / 2 - near) * step),
                     std::sin(near * step));
  }

 private:
  // The p-th derivative of cos is cos, −sin, −cos, sin, and so on.
  void fill_row(int p, std::span<const double> scaled, int workers) {
    double* row = &table_[p * (N_ + 1)];
    const double scale = (p + 1) & 2 ? -0.5 : 0.5;
    if (p % 2 == 0) {
      const Signal<double> terms{scaled.data(), scaled.size(), 2};
      return find_algorithm<double>(Parity::cosine, N_)->run(terms, row, scale, workers);
    }
    const Signal<double> terms{scaled.data() + 1, scaled.size() - 1};
    find_algorithm<double>(Parity::sine, N_)->run(terms, row + 1, scale, workers);
    row[0] = row[N_] = 0;
  }

  std::size_t N_;
  Buffer<double> table_;
};

}  // namespace trigquad::detail::taylor_cells
