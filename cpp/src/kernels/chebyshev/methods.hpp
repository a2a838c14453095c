// The ways to evaluate a Chebyshev series.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/chebyshev/loops.hpp"

namespace trigquad::detail {

// A checked request, with at least one term and one value.
struct Evaluation {
  std::span<const double> coefficients;
  std::size_t terms;
  std::span<const double> x;
  std::span<double> values;
  chebyshev::EvaluateOptions options;
};

// Each returns whether all points were inside the interval. Only the first gives values outside.
bool by_recurrence(const Evaluation& job);
bool by_ndct(const Evaluation& job);
bool by_pieces(const Evaluation& job);

// Whether the plain recurrence, which is faster, is about as accurate as Reinsch's.
bool suits_plain_recurrence(std::span<const double> coefficients);

// The faster of the first two.
bool without_pieces(const Evaluation& job);

inline constexpr double chebyshev_ndct_eps = 1e-15;
inline constexpr std::size_t max_piecewise_terms = 1 << 16;
inline constexpr std::size_t points_per_task = 6144;  // whole blocks at every level

// Of each half of the interval.
std::size_t piece_count(std::size_t terms);

// Whether body(begin, end) is true on all ranges of `grain` indices.
template <class Body>
bool parallel_all(int workers, std::size_t count, std::size_t grain, const Body& body) {
  std::atomic<bool> all = true;
  parallel_for(workers, count, grain, [&](std::size_t begin, std::size_t end) {
    if (!body(begin, end)) all = false;
  });
  return all;
}

// Evaluates the points outside [lower, upper] anew, by method(part, its points), which may change
// them.
template <class Method>
void redo_outside(const Evaluation& job, double lower, double upper, const Method& method) {
  constexpr std::size_t run = 1024;
  const auto x = job.x;
  std::vector<std::size_t> indices;
  for (std::size_t first = 0; first < x.size(); first += run) {
    std::size_t found[run], count = 0;
    for (std::size_t j = first; j < std::min(first + run, x.size()); ++j) {
      found[count] = j;
      count += int(x[j] < lower) | int(x[j] > upper);
    }
    indices.insert(indices.end(), found, found + count);
  }
  if (indices.empty()) return;
  const Batch batch = job.options.batch;
  Buffer<double> points(indices.size()), results(indices.size() * batch.count());
  for (std::size_t i = 0; i < indices.size(); ++i) points[i] = x[indices[i]];
  method(Evaluation{job.coefficients, job.terms, points.span(), results.span(), job.options},
         points.span());
  const double* result = results.data();
  for (std::size_t row = 0; row < batch.outer; ++row) {
    for (const std::size_t j : indices) {
      double* target = &job.values[(row * x.size() + j) * batch.inner];
      for (std::size_t i = 0; i < batch.inner; ++i) target[i] = *result++;
    }
  }
}

}  // namespace trigquad::detail
