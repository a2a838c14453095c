// A Chebyshev series at any points: the recurrence, the cost model, and the bound of the rounding.

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "base/batch.hpp"
#include "base/checks.hpp"
#include "base/double_double.hpp"
#include "kernels/chebyshev/methods.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad {
namespace detail {
namespace {

constexpr std::size_t steps_per_task = 1 << 22;
// Shorter series always go by recurrence, and by pieces without an NDCT, which keeps their bounds
// low.
constexpr std::size_t min_piecewise_terms = 20, min_ndct_terms = 64;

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

  bool fall_quickly() const { return second <= 4 * first; }
};

// Costs of one series in nanoseconds, fitted with AVX2. Only their ratios matter.
double recurrence_cost(std::size_t terms, std::size_t count) {
  const std::size_t blocks = ceil_div(count, simd::loops<ChebyshevLoops>().block);
  return double(terms) * (2 + 6 * double(blocks)) + 1.5 * double(count);
}

double ndct_cost(std::size_t terms, std::size_t count) {
  if (terms < min_ndct_terms || terms > max_ndct_terms) return INFINITY;
  const double n = double(terms), m = double(count);
  return 3000 + std::min(m * (300 + 0.4 * n), 6000 + 80 * n + 18 * m);
}

double pieces_cost(std::size_t terms, std::size_t count) {
  if (terms < min_piecewise_terms || terms > max_piecewise_terms) return INFINITY;
  const std::size_t nodes = 2 * piece_count(terms) * piece_terms;
  const double of_nodes = std::min(recurrence_cost(terms, nodes), ndct_cost(terms, nodes));
  const double miss = std::clamp(std::log2(8 * double(nodes) / 256e3), 0.0, 10.0);
  return 3000 + of_nodes + 10 * double(nodes) + double(count) * (6 + 1.5 * miss);
}

// The pieces' coefficients span a hundred decades, and their variable is scaled by 1e10.
bool suits_pieces(const Evaluation& job) {
  const auto is_moderate = [](double size) { return size > 1e-180 && size < 1e280; };
  double largest = 0;
  for (const double c : job.coefficients) largest = std::max(largest, std::abs(c));
  return job.terms <= max_piecewise_terms && is_moderate(largest) &&
         is_moderate(IntervalMap(job.options.interval).scale);
}

bool by_method(const Evaluation& job) {
  using chebyshev::Method;
  const Method method = job.options.method;
  if (method == Method::clenshaw) return by_recurrence(job);
  if (method == Method::ndct) return by_ndct(job);
  const std::size_t terms = job.terms, count = job.x.size();
  const bool wanted =
      method == Method::pieces ||
      pieces_cost(terms, count) < std::min(recurrence_cost(terms, count), ndct_cost(terms, count));
  return wanted && suits_pieces(job) ? by_pieces(job) : without_pieces(job);
}

void check_points(std::span<const double> x, const chebyshev::EvaluateOptions& options) {
  check_finite("x", x);
  const auto [lower, upper] = options.interval;
  for (std::size_t j = 0; j < x.size() && !options.extrapolate; ++j) {
    if (x[j] < lower || x[j] > upper) {
      reject(std::setprecision(17), "x[", j, "] = ", x[j], " is outside the interval [", lower,
             ", ", upper, "]; set extrapolate to evaluate there");
    }
  }
}

}  // namespace

bool suits_plain_recurrence(std::span<const double> coefficients) {
  return Moments(coefficients).fall_quickly();
}

bool by_recurrence(const Evaluation& job) {
  const IntervalMap map(job.options.interval);
  const auto& loops = simd::loops<ChebyshevLoops>();
  const std::size_t terms = job.terms;
  const std::size_t grain =
      std::min(4 * points_per_task, round_up(ceil_div(steps_per_task, terms), loops.block));
  std::atomic<bool> inside = true;
  const auto one_series = [&](const double* c, double* y, int workers) {
    const auto recurrence = suits_plain_recurrence({c, terms}) ? loops.clenshaw : loops.reinsch;
    inside = parallel_all(workers, job.x.size(), grain, [&](std::size_t begin, std::size_t end) {
      return recurrence(c, terms, map, &job.x[begin], end - begin, y + begin);
    });
  };
  for_each_signal(job.coefficients.data(), terms, job.values.data(), job.x.size(),
                  job.options.batch, job.options.workers, one_series);
  return inside;
}

bool without_pieces(const Evaluation& job) {
  const std::size_t terms = job.terms, count = job.x.size();
  return ndct_cost(terms, count) < recurrence_cost(terms, count) ? by_ndct(job)
                                                                 : by_recurrence(job);
}

}  // namespace detail

using namespace detail;

void chebyshev::evaluate(std::span<const double> coefficients, std::span<const double> x,
                         std::span<double> values, const EvaluateOptions& options) {
  const std::size_t terms = signal_length("coefficients", coefficients.size(), options.batch);
  check_size("values", values.size(), x.size(), options.batch);
  check_workers(options.workers);
  if (values.empty()) return;
  if (terms == 0) return void(std::ranges::fill(values, 0.0));
  const Evaluation job{coefficients, terms, x, values, options};
  if (by_method(job)) return;
  check_points(x, options);
  redo_outside(job, options.interval.lower, options.interval.upper,
               [](const Evaluation& part, std::span<double>) { by_recurrence(part); });
}

// In units of roundoff, for the term j:
// - A rounding in step k of the plain recurrence acts as a change of c[k], and |b_k| ≤ (j − k + 1)
//   |c[j]|. That gives 2(j + 1)(j + 2), and the error of t gives 5j².
// - The four roundings of a step of Reinsch's form are worth 6.3, and the error of the gap 4j.
// - The NDCT's angle is within 12.
// - A piece amplifies the errors at its nodes, and 3j from their own rounding, at most 2.6 times.
//   The gap adds 5j, and the fit and its evaluation under 400.
double chebyshev::evaluation_error_bound(std::span<const double> coefficients) {
  const std::size_t terms = coefficients.size();
  const Moments moments(coefficients);
  double bound = 12 * unit_roundoff * moments.first;
  if (terms >= min_ndct_terms && terms <= max_ndct_terms) {
    bound += ndct_error_bound(terms, chebyshev_ndct_eps) * moments.zeroth;
  }
  if (moments.fall_quickly()) bound = std::max(bound, 7.5 * unit_roundoff * moments.second);
  if (terms >= min_piecewise_terms && terms <= max_piecewise_terms) {
    bound = 2.6 * bound + unit_roundoff * (13 * moments.first + 400 * moments.zeroth);
  }
  const double underflow = moments.zeroth > 0 ? 0x1p-1070 * double(terms) * double(terms) : 0;
  return bound + underflow;
}

}  // namespace trigquad
