// A product of small matrices, by patches of the result that stay in registers.

#include "base/simd/vector.hpp"
#include "kernels/dct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

// The last patch of a row or a column overlaps the one before it, so that all are whole.
template <std::size_t height, std::size_t vectors, class Real>
void by_patches(const Product<Real> product, const Real* left, const Real* right, Real* result) {
  using V = Vector<Real>;
  constexpr std::size_t side = lanes<Real>;
  const std::size_t last_vector = max(product.columns, side) - side;
  for (std::size_t next = 0; next < product.rows; next += height) {
    const std::size_t row = min(next, product.rows - height);
    for (std::size_t column = 0; column < product.columns; column += vectors * side) {
      std::size_t at[vectors];
      for (std::size_t v = 0; v < vectors; ++v) at[v] = min(column + v * side, last_vector);
      V sums[height][vectors] = {};
      const Real *a = left + row * product.left_pitch, *b = right;
      for (std::size_t j = product.depth; j > 0; --j) {
#pragma GCC unroll 8
        for (std::size_t i = 0; i < height; ++i) {
#pragma GCC unroll 8
          for (std::size_t v = 0; v < vectors; ++v) {
            sums[i][v] += a[i * product.left_pitch] * load<V>(b + at[v]);
          }
        }
        a += product.left_step;
        b += product.right_pitch;
      }
#pragma GCC unroll 8
      for (std::size_t i = 0; i < height; ++i) {
        Real* target = result + (row + i) * product.result_pitch;
#pragma GCC unroll 8
        for (std::size_t v = 0; v < vectors; ++v) {
          store_some(target + at[v], sums[i][v] * product.scale,
                     vectors > 1 ? side : product.columns);
        }
      }
    }
  }
}

template <class Real>
void multiply(const Product<Real>& product, const Real* left, const Real* right, Real* result) {
  if (product.columns <= lanes<Real>) {
    return (product.rows >= 8 ? by_patches<8, 1, Real> : by_patches<1, 1, Real>)(product, left,
                                                                                 right, result);
  }
  (product.rows >= 4 ? by_patches<4, 2, Real> : by_patches<1, 5, Real>)(product, left, right,
                                                                        result);
}

template <class Real>
constexpr DenseLoops<Real> table{multiply<Real>};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(DenseLoops<float>, table<float>)
TRIGQUAD_EXPORT_LOOPS(DenseLoops<double>, table<double>)

}  // namespace trigquad::simd
