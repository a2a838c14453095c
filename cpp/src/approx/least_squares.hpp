// Linear least squares by Householder's reflections (Golub and Van Loan, section 5.3).
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace trigquad::detail::approx {

class LeastSquares {
 public:
  // `columns` holds one column of `rows` numbers after another. A column that the earlier ones
  // explain to rounding is left out, and gets the coefficient 0.
  LeastSquares(std::vector<double> columns, std::size_t rows);

  std::size_t unknowns() const { return scales_.size(); }

  std::vector<double> solve(std::vector<double> right_side) const;

  // The weights w with w·right_side = y·solve(right_side), for any right side.
  std::vector<double> solve_transposed(std::span<const double> y) const;

 private:
  double* column(std::size_t index) { return &matrix_[index * rows_]; }
  const double* column(std::size_t index) const { return &matrix_[index * rows_]; }
  void reflect(std::size_t step, double* target) const;

  std::vector<double> matrix_;  // R above the diagonal, and the reflections from there down
  std::size_t rows_;
  std::vector<std::size_t> kept_;
  std::vector<double> scales_, diagonal_;
};

}  // namespace trigquad::detail::approx
