// A long Chebyshev series at very many points: one NDCT turns it into short polynomials on pieces
// of the interval. The pieces are uniform in √(1 − |t|), which is nearly the angle, so a point
// needs a square root and no arccosine, and is read from memory once.

#include <array>
#include <cmath>

#include "base/batch.hpp"
#include "base/double_double.hpp"
#include "kernels/chebyshev/methods.hpp"

namespace trigquad::detail {
namespace {

// With this many, T_k grows by at most e^12 on the Bernstein ellipse of a piece with ρ = 55. So its
// interpolant errs by under 8 roundings, and in practice by under one.
constexpr double pieces_per_term = 2.3;
constexpr std::size_t min_pieces = 64;

using Row = std::array<double, piece_terms>;

// Interpolation at the roots of T_12. It goes through Chebyshev coefficients, as one matrix from
// values to powers would lose three digits.
struct Fit {
  Row nodes{};
  std::array<Row, piece_terms> to_series{};  // by node
  std::array<Row, piece_terms> to_powers{};  // by Chebyshev polynomial

  Fit() {
    for (std::size_t i = 0; i < piece_terms; ++i) {
      const auto node = phase_of_turns(DoubleDouble(2 * i + 1) / (4 * piece_terms)).cosine;
      nodes[i] = double(node);
      DoubleDouble previous = node, value = 1;
      for (std::size_t k = 0; k < piece_terms; ++k) {
        to_series[i][k] = double(value * (k ? 2 : 1) / piece_terms);
        previous = std::exchange(value, 2 * node * value - previous);
      }
    }
    to_powers[0][0] = to_powers[1][1] = 1;
    for (std::size_t k = 2; k < piece_terms; ++k) {
      for (std::size_t p = 0; p <= k; ++p) {
        to_powers[k][p] = (p ? 2 * to_powers[k - 1][p - 1] : 0) - to_powers[k - 2][p];
      }
    }
  }

  // From the values at radius·nodes to the coefficients of their polynomial, in place.
  void operator()(double* row, double radius) const {
    const double middle = row[piece_terms / 2];
    Row series{}, powers{};
    for (std::size_t i = 0; i < piece_terms; ++i) add(series, row[i] - middle, to_series[i]);
    for (std::size_t k = piece_terms; k-- > 0;) add(powers, series[k], to_powers[k]);
    const double step = 1 / radius;
    double factor = 1;
    for (std::size_t p = 0; p < piece_terms; ++p, factor *= step) row[p] = powers[p] * factor;
    row[0] += middle;
  }

  static void add(Row& sum, double factor, const Row& term) {
    for (std::size_t p = 0; p < piece_terms; ++p) sum[p] += factor * term[p];
  }
};

Buffer<double> tabulate(const Fit& fit, const double* c, std::size_t terms, int workers) {
  const std::size_t count = piece_count(terms), half = count * piece_terms;
  // The lower half is the upper half of p(−t). On [−2, 0], a point is minus its gap.
  Buffer<double> both(2 * terms), nodes(half), rows(2 * half);
  for (std::size_t k = 0; k < terms; ++k) {
    both[k] = c[k];
    both[terms + k] = k % 2 ? -c[k] : c[k];
  }
  const double square = double(count) * double(count);
  for (std::size_t piece = 0, at = 0; piece < count; ++piece) {
    const auto m = double(piece);
    for (const double node : fit.nodes)
      nodes[at++] = (m * m + m + 0.5 + (m + 0.5) * node) / -square;
  }
  without_pieces({both.span(),
                  terms,
                  nodes.span(),
                  rows.span(),
                  {.interval = {-2, 0}, .batch = {2, 1}, .workers = workers}});
  parallel_for(workers, 2 * count, 1024, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      fit(&rows[row * piece_terms], double(row < count ? row : row - count) + 0.5);
    }
  });
  return rows;
}

}  // namespace

std::size_t piece_count(std::size_t terms) {
  return std::max(min_pieces, std::size_t(pieces_per_term * double(terms)) + 1);
}

bool by_pieces(const Evaluation& job) {
  const IntervalMap map(job.options.interval);
  const Fit fit;
  std::atomic<bool> inside = true;
  const auto one_series = [&](const double* c, double* y, int workers) {
    const Buffer<double> rows = tabulate(fit, c, job.terms, workers);
    const Pieces pieces{rows.data(), piece_count(job.terms)};
    inside = parallel_all(workers, job.x.size(), 4 * points_per_task,
                          [&](std::size_t begin, std::size_t end) {
                            return simd::loops<ChebyshevLoops>().pieces(pieces, map, &job.x[begin],
                                                                        end - begin, y + begin);
                          });
  };
  for_each_signal(job.coefficients.data(), job.terms, job.values.data(), job.x.size(),
                  job.options.batch, job.options.workers, one_series);
  return inside;
}

}  // namespace trigquad::detail
