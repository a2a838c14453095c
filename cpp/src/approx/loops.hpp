// The SIMD loops of the approximation.
#pragma once

#include <cstddef>

#include "base/legendre.hpp"

namespace trigquad::detail::approx {

// The order of the differences that show a narrow line. At steps of 1%, those of a smooth function
// are below rounding.
inline constexpr std::size_t difference_order = 8;

// The integral and the largest value of |y − p|.
struct Misfit {
  double l1, largest;
};

struct ApproxLoops {
  // Copies real (parts = 1) or interleaved complex numbers apart, and finds their moduli, which are
  // 0 where a number is not finite. Returns whether all are finite.
  bool (*split)(const double* numbers, std::size_t parts, std::size_t count, double* real,
                double* imaginary, double* sizes);

  // As PanelMatrix::apply.
  void (*apply)(const PanelMatrix& matrix, const double* in, double* out);

  // values[j] = Σ_k coefficients[k]·P_k(t[j]).
  void (*series)(const double* coefficients, const double* t, std::size_t count, double* values);

  // An upper sum for ∫|y − p| over [lower, upper], from the finite y at the ascending x within.
  Misfit (*misfit)(const double* coefficients, double lower, double upper, const double* x,
                   const double* y, std::size_t count);

  // sums[j] += |the difference of y[j], ..., y[j + difference_order]|/2^difference_order.
  void (*add_differences)(const double* y, std::size_t count, double* sums);

  // Σ_j max(y[j], y[j + 1])·(x[j + 1] − x[j]) and the same with the mean, for j < count − 1.
  double (*upper_sum)(const double* x, const double* y, std::size_t count);
  double (*trapezoid)(const double* x, const double* y, std::size_t count);

  double (*dot)(const double* a, const double* b, std::size_t count);

  // target += factor·source
  void (*add_multiple)(double factor, const double* source, std::size_t count, double* target);
};

}  // namespace trigquad::detail::approx
