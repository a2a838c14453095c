// The pieces of a series, laid out for evaluation.
#pragma once

#include <span>
#include <vector>

#include "base/double_double.hpp"
#include "kernels/chebyshev/loops.hpp"
#include "trigquad/series.hpp"

namespace trigquad::detail {

class PieceTable {
 public:
  // Throws unless the pieces make a series.
  PieceTable(std::vector<chebyshev::Piece> pieces, Batch batch);

  const std::vector<chebyshev::Piece>& pieces() const { return pieces_; }
  Batch batch() const { return batch_; }
  std::size_t terms(std::size_t piece) const { return entries_[piece].terms; }
  // The coefficients of one signal on a piece.
  std::span<const double> row(std::size_t piece, std::size_t signal) const {
    return {&rows_[entries_[piece].first + signal * terms(piece)], terms(piece)};
  }

  std::size_t piece_of(double x) const;
  // Of the first signal, at a point of the interval.
  double at(double x) const;
  // At any points that are no NaN.
  void evaluate(std::span<const double> x, std::span<double> values, int workers) const;

 private:
  struct Entry {
    IntervalMap map;
    std::size_t terms, first;
    bool is_plain;  // see suits_plain_recurrence
  };

  double series_at(std::size_t piece, double x) const;
  void locate(std::span<const double> x, unsigned* pieces) const;
  void evaluate_piece(std::size_t piece, std::size_t signal, std::span<const double> variables,
                      double* values) const;
  void evaluate_chunk(std::span<const double> x, double* values, std::size_t row_length) const;

  std::vector<chebyshev::Piece> pieces_;
  Batch batch_;
  std::vector<Entry> entries_;
  std::vector<double> rows_;
  // The pieces' lower ends, padded to a power of two with NaN, which no point reaches.
  std::vector<double> starts_;
};

// A value times a power, which may be infinite where the value is 0.
inline double scaled(double value, double factor) { return value == 0 ? 0 : value * factor; }

// The rounding that evaluation shows in practice, for a series with Σ|c_k| = size and
// max|dp/dθ| = steepness. tests/chebyshev/test_evaluation.py holds every method to it.
inline double evaluation_estimate(double size, double steepness) {
  return unit_roundoff * 9 * size + unit_roundoff * 5 * steepness;
}

}  // namespace trigquad::detail
