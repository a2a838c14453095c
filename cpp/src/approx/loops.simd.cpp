#include "approx/loops.hpp"

#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

using detail::panel_terms;
using detail::approx::difference_order;

constexpr std::size_t side = lanes<double>;
constexpr double largest = 1.7976931348623157e308;

bool split(const double* __restrict numbers, std::size_t parts, std::size_t count,
           double* __restrict real, double* __restrict imaginary, double* __restrict sizes) {
  if (parts == 1) {
    for (std::size_t j = 0; j < count; ++j) sizes[j] = __builtin_fabs(real[j] = numbers[j]);
  } else {
    for (std::size_t j = 0; j < count; ++j) {
      const double a = __builtin_fabs(real[j] = numbers[2 * j]);
      const double b = __builtin_fabs(imaginary[j] = numbers[2 * j + 1]);
      // Scaled, so that the squares neither overflow nor vanish.
      const double sum = a + b, ratio = a / (sum + 5e-324);
      sizes[j] = sum * __builtin_sqrt(1 - 2 * ratio * (1 - ratio));
    }
  }
  Mask<Doubles> faults{};
  for (std::size_t j = 0; j < count; j += side) {
    const Doubles size = load_some<Doubles>(sizes + j, count - j);
    faults |= ~(size <= largest);
    store_some(sizes + j, size <= largest ? size : Doubles{}, count - j);
  }
  return !any(faults);
}

void apply(const detail::PanelMatrix& matrix, const double* in, double* out) {
  Doubles sums[panel_terms / side] = {};
  for (std::size_t k = panel_terms; k-- > 0;) {
#pragma GCC unroll 12
    for (std::size_t i = 0; i < panel_terms / side; ++i) {
      sums[i] += load<Doubles>(matrix.rows[k] + i * side) * in[k];
    }
  }
  for (std::size_t i = 0; i < panel_terms / side; ++i) store(out + i * side, sums[i]);
}

// With Q_k = P_k/scale[k], Legendre's recurrence is Q_{k+1} = rise[k]·t·Q_k − Q_{k−1}.
struct Recurrence {
  double rise[panel_terms], scale[panel_terms + 1];

  constexpr Recurrence() : rise{}, scale{1, 1} {
    for (std::size_t k = 0; k < panel_terms; ++k) {
      if (k > 0) scale[k + 1] = scale[k - 1] * double(k) / double(k + 1);
      rise[k] = double(2 * k + 1) / double(k + 1) * scale[k] / scale[k + 1];
    }
  }
};

constexpr Recurrence recurrence;

// Independent sums, to hide the latency of Clenshaw's recurrence.
constexpr std::size_t chains = 4, group = chains * side;

// In place, for `group` points.
TRIGQUAD_INLINE void sum_series(const double* coefficients, double* t) {
  Doubles x[chains], sum[chains] = {}, previous[chains] = {};
  for (std::size_t i = 0; i < chains; ++i) x[i] = load<Doubles>(t + i * side);
#pragma GCC unroll 24
  for (std::size_t k = panel_terms; k-- > 0;) {
    const double coefficient = coefficients[k] * recurrence.scale[k];
#pragma GCC unroll 4
    for (std::size_t i = 0; i < chains; ++i) {
      const Doubles rest = coefficient - previous[i];
      previous[i] = sum[i];
      sum[i] = recurrence.rise[k] * x[i] * sum[i] + rest;
    }
  }
  for (std::size_t i = 0; i < chains; ++i) store(t + i * side, sum[i]);
}

[[gnu::noinline]] void sum_groups(const double* coefficients, double* t, std::size_t count) {
  for (std::size_t j = count; j % group != 0; ++j) t[j] = 0;
  for (std::size_t j = 0; j < count; j += group) sum_series(coefficients, t + j);
}

constexpr std::size_t block = 256;

void series(const double* coefficients, const double* t, std::size_t count, double* values) {
  double some[block];
  for (std::size_t first = 0; first < count; first += block) {
    const std::size_t size = min(block, count - first);
    for (std::size_t j = 0; j < size; ++j) some[j] = t[first + j];
    sum_groups(coefficients, some, size);
    for (std::size_t j = 0; j < size; ++j) values[first + j] = some[j];
  }
}

template <bool upper>
double sum_between(const double* x, const double* y, std::size_t count) {
  Doubles sums{};
  std::size_t j = 0;
  for (; j + side < count; j += side) {
    const Doubles left = load<Doubles>(y + j), right = load<Doubles>(y + j + 1);
    const Doubles height = upper ? (left < right ? right : left) : (left + right) * 0.5;
    sums += height * (load<Doubles>(x + j + 1) - load<Doubles>(x + j));
  }
  double sum = sum_lanes(sums);
  for (; j + 1 < count; ++j) {
    sum += (upper ? max(y[j], y[j + 1]) : (y[j] + y[j + 1]) / 2) * (x[j + 1] - x[j]);
  }
  return sum;
}

detail::approx::Misfit misfit(const double* coefficients, double lower, double upper,
                              const double* x, const double* y, std::size_t count) {
  const double inverse = 1 / (upper - lower);
  double residuals[block], sum = 0;
  Doubles highest{};
  // Blocks overlap by a point, so that no gap is left out.
  for (std::size_t first = 0; first < count; first += block - 1) {
    const std::size_t size = min(block, count - first);
    for (std::size_t j = 0; j < size; ++j) {
      residuals[j] = ((x[first + j] - lower) - (upper - x[first + j])) * inverse;
    }
    sum_groups(coefficients, residuals, size);
    for (std::size_t j = 0; j < size; j += side) {
      const Doubles value = load_some<Doubles>(y + first + j, size - j);
      const Doubles residual = abs(value - load<Doubles>(residuals + j));
      const Doubles counted = abs(value) <= largest ? residual : Doubles{};
      store(residuals + j, counted);
      if (j + side <= size) highest = highest < counted ? counted : highest;
    }
    sum += sum_between<true>(x + first, residuals, size);
    if (first == 0) sum += residuals[0] * (x[0] - lower);
    for (std::size_t j = size / side * side; j < size; ++j)
      highest[0] = max(highest[0], residuals[j]);
    if (first + size < count) continue;
    sum += residuals[size - 1] * (upper - x[count - 1]);
    break;
  }
  for (std::size_t lane = 1; lane < side; ++lane) highest[0] = max(highest[0], highest[lane]);
  return {sum, highest[0]};
}

void add_differences(const double* __restrict y, std::size_t count, double* __restrict sums) {
  static_assert(difference_order == 8);
  for (std::size_t j = 0; j < count; ++j) {
    const double even = (y[j] + y[j + 8]) + 28 * (y[j + 2] + y[j + 6]) + 70 * y[j + 4];
    sums[j] += __builtin_fabs(even - 8 * (y[j + 1] + y[j + 7]) - 56 * (y[j + 3] + y[j + 5])) / 256;
  }
}

double dot(const double* a, const double* b, std::size_t count) {
  Doubles sums[chains] = {};
  std::size_t j = 0;
  for (; j + group <= count; j += group) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < chains; ++i) {
      sums[i] += load<Doubles>(a + j + i * side) * load<Doubles>(b + j + i * side);
    }
  }
  double sum = sum_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; j < count; ++j) sum += a[j] * b[j];
  return sum;
}

void add_multiple(double factor, const double* __restrict source, std::size_t count,
                  double* __restrict target) {
  for (std::size_t j = 0; j < count; ++j) target[j] += factor * source[j];
}

constexpr detail::approx::ApproxLoops table{
    split, apply,       series, misfit, add_differences, sum_between<true>, sum_between<false>,
    dot,   add_multiple};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::approx::ApproxLoops, table)

}  // namespace trigquad::simd
