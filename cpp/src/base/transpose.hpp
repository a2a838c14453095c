#pragma once

#include <cstddef>

namespace trigquad::detail {

template <class Real>
struct TransposeLoops {
  // The source has rows × columns. A pitch is the distance between two rows.
  void (*transpose)(const Real* source, std::size_t source_pitch, Real* target,
                    std::size_t target_pitch, std::size_t rows, std::size_t columns);
};

}  // namespace trigquad::detail
