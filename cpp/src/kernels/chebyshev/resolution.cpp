#include "kernels/chebyshev/resolution.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/checks.hpp"
#include "base/memory.hpp"
#include "trigquad/chebyshev.hpp"

namespace trigquad::detail {
namespace {

// sizes[k] is the largest size(index) over the batch, where index runs over the elements k.
template <class Size>
void envelope(std::size_t length, Batch batch, std::span<double> sizes, const Size& size) {
  std::ranges::fill(sizes, 0.0);
  for (std::size_t row = 0; row < batch.outer; ++row) {
    for (std::size_t i = 0; i < batch.inner; ++i) {
      for (std::size_t k = 0; k < sizes.size(); ++k) {
        sizes[k] = std::max(sizes[k], std::abs(size((row * length + k) * batch.inner + i)));
      }
    }
  }
}

void envelope(std::span<const double> signals, Batch batch, std::span<double> sizes) {
  envelope(sizes.size(), batch, sizes, [&](std::size_t at) { return signals[at]; });
}

// The size of the terms from `first` on, at the points of a grid. Returns the largest.
double tail_sizes(std::span<const double> coefficients, Batch batch, std::size_t first,
                  std::span<double> sizes, int workers) {
  Buffer<double> tail(coefficients.size()), values(sizes.size() * batch.count());
  std::ranges::copy(coefficients, tail.data());
  for (std::size_t row = 0; row < batch.outer; ++row) {
    std::fill_n(&tail[row * (tail.size() / batch.outer)], first * batch.inner, 0.0);
  }
  chebyshev::evaluate_on_grid(tail.span(), values.span(), batch, workers);
  if (first_non_finite(values.span()) < values.size()) return INFINITY;
  envelope(values.span(), batch, sizes);
  return std::ranges::max(sizes);
}

}  // namespace

Resolution survey(std::span<const double> x, std::span<const double> values, Batch batch,
                  std::span<double> coefficients, std::span<double> roughness, int workers) {
  check_size("values", values.size(), x.size(), batch);
  check_size("roughness", roughness.size(), x.size(), {});
  if (values.empty()) reject("values must not be empty");
  chebyshev::interpolate(values, coefficients, batch, workers);
  const std::size_t P = x.size() - 1, top = P - P / 4;
  const std::span<double> sizes = roughness;
  Resolution result;

  envelope(values, batch, sizes);
  result.scale = std::ranges::max(sizes);
  envelope(P + 1, batch, sizes.first(P),
           [&](std::size_t at) { return values[at + batch.inner] - values[at]; });
  for (std::size_t j = 0; j < P; ++j) {
    result.steepness = std::max(result.steepness, sizes[j] * double(P) / std::numbers::pi);
    const double step = x[j] - x[j + 1], size = std::max(x[j], -x[j + 1]);
    if (step > 0) result.sensitivity = std::max(result.sensitivity, sizes[j] * (size / step));
  }
  envelope(coefficients, batch, sizes);
  result.plateau = std::ranges::max(sizes.subspan(top));
  result.roughness = tail_sizes(coefficients, batch, top, roughness, workers);
  if (first_non_finite(coefficients) < coefficients.size()) result.roughness = INFINITY;
  return result;
}

Chop chop(std::span<const double> coefficients, Batch batch, double plateau, double budget,
          int workers) {
  const std::size_t length = signal_length("coefficients", coefficients.size(), batch);
  if (length < 2) reject("there must be at least 2 coefficients, not ", length);
  Buffer<double> sizes(2 * length - 1);
  envelope(coefficients, batch, sizes.span().first(length));
  std::size_t terms = length;
  for (; terms > 1; --terms) {
    budget -= std::max(sizes[terms - 1] - plateau, 0.0);
    if (budget < 0) break;
  }
  const double kept = std::accumulate(sizes.data(), sizes.data() + terms, 0.0);
  return {terms, kept, tail_sizes(coefficients, batch, terms, sizes.span(), workers)};
}

}  // namespace trigquad::detail
