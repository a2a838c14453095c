// Angle reduction, sine and cosine across SIMD lanes. For *.simd.cpp only.
#pragma once

#include "base/angles/scale.hpp"
#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

struct Reduced {
  Doubles whole;  // an integer
  Doubles rest;   // within [−½, ½], but for 2^-52 of the product
};

// a·b − c, where the product is not rounded.
TRIGQUAD_INLINE Doubles product_minus(Doubles a, double b, Doubles c) {
#if defined(__x86_64__) && !defined(__FMA__)
  // Dekker's product. Rounded to 26 bits and the rest, the parts multiply exactly.
  const auto head = [](Doubles x) {
    using Bits = Vector<std::uint64_t>;
    return Doubles((Bits(x) + (1 << 26)) >> 27 << 27);
  };
  const Doubles a1 = head(a), a2 = a - a1, b1 = head(splat<Doubles>(b)), b2 = b - b1;
  const Doubles product = a * b;
  return (product - c) + (((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2);
#else
  Doubles result;
  for (int i = 0; i < lanes<double>; ++i) result[i] = __builtin_fma(a[i], b, -c[i]);
  return result;
#endif
}

// x·factor − shift = whole + rest, to 2^-103 of the product, which is below 2^50.
TRIGQUAD_INLINE Reduced reduce(Doubles x, detail::SplitFactor factor, double shift = 0) {
  const Doubles whole = nearest(x * factor.head - shift);
  return {whole,
          product_minus(x, factor.head, shift == 0 ? whole : whole + shift) + x * factor.tail};
}

// The Taylor coefficients of exp(iπx/2), without their factors i.
struct QuarterTurnSeries {
  static constexpr int terms = 18;
  double coefficient[terms];

  consteval QuarterTurnSeries() : coefficient{} {
    detail::DoubleDouble term = 1;
    for (int k = 0; k < terms; ++k) {
      coefficient[k] = double(k & 2 ? -term : term);
      term *= detail::precise_pi / 2 / (k + 1);
    }
  }
};

// exp(iπ/2 · x·quarter_turns).
TRIGQUAD_INLINE Complex<Doubles> phase(Doubles x, detail::SplitFactor quarter_turns) {
  static constexpr QuarterTurnSeries series;
  const auto [whole, rest] = reduce(x, quarter_turns);
  const Doubles square = rest * rest;
  Doubles cosine{}, sine{};
#pragma GCC unroll 16
  for (int k = series.terms - 2; k >= 0; k -= 2) {
    cosine = cosine * square + series.coefficient[k];
    sine = sine * square + series.coefficient[k + 1];
  }
  sine *= rest;
  using Bits = Vector<std::uint64_t>;
  const Bits quadrant = Bits(whole + 0x1.8p52);
  const Bits swap = (Bits(cosine) ^ Bits(sine)) & -(quadrant & 1);
  return {Doubles(Bits(cosine) ^ swap ^ ((quadrant + 1) >> 1 << 63)),
          Doubles(Bits(sine) ^ swap ^ (quadrant >> 1 << 63))};
}

}  // namespace
}  // namespace trigquad::simd
