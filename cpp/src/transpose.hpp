#pragma once

#include <cstddef>

namespace trigquad::detail {

template <class Real>
struct TransposeLoops {
  // Copies a rows × columns matrix. A pitch is the distance between two rows.
  using Copy = void (*)(const Real* source, std::size_t source_pitch, Real* target,
                        std::size_t target_pitch, std::size_t rows, std::size_t columns);

  Copy transpose;
  Copy copy;
};

}  // namespace trigquad::detail
