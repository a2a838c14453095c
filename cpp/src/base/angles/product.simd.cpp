#include "base/angles/product.hpp"
#include "base/angles/reduce.hpp"

namespace trigquad::simd {
namespace {

using detail::Phasors;
using detail::SplitFactor;

TRIGQUAD_INLINE double first_26_bits(double x) {
  return __builtin_bit_cast(double, __builtin_bit_cast(std::uint64_t, x) >> 27 << 27);
}

void store_phases(const double* values, std::size_t count, SplitFactor factor, Phasors result) {
  for (std::size_t j = 0; j < count; j += lanes<double>) {
    const auto [cosine, sine] = phase(load_some<Doubles>(values + j, count - j), factor);
    store_some(result.cosines + j, cosine, count - j);
    store_some(result.sines + j, sine, count - j);
  }
}

void short_phases(const double* values, std::size_t count, double x, SplitFactor factor,
                  Phasors result) {
  const double x_head = first_26_bits(x), leading = x_head * factor.head;
  const double head = first_26_bits(leading);
  const double tail = (leading - head) + ((x - x_head) * factor.head + x * factor.tail);
  store_phases(values, count, {head, tail}, result);
}

void long_phases(const double* values, std::size_t count, double high, double low, Phasors result) {
  for (std::size_t j = 0; j < count; ++j) {
    const double whole = __builtin_fma(values[j], high, 0x1.8p52) - 0x1.8p52;
    result.sines[j] = __builtin_fma(values[j], high, -whole) + values[j] * low;
  }
  store_phases(result.sines, count, {4, 0}, result);
}

void rotate(Phasors target, Phasors factors, std::size_t count) {
  for (std::size_t j = 0; j < count; ++j) {
    const double cosine = target.cosines[j], sine = target.sines[j];
    target.cosines[j] = cosine * factors.cosines[j] - sine * factors.sines[j];
    target.sines[j] = sine * factors.cosines[j] + cosine * factors.sines[j];
  }
}

constexpr detail::ProductLoops table{short_phases, long_phases, rotate};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::ProductLoops, table)

}  // namespace trigquad::simd
