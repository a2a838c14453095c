// The DFT of four points, in each lane. For *.simd.cpp only.
#pragma once

#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

// a − ib and a + ib.
template <class C>
TRIGQUAD_INLINE void cross(C a, C b, C& minus, C& plus) {
  minus = {a.re + b.im, a.im - b.re};
  plus = {a.re - b.im, a.im + b.re};
}

template <class C>
TRIGQUAD_INLINE void four_point(C a, C b, C c, C d, C* y, std::size_t stride) {
  const C even_sum = a + c, even_difference = a - c, odd_sum = b + d, odd_difference = b - d;
  y[0] = even_sum + odd_sum;
  y[2 * stride] = even_sum - odd_sum;
  cross(even_difference, odd_difference, y[stride], y[3 * stride]);
}

}  // namespace
}  // namespace trigquad::simd
