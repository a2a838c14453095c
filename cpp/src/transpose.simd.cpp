#include "transpose.hpp"

#include "simd/vector.hpp"

namespace trigquad::simd {
namespace {

// Far enough to cover a miss to memory, on the side whose rows are far apart.
constexpr std::size_t prefetch_rows = 16;

template <class Real>
void transpose_matrix(const Real* source, std::size_t source_pitch, Real* target,
                      std::size_t target_pitch, std::size_t rows, std::size_t columns) {
  using V = Vector<Real>;
  constexpr std::size_t side = lanes<Real>;
  const std::size_t whole_rows = rows / side * side, whole_columns = columns / side * side;
  const auto square = [&](std::size_t row, std::size_t column, const Real* ahead,
                          std::size_t pitch) {
    V block[side];
    for (std::size_t i = 0; i < side; ++i) {
      __builtin_prefetch(ahead + (prefetch_rows + i) * pitch + side - 1);
      block[i] = load<V>(source + (row + i) * source_pitch + column);
    }
    transpose(block);
    for (std::size_t i = 0; i < side; ++i)
      store(target + (column + i) * target_pitch + row, block[i]);
  };
  // The long side is walked once.
  if (rows > columns) {
    for (std::size_t row = 0; row < whole_rows; row += side) {
      for (std::size_t column = 0; column < whole_columns; column += side) {
        square(row, column, source + row * source_pitch + column, source_pitch);
      }
    }
  } else {
    for (std::size_t column = 0; column < whole_columns; column += side) {
      for (std::size_t row = 0; row < whole_rows; row += side) {
        square(row, column, target + column * target_pitch + row, target_pitch);
      }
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
void copy_matrix(const Real* source, std::size_t source_pitch, Real* target,
                 std::size_t target_pitch, std::size_t rows, std::size_t columns) {
  using V = Vector<Real>;
  for (std::size_t row = 0; row < rows; ++row, source += source_pitch, target += target_pitch) {
    const Real* ahead = source_pitch > target_pitch ? source + prefetch_rows * source_pitch
                                                    : target + prefetch_rows * target_pitch;
    std::size_t column = 0;
    for (; column + lanes<Real> <= columns; column += lanes<Real>) {
      __builtin_prefetch(ahead + column);
      store(target + column, load<V>(source + column));
    }
    __builtin_prefetch(ahead + columns - 1);
    for (std::size_t i = 0; i < lanes<Real> && column + i < columns; ++i)
      target[column + i] = source[column + i];
  }
}

template <class Real>
constexpr detail::TransposeLoops<Real> table{transpose_matrix<Real>, copy_matrix<Real>};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::TransposeLoops<float>, table<float>)
TRIGQUAD_EXPORT_LOOPS(detail::TransposeLoops<double>, table<double>)

}  // namespace trigquad::simd
