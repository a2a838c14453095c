// Between a piece's coefficients and its values, all in the piece's own variable.
#pragma once

#include <vector>

#include "base/view.hpp"
#include "trigquad/series.hpp"

namespace trigquad::detail {

// Of numbers in the shape (batch.outer, length, batch.inner).
inline View<double> signals_of(std::vector<double>& numbers, Batch batch) {
  return View<double>::of(numbers.data(), numbers.size() / batch.count(), batch);
}
inline View<const double> signals_of(const std::vector<double>& numbers, Batch batch) {
  return View<const double>::of(numbers.data(), numbers.size() / batch.count(), batch);
}

// The points of a grid of degree P in the piece's variable, descending.
std::vector<double> nodes_of(const chebyshev::Piece& piece, std::size_t P);

std::vector<double> values_at(const chebyshev::Piece& piece, Batch batch,
                              std::span<const double> variables, int workers = 1);

// The first terms of each signal.
std::vector<double> truncated(const std::vector<double>& coefficients, Batch batch,
                              std::size_t terms);

// The largest Σ k^power·|c_k| of any signal.
double weighted_sum(const std::vector<double>& coefficients, Batch batch, int power);

// Of evaluating the piece, the rounding of a logarithm included.
double rounding_of(const chebyshev::Piece& piece, Batch batch);

// Gives the piece the series through its values on a grid, without the last terms that are mere
// rounding or sum to less than `negligible`. Adds those, and all rounding, to its error.
void set_values(chebyshev::Piece& piece, Batch batch, const std::vector<double>& values,
                double negligible = 0);

// The derivative by the variable, with its error. A power of the distance is taken into account,
// and stays a factor of the result.
chebyshev::Piece slope_with_power(const chebyshev::Piece& piece, Batch batch);

// The same function on a part of the piece.
chebyshev::Piece restricted(const chebyshev::Piece& piece, Batch batch, double lower, double upper);

}  // namespace trigquad::detail
