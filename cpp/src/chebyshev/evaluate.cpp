// A Chebyshev series at any points: by a recurrence, or by an NDCT at θ = arccos t.

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <vector>

#include "batch.hpp"
#include "chebyshev/loops.hpp"
#include "runtime/checks.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad::chebyshev {

using namespace detail;

namespace {

constexpr double unit_roundoff = 0x1p-53;
constexpr double ndct_eps = 1e-15;
constexpr std::size_t points_per_task = 6144;  // whole blocks at every level
constexpr std::size_t steps_per_task = 1 << 22;
// Shorter series never go by NDCT, so that their error bound is the recurrence's.
constexpr std::size_t min_ndct_terms = 40;
// Closer than this to t = −1, an angle is measured from π.
constexpr double mirrored_gap = 1.0 / 32;

// Σ(k + 1)^p·|c[k]| for p = 0, 1, 2, which the rounding errors are proportional to.
struct Moments {
  double zeroth = 0, first = 0, second = 0;

  explicit Moments(std::span<const double> coefficients) {
    double weight = 0;
    for (const double c : coefficients) {
      weight += 1;
      zeroth += std::abs(c);
      first += weight * std::abs(c);
      second += weight * weight * std::abs(c);
    }
  }

  // Then the plain recurrence, which is twice as fast, is about as accurate as Reinsch's.
  bool fall_quickly() const { return second <= 4 * first; }
};

// Costs in nanoseconds, fitted to benchmarks/test_chebyshev.py with AVX2.
bool ndct_is_faster(std::size_t terms, std::size_t count) {
  if (terms < min_ndct_terms || terms > max_ndct_terms) return false;
  const std::size_t block = simd::loops<ChebyshevLoops>().block;
  const double n = double(terms), m = double(count);
  const double by_recurrence = n * (1 + 2.4 * double(ceil_div(count, block)));
  const double by_sums = m * (150 + 0.2 * n), by_grid = 3000 + 40 * n + 4.5 * m;
  return 1500 + std::min(by_sums, by_grid) < by_recurrence;
}

// Whether the points x[begin, end) are all inside. Throws at one that is not allowed.
bool check_points(std::span<const double> x, std::size_t begin, std::size_t end,
                  const EvaluateOptions& options) {
  const auto [lower, upper] = options.interval;
  if (simd::loops<ChebyshevLoops>().within(&x[begin], end - begin, lower, upper)) return true;
  for (std::size_t j = begin; j < end; ++j) {
    if (!std::isfinite(x[j])) reject("x[", j, "] is ", x[j], "; it must be finite");
    if (!options.extrapolate && (x[j] < lower || x[j] > upper)) {
      reject(std::setprecision(17), "x[", j, "] = ", x[j], " is outside the interval [", lower,
             ", ", upper, "]; set extrapolate to evaluate there");
    }
  }
  return false;
}

void by_recurrence(std::span<const double> coefficients, std::size_t terms,
                   std::span<const double> x, std::span<double> values,
                   const EvaluateOptions& options) {
  const IntervalMap map(options.interval);
  const auto& loops = simd::loops<ChebyshevLoops>();
  const std::size_t grain =
      std::min(points_per_task, round_up(ceil_div(steps_per_task, terms), loops.block));
  const auto one_series = [&](const double* c, double* y, int workers) {
    const auto recurrence = Moments({c, terms}).fall_quickly() ? loops.clenshaw : loops.reinsch;
    parallel_for(workers, x.size(), grain, [&](std::size_t begin, std::size_t end) {
      check_points(x, begin, end, options);
      recurrence(c, terms, map, &x[begin], end - begin, y + begin);
    });
  };
  for_each_signal(coefficients.data(), terms, values.data(), x.size(), options.batch,
                  options.workers, one_series);
}

// Calls evaluate(points, values) for the points at `indices`, and puts their values in place.
template <class Evaluate>
void replace(const std::vector<std::size_t>& indices, std::span<const double> x,
             std::span<double> values, Batch batch, const Evaluate& evaluate) {
  if (indices.empty()) return;
  Buffer<double> points(indices.size()), results(indices.size() * batch.count());
  for (std::size_t i = 0; i < indices.size(); ++i) points[i] = x[indices[i]];
  evaluate(points.span(), results.span());
  const double* result = results.data();
  for (std::size_t row = 0; row < batch.outer; ++row) {
    for (const std::size_t j : indices) {
      double* target = &values[(row * x.size() + j) * batch.inner];
      for (std::size_t i = 0; i < batch.inner; ++i) target[i] = *result++;
    }
  }
}

// The indices of the points that pass `test`.
template <class Test>
std::vector<std::size_t> select(std::span<const double> x, const Test& test) {
  constexpr std::size_t run = 1024;
  std::vector<std::size_t> indices;
  std::size_t found[run];
  for (std::size_t first = 0; first < x.size(); first += run) {
    std::size_t count = 0;
    for (std::size_t j = first; j < std::min(first + run, x.size()); ++j) {
      found[count] = j;
      count += test(x[j]);
    }
    indices.insert(indices.end(), found, found + count);
  }
  return indices;
}

// An angle near π has an absolute rounding error, where one near 0 has a relative one. So the
// points near the lower end are evaluated as −x, by the series p(−x).
void by_mirror_image(std::span<const double> coefficients, std::size_t terms, std::span<double> x,
                     std::span<double> values, EvaluateOptions options) {
  Buffer<double> mirrored(coefficients.size());
  for (std::size_t row = 0, at = 0; row < options.batch.outer; ++row) {
    for (std::size_t k = 0; k < terms; ++k) {
      for (std::size_t i = 0; i < options.batch.inner; ++i, ++at) {
        mirrored[at] = k % 2 ? -coefficients[at] : coefficients[at];
      }
    }
  }
  for (double& point : x) point = -point;
  options.interval = {-options.interval.upper, -options.interval.lower};
  options.method = Method::automatic;
  evaluate(mirrored.span(), x, values, options);
}

void by_ndct(std::span<const double> coefficients, std::size_t terms, std::span<const double> x,
             std::span<double> values, const EvaluateOptions& options) {
  const IntervalMap map(options.interval);
  {
    require_memory(8.0 * double(x.size()), "the angles of the points");
    Buffer<double> angles(x.size());
    parallel_for(
        options.workers, x.size(), points_per_task, [&](std::size_t begin, std::size_t end) {
          check_points(x, begin, end, options);
          simd::loops<ChebyshevLoops>().angles(map, &x[begin], end - begin, &angles[begin]);
        });
    ndct(Parity::cosine, coefficients, angles.span(), values, ndct_eps, {},
         {options.batch, {}, options.workers});
  }
  const double limit = map.lower + mirrored_gap * map.half_width;
  replace(select(x, [=](double point) { return point < limit; }), x, values, options.batch,
          [&](std::span<double> points, std::span<double> results) {
            by_mirror_image(coefficients, terms, points, results, options);
          });
  if (!options.extrapolate) return;
  // Those below the interval were above it in the mirror image.
  replace(select(x, [=](double point) { return point > map.upper; }), x, values, options.batch,
          [&](std::span<double> points, std::span<double> results) {
            by_recurrence(coefficients, terms, points, results, options);
          });
}

}  // namespace

void evaluate(std::span<const double> coefficients, std::span<const double> x,
              std::span<double> values, const EvaluateOptions& options) {
  const std::size_t terms = signal_length("coefficients", coefficients.size(), options.batch);
  check_size("values", values.size(), x.size(), options.batch);
  check_workers(options.workers);
  if (values.empty()) return;
  if (terms == 0) return void(std::ranges::fill(values, 0.0));
  const bool use_ndct = options.method == Method::automatic ? ndct_is_faster(terms, x.size())
                                                            : options.method == Method::ndct;
  (use_ndct ? by_ndct : by_recurrence)(coefficients, terms, x, values, options);
}

// In units of roundoff. A rounding in step k of the plain recurrence acts as a change of c[k], and
// |b_k| ≤ Σ_j (j − k + 1)|c[j]|: that gives 2(j + 1)(j + 2) for term j, and the error of t, 5j².
// In Reinsch's form, each of the four roundings of a step is worth at most 2·Σ_{j≥k}|c[j]|, 6.3 in
// all, and the error of the gap, 4j. The NDCT's angle is within 12.
double evaluation_error_bound(std::span<const double> coefficients) {
  const std::size_t terms = coefficients.size();
  const Moments moments(coefficients);
  double bound = 12 * unit_roundoff * moments.first;
  if (terms >= min_ndct_terms && terms <= max_ndct_terms) {
    bound += ndct_error_bound(terms, ndct_eps) * moments.zeroth;
  }
  if (moments.fall_quickly()) bound = std::max(bound, 7.5 * unit_roundoff * moments.second);
  const double underflow = moments.zeroth > 0 ? 0x1p-1070 * double(terms) * double(terms) : 0;
  return bound + underflow;
}

}  // namespace trigquad::chebyshev
