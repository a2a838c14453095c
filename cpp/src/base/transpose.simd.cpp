#include "base/transpose.hpp"

#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

// The processor does not foresee rows that lie far apart.
template <class Real>
TRIGQUAD_INLINE void prefetch_ahead(const Real* matrix, std::size_t pitch, std::size_t row,
                                    std::size_t rows, std::size_t columns) {
  constexpr std::size_t distance = 8, near_bytes = 512;
  if (pitch * sizeof(Real) <= near_bytes || row + distance >= rows) return;
  prefetch(matrix + (row + distance) * pitch, columns);
}

template <class Real>
void transpose_matrix(const Real* source, std::size_t source_pitch, Real* target,
                      std::size_t target_pitch, std::size_t rows, std::size_t columns) {
  using V = Vector<Real>;
  constexpr std::size_t side = lanes<Real>;
  const std::size_t whole_rows = rows / side * side, whole_columns = columns / side * side;
  const auto square = [&](std::size_t row, std::size_t column) {
    V block[side];
    for (std::size_t i = 0; i < side; ++i)
      block[i] = load<V>(source + (row + i) * source_pitch + column);
    transpose(block);
    for (std::size_t i = 0; i < side; ++i)
      store(target + (column + i) * target_pitch + row, block[i]);
  };
  // The long side is walked once.
  if (rows > columns) {
    for (std::size_t row = 0; row < whole_rows; row += side) {
      for (std::size_t i = 0; i < side; ++i)
        prefetch_ahead(source, source_pitch, row + i, rows, columns);
      for (std::size_t column = 0; column < whole_columns; column += side) square(row, column);
    }
  } else {
    for (std::size_t column = 0; column < whole_columns; column += side) {
      for (std::size_t i = 0; i < side; ++i)
        prefetch_ahead(target, target_pitch, column + i, columns, rows);
      for (std::size_t row = 0; row < whole_rows; row += side) square(row, column);
    }
  }
  const auto rim = [&](std::size_t first_row, std::size_t end_row, std::size_t first_column) {
    for (std::size_t column = first_column; column < columns; ++column) {
      for (std::size_t row = first_row; row < end_row; ++row) {
        target[column * target_pitch + row] = source[row * source_pitch + column];
      }
    }
  };
  rim(0, whole_rows, whole_columns);
  if (whole_rows < rows) rim(whole_rows, rows, 0);
}

template <class Real>
constexpr detail::TransposeLoops<Real> table{transpose_matrix<Real>};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::TransposeLoops<float>, table<float>)
TRIGQUAD_EXPORT_LOOPS(detail::TransposeLoops<double>, table<double>)

}  // namespace trigquad::simd
