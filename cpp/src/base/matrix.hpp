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

 private:
  Buffer<double> data_;
  std::size_t rows_ = 0, columns_ = 0;
};

// Kahan's summation: sums += terms, and `excess` keeps what rounding has added to them.
inline void add_compensated(const double* terms, std::size_t count, double* sums, double* excess) {
  for (std::size_t j = 0; j < count; ++j) {
    const double term = terms[j] - excess[j], sum = sums[j] + term;
    excess[j] = (sum - sums[j]) - term;
    sums[j] = sum;
  }
}

}  // namespace trigquad::detail
