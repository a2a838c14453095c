// The shortest transforms as a matrix product, which has no set-up and no passes.
#pragma once

#include "base/memory.hpp"
#include "kernels/dct/form.hpp"

namespace trigquad::detail {

// The largest size that is taken.
inline constexpr std::size_t max_dense_size = 129;

// Row j holds what input j adds to each output, times the headroom. Rows are padded to whole
// vectors.
template <class Real>
struct DenseMatrix {
  std::size_t size, pitch;
  Buffer<Real> entries;

  explicit DenseMatrix(const Form& form);

  std::size_t bytes() const { return entries.bytes(); }
};

}  // namespace trigquad::detail
