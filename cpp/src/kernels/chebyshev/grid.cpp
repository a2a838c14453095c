// Chebyshev grids: their points, and the DCT-I between values and coefficients.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/angles/loops.hpp"
#include "base/batch.hpp"
#include "base/checks.hpp"
#include "kernels/chebyshev/interval.hpp"
#include "kernels/dct/algorithm.hpp"

namespace trigquad {

using namespace detail;

IntervalMap::IntervalMap(chebyshev::Interval interval)
    : lower(interval.lower),
      upper(interval.upper),
      middle(lower / 2 + upper / 2),
      half_width((upper - lower) / 2),
      scale(1 / half_width) {
  if (!(lower < upper) || !std::isnormal(half_width) || !std::isnormal(scale)) {
    reject("the interval must have lower < upper and a width from 1e-307 to 1e307, not [", lower,
           ", ", upper, "]");
  }
  const double upper_part = middle - lower / 2;
  middle_rest = (lower / 2 - (middle - upper_part)) + (upper / 2 - upper_part);
}

namespace chebyshev {
namespace {

std::size_t grid_degree(const char* name, std::size_t size) {
  if (size < 2 || size > max_dct_size) {
    reject(name, " must have from 2 to ", max_dct_size, " points, not ", size);
  }
  return size - 1;
}

void transform(std::span<const double> values, std::span<double> coefficients, double end_weight,
               Batch batch, int workers) {
  const std::size_t size = signal_length("values", values.size(), batch);
  check_size("coefficients", coefficients.size(), size, batch);
  check_workers(workers);
  if (batch.count() == 0) return;
  const std::size_t P = grid_degree("values", size);
  const auto dct = find_algorithm<double>(Parity::cosine, P);
  for_each_signal(values.data(), size, coefficients.data(), size, batch, workers,
                  [&](const double* y, double* c, int threads) {
                    dct->run({y, size}, c, 1 / double(P), threads);
                    c[0] *= end_weight;
                    c[P] *= end_weight;
                  });
}

// On the grid, T_k equals T_{2P−k} and T_{2P+k}.
void fold(const double* coefficients, std::size_t terms, std::size_t P, double* folded) {
  std::fill_n(folded, P + 1, 0.0);
  for (std::size_t k = terms, phase = terms % (2 * P); k-- > 0;) {
    phase = (phase == 0 ? 2 * P : phase) - 1;
    folded[std::min(phase, 2 * P - phase)] += coefficients[k];
  }
}

}  // namespace

void points(std::span<double> x, Interval interval) {
  constexpr std::size_t run = 256;
  const IntervalMap map(interval);
  const std::size_t P = grid_degree("x", x.size());
  const SplitFactor angle = AngleScale(AngleUnit::turns(1, 2 * double(P))).factor(4);
  parallel_for(1, (P + 1) / 2, 256 * run, [&](std::size_t begin, std::size_t end) {
    double cosines[run], sines[run];
    for (std::size_t first = begin; first < end; first += run) {
      const std::size_t count = std::min(run, end - first);
      std::iota(sines, sines + count, double(first));
      simd::loops<AngleLoops>().phases(sines, count, angle, cosines, sines);
      for (std::size_t i = 0; i < count; ++i) {
        x[first + i] = map.point(1, cosines[i], sines[i]);
        x[P - first - i] = map.point(-1, cosines[i], sines[i]);
      }
    }
  });
  if (P % 2 == 0) x[P / 2] = map.middle;
}

void discrete_coefficients(std::span<const double> values, std::span<double> a, Batch batch,
                           int workers) {
  transform(values, a, 1, batch, workers);
}

void interpolate(std::span<const double> values, std::span<double> coefficients, Batch batch,
                 int workers) {
  transform(values, coefficients, 0.5, batch, workers);
}

void evaluate_on_grid(std::span<const double> coefficients, std::span<double> values, Batch batch,
                      int workers) {
  const std::size_t terms = signal_length("coefficients", coefficients.size(), batch);
  const std::size_t size = signal_length("values", values.size(), batch);
  check_workers(workers);
  if (batch.count() == 0) return;
  const std::size_t P = grid_degree("values", size);
  if (terms == 0) return void(std::ranges::fill(values, 0.0));
  const auto dct = find_algorithm<double>(Parity::cosine, P);
  for_each_signal(coefficients.data(), terms, values.data(), size, batch, workers,
                  [&](const double* c, double* y, int threads) {
                    if (terms <= P) return dct->run({c, terms, 2}, y, 0.5, threads);
                    fold(c, terms, P, y);
                    dct->run({y, size, 2, 2}, y, 0.5, threads);
                  });
}

}  // namespace chebyshev
}  // namespace trigquad
