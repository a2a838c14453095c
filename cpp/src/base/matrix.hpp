// Work space for several signals, one a row.
#pragma once

#include <algorithm>
#include <cstddef>

#include "base/memory.hpp"
#include "base/view.hpp"

namespace trigquad::detail {

class Matrix {
 public:
  enum Start { zeros, unset };

  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns, Start start = zeros)
      : data_(rows * columns), rows_(rows), columns_(columns) {
    if (start == zeros) std::ranges::fill(span(), 0.0);
  }

  View<double> view() { return View<double>::of(data_.data(), columns_, {rows_, 1}); }
  View<const double> view() const {
    return View<const double>::of(data_.data(), columns_, {rows_, 1});
  }
  std::span<double> span() { return data_.span(); }
  std::span<const double> span() const { return data_.span(); }

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  bool empty() const { return rows_ == 0 || columns_ == 0; }
  double* operator[](std::size_t row) { return data_.data() + row * columns_; }
  const double* operator[](std::size_t row) const { return data_.data() + row * columns_; }

 private:
  Buffer<double> data_;
  std::size_t rows_ = 0, columns_ = 0;
};

// Between views of one shape, whatever their layouts.
inline void copy(View<const double> source, View<double> target) {
  for (std::size_t signal = 0; signal < target.signals && target.length > 0; ++signal) {
    const double* from = source[signal];
    double* to = target[signal];
    if (source.inner == 1 && target.inner == 1) {
      std::copy_n(from, target.length, to);
      continue;
    }
    for (std::size_t j = 0; j < target.length; ++j) to[j * target.inner] = from[j * source.inner];
  }
}

// Throws, before it allocates, if memory cannot hold the matrix.
inline Matrix reserved_matrix(std::size_t rows, std::size_t columns, const char* purpose,
                              Matrix::Start start = Matrix::zeros) {
  require_memory(8.0 * double(rows) * double(columns), purpose);
  return {rows, columns, start};
}

// Kahan's summation: sums += terms, and `excess` keeps what rounding has added to them.
inline void add_compensated(const double* terms, std::size_t count, double* sums, double* excess) {
  for (std::size_t j = 0; j < count; ++j) {
    const double term = terms[j] - excess[j], sum = sums[j] + term;
    excess[j] = (sum - sums[j]) - term;
    sums[j] = sum;
  }
}

}  // namespace trigquad::detail
