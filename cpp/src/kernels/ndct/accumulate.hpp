// Sums that the NDCT's loops share. For *.simd.cpp only.
#pragma once

#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

// Kahan's step: the true sum is sum − excess.
template <class V>
TRIGQUAD_INLINE void add_compensated(V& sum, V& excess, V term) {
  const V corrected = term - excess, next = sum + corrected;
  excess = (next - sum) - corrected;
  sum = next;
}

template <bool compensated, class V>
TRIGQUAD_INLINE void add_to_table(double* table, double* excess, std::ptrdiff_t index, V term) {
  V sum = load<V>(table + index);
  if constexpr (compensated) {
    V lost = load<V>(excess + index);
    add_compensated(sum, lost, term);
    store(excess + index, lost);
  } else {
    sum += term;
  }
  store(table + index, sum);
}

// In nodes: enough to keep the processor's miss buffers full (benchmarks/test_ndct.py).
constexpr std::size_t prefetch_distance = 16;

// Calls body.template operator()<value>(), for a value from first to last in steps of `step`.
template <int first, int last, int step, class Body>
TRIGQUAD_INLINE void with_constant(int value, const Body& body) {
  if constexpr (first < last) {
    if (value > first) return with_constant<first + step, last, step>(value, body);
  }
  body.template operator()<first>();
}

}  // namespace
}  // namespace trigquad::simd
