// A read-only signal with weights on its ends, continued by zeros.
#pragma once

#include <cstddef>

namespace trigquad::detail {

template <class Real>
struct Signal {
  const Real* data;
  std::size_t size;
  Real first = 1;
  Real last = 1;

  // An element times a factor, which comes before the weights. Always inlined, so that SIMD files
  // may call it.
  [[gnu::always_inline]] Real times(Real factor, std::size_t index) const {
    if (index >= size) return 0;
    return data[index] * factor * (index == 0 ? first : 1) * (index + 1 == size ? last : 1);
  }

  [[gnu::always_inline]] Real operator[](std::size_t index) const { return times(1, index); }

  // Whether data[begin, begin + count) may be read as it stands.
  [[gnu::always_inline]] bool is_plain(std::size_t begin, std::size_t count) const {
    return begin < size && begin + count + (last != 1) <= size && (begin > 0 || first == 1);
  }

  // Writes out the first `count` ≥ size elements, times `factor`.
  [[gnu::always_inline]] void copy_to(Real* target, std::size_t count, Real factor = 1) const {
    for (std::size_t j = 0; j < size; ++j) target[j] = data[j] * factor;
    for (std::size_t j = size; j < count; ++j) target[j] = 0;
    if (size == 0) return;
    target[0] *= first;
    target[size - 1] *= last;
  }
};

}  // namespace trigquad::detail
