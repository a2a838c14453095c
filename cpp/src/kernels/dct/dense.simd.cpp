// A short transform as a matrix product.

#include "base/simd/vector.hpp"
#include "kernels/dct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

template <class Real>
struct Dense {
  using V = Vector<Real>;
  static constexpr std::size_t side = lanes<Real>;

  static void multiply(const Real* matrix, std::size_t size, std::size_t pitch, Signal<Real> input,
                       Real scale, Real* output) {
    // Output k depends on the sums of mirrored inputs if k is even, and on their differences if
    // odd.
    const std::size_t half = (size + 1) / 2;
    V folded[(max_dense_size + 1) / 2];
    V alternating{};
    for (std::size_t i = 0; i < side; ++i) alternating[i] = i % 2 ? -1 : 1;
    const bool plain = input.is_plain(0, size);
    for (std::size_t j = 0; j < half; ++j) {
      const Real low = plain ? input.data[j] : input[j];
      const Real high = plain ? input.data[size - 1 - j] : input[size - 1 - j];
      folded[j] = low + alternating * high;
    }
    if (size % 2) folded[half - 1] = splat<V>(input[half - 1]);
    for (std::size_t k = 0; k < size; k += side) {
      V even{}, odd{};
      const Real* column = matrix + k;
      std::size_t j = 0;
      for (; j + 1 < half; j += 2, column += 2 * pitch) {
        even += load<V>(column) * folded[j];
        odd += load<V>(column + pitch) * folded[j + 1];
      }
      if (j < half) even += load<V>(column) * folded[j];
      store_some(output + k, (even + odd) * scale, size - k);
    }
  }

  static constexpr DenseLoops<Real> table{multiply};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(DenseLoops<float>, Dense<float>::table)
TRIGQUAD_EXPORT_LOOPS(DenseLoops<double>, Dense<double>::table)

}  // namespace trigquad::simd
