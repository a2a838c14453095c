// Angle reduction, sine and cosine across SIMD lanes. For *.simd.cpp only.
#pragma once

#include <numbers>

#include "base/angles/scale.hpp"
#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

struct Reduced {
  Doubles whole;  // an integer
  Doubles rest;   // within [−½, ½]
};

// x·factor − shift = whole + rest, to 2^-79 of the product, which is below 2^50. The leading
// products are exact, so it does not matter which of them the compiler fuses.
TRIGQUAD_INLINE Reduced reduce(Doubles x, detail::SplitFactor factor, double shift = 0) {
  const Doubles head = Doubles(Mask<Doubles>(x) & -(std::int64_t{1} << 27));
  const Doubles leading = head * factor.head;
  const Doubles trailing = (x - head) * factor.head + x * factor.tail;
  const Doubles whole = nearest(leading + trailing - shift);
  return {whole, (leading - (whole + shift)) + trailing};
}

// The Taylor coefficients of exp(iπx/2), without their factors i.
struct QuarterTurnSeries {
  static constexpr int terms = 18;
  double coefficient[terms];

  constexpr QuarterTurnSeries() : coefficient{} {
    long double term = 1;
    for (int k = 0; k < terms; ++k) {
      coefficient[k] = double(k & 2 ? -term : term);
      term *= std::numbers::pi_v<long double> / 2 / (k + 1);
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
