// The propagation of independent errors σ through a method.
//
// Let s_j be the derivative of C + iS by sample j. All second moments of C and S follow from two
// sums, Σσ²|s|² and Σσ²s², and the second is a transform at twice the frequency. So a method gets
// its variances for about the price of one more transform. They are differences of those sums,
// though; where too few digits are left, they are found again term by term.
#pragma once

#include <array>
#include <functional>

#include "approx/table/grid.hpp"
#include "transform/fourier/table/waves.hpp"

namespace trigquad::detail::table {

class Method;
class LinearMethod;

// The variances of C and of S, and with both parities their covariance. What the waves lack has no
// rows.
struct Moments {
  Moments(const Waves& waves, std::size_t rows);

  std::array<Matrix*, 3> parts() { return {&cosine, &sine, &mixed}; }
  std::array<const Matrix*, 3> parts() const { return {&cosine, &sine, &mixed}; }
  void add(const Moments& other);
  // Puts those for some frequencies in their columns.
  void set(const Subset& some, const Moments& own);
  // To a row, from a column on: weight times the products of a row of `a` and one of `b`.
  void add_products(std::size_t row, std::size_t first, double weight, const Sums& a,
                    std::size_t row_of_a, const Sums& b, std::size_t row_of_b);

  Matrix cosine, sine, mixed;
};

// Moments, and the scale to which their rounding errors are in proportion.
struct Spread {
  Spread(const Waves& waves, std::size_t rows);

  // Each column, by its own factor.
  void scale_by(std::span<const double> factors);
  // From ½Σσ²|s|², and from the real and the imaginary part of ½Σσ²s².
  void add(std::size_t row, std::size_t column, double mean, double real, double imaginary) {
    if (!moments.cosine.empty()) moments.cosine[row][column] += mean + real;
    if (!moments.sine.empty()) moments.sine[row][column] += mean - real;
    if (!moments.mixed.empty()) moments.mixed[row][column] += imaginary;
  }

  Moments moments;
  Matrix scale;
};

Moments moments_of(const LinearMethod& method, const Waves& waves, View<const double> variances);

// From all the sensitivities, a few frequencies at a time.
using Sensitivities = std::function<Sums(const Waves&)>;
Moments moments_by_table(const Sensitivities& of, const Waves& waves, View<const double> variances);
Moments moments_by_table(const LinearMethod& method, const Waves& waves,
                         View<const double> variances);

// For the plain sum of the samples.
using PlainSums = Sums (*)(const Grid&, const Waves&, View<const double>);
Spread spread_of_sums(PlainSums sums, const Grid& grid, const Waves& waves,
                      View<const double> variances);

// What `compute` would give, were every x greater by `shift`.
Moments shifted_moments(const Waves& waves, DoubleDouble shift,
                        const std::function<Moments(const Waves&)>& compute);

// Twice the frequencies.
Buffer<double> doubled(const Waves& waves);

// Sensitivities that are held at a time.
inline constexpr std::size_t max_table_size = 1 << 21;

}  // namespace trigquad::detail::table
