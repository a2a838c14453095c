// Products of small matrices, by patches of the result that stay in registers.

#include "base/simd/vector.hpp"
#include "kernels/dct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

// The side of an image codec's blocks, for which the loop over the depth is unrolled.
constexpr std::size_t usual_depth = 8;

// The last patch of a row or a column overlaps the one before it, so that all are whole.
template <std::size_t height, std::size_t vectors, std::size_t known_depth, class Real>
void by_patches(const Product<Real>& given, const Real* left, const Real* right, Real* result) {
  using V = Vector<Real>;
  constexpr std::size_t side = lanes<Real>;
  const Product<Real> product = given;
  const std::size_t depth = known_depth ? known_depth : product.depth;
  const std::size_t last_vector = max(product.columns, side) - side;
  const Real* upcoming = product.upcoming;
  for (std::size_t column = 0; column < product.columns; column += vectors * side) {
    std::size_t at[vectors];
    for (std::size_t v = 0; v < vectors; ++v) at[v] = min(column + v * side, last_vector);
    for (std::size_t repeat = 0; repeat < product.repeats; ++repeat) {
      for (std::size_t next = 0; next < product.rows; next += height) {
        const std::size_t row = min(next, product.rows - height);
        const Real* a = left + row * product.left_pitch;
        const Real* b = right + repeat * depth * product.right_pitch;
        if (upcoming) {
          for (std::size_t i = 0; i < height * vectors * side; i += 64 / sizeof(Real))
            __builtin_prefetch(upcoming + i);
          upcoming += height * vectors * side;
        }
        V sums[height][vectors] = {};
        for (std::size_t j = 0; j < depth; ++j, ++a, b += product.right_pitch) {
#pragma GCC unroll 8
          for (std::size_t i = 0; i < height; ++i) {
#pragma GCC unroll 8
            for (std::size_t v = 0; v < vectors; ++v) {
              sums[i][v] += a[i * product.left_pitch] * load<V>(b + at[v]);
            }
          }
        }
        Real* target = result + (repeat * product.rows + row) * product.result_pitch;
#pragma GCC unroll 8
        for (std::size_t i = 0; i < height; ++i, target += product.result_pitch) {
#pragma GCC unroll 8
          for (std::size_t v = 0; v < vectors; ++v) {
            store_some(target + at[v], sums[i][v] * product.scale,
                       vectors > 1 ? side : product.columns);
          }
        }
      }
    }
  }
}

template <std::size_t height, std::size_t vectors, class Real>
constexpr auto by_tall_patches(std::size_t depth) {
  return depth == usual_depth ? by_patches<height, vectors, usual_depth, Real>
                              : by_patches<height, vectors, 0, Real>;
}

template <class Real>
void multiply(const Product<Real>& product, const Real* left, const Real* right, Real* result) {
  const auto narrow =
      product.rows >= 8 ? by_tall_patches<8, 1, Real>(product.depth) : by_patches<1, 1, 0, Real>;
  const auto wide =
      product.rows >= 4 ? by_tall_patches<4, 2, Real>(product.depth) : by_patches<1, 5, 0, Real>;
  (product.columns <= lanes<Real> ? narrow : wide)(product, left, right, result);
}

template <class Real>
constexpr DenseLoops<Real> table{multiply<Real>};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(DenseLoops<float>, table<float>)
TRIGQUAD_EXPORT_LOOPS(DenseLoops<double>, table<double>)

}  // namespace trigquad::simd
