#include "kernels/type3/loops.hpp"

#include "base/angles/reduce.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr std::size_t step = lanes<double>;

double dot(const double* a, const double* b, std::size_t count) {
  Doubles sums[4] = {};
  std::size_t j = 0;
  for (; j + 4 * step <= count; j += 4 * step) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) {
      sums[i] += load<Doubles>(a + j + i * step) * load<Doubles>(b + j + i * step);
    }
  }
  for (; j < count; j += step) {
    sums[0] += load_some<Doubles>(a + j, count - j) * load_some<Doubles>(b + j, count - j);
  }
  return sum_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

void add_multiple(double factor, const double* __restrict source, std::size_t count,
                  double* __restrict target) {
  for (std::size_t j = 0; j < count; ++j) target[j] += factor * source[j];
}

void locate(const double* points, std::size_t count, double density, Locations where) {
  using Cells = Vector<std::int32_t, lanes<double>>;
  for (std::size_t j = 0; j < count; j += step) {
    const auto [whole, rest] = reduce(load_some<Doubles>(points + j, count - j), {density, 0}, 0.5);
    store_some(where.cell + j, __builtin_convertvector(whole, Cells), count - j);
    store_some(where.offset + j, rest, count - j);
  }
}

void gains(const Window& window, const double* frequencies, std::size_t count, double to_band,
           double* result) {
  constexpr std::size_t chains = 4;  // independent, to hide the latency of Horner's rule
  for (std::size_t j = 0; j < count; j += chains * step) {
    Doubles square[chains] = {}, gain[chains] = {};
    for (std::size_t i = 0, k = j; i < chains && k < count; ++i, k += step) {
      const Doubles fraction = load_some<Doubles>(frequencies + k, count - k) * to_band;
      square[i] = fraction * fraction;
    }
    for (int p = window.gain_terms - 1; p >= 0; --p) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < chains; ++i) gain[i] = gain[i] * square[i] + window.gain[p];
    }
    for (std::size_t i = 0, k = j; i < chains && k < count; ++i, k += step) {
      store_some(result + k, gain[i], count - k);
    }
  }
}

constexpr Type3Loops table{dot, add_multiple, locate, gains};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(Type3Loops, table)

}  // namespace trigquad::simd
