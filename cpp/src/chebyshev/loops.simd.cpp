// Clenshaw's recurrence and the arccosine, with the points across the SIMD lanes.

#include <numbers>

#include "chebyshev/loops.hpp"
#include "simd/vector.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr std::size_t width = lanes<double>;
// Independent vectors, to hide the latency of a step. Each takes two registers.
constexpr std::size_t chains = level == Level::avx512 ? 8 : 6;
constexpr std::size_t block = chains * width;

struct Position {
  Doubles side;  // the sign of t
  Doubles gap;   // 1 − |t|
};

TRIGQUAD_INLINE Position position(const IntervalMap& map, Doubles x) {
  const Doubles below = x - map.lower, above = map.upper - x, one = splat<Doubles>(1);
  return {below < above ? -one : one, min(below, above) * map.scale};
}

// Calls body(x, y) on whole blocks, of which the last may be a padded copy.
template <class Body>
TRIGQUAD_INLINE void for_each_block(const double* x, std::size_t count, double* y,
                                    const Body& body) {
  double padded[block];
  for (std::size_t j = 0; j < count; j += block) {
    const std::size_t left = count - j;
    const bool whole = left >= block;
    for (std::size_t i = 0; !whole && i < block; ++i) padded[i] = x[j + min(i, left - 1)];
    body(whole ? x + j : padded, whole ? y + j : padded);
    for (std::size_t i = 0; !whole && i < left; ++i) y[j + i] = padded[i];
  }
}

bool within(const double* x, std::size_t count, double lower, double upper) {
  Mask<Doubles> inside = Doubles{} == Doubles{};
  std::size_t j = 0;
  for (; j + width <= count; j += width) {
    const Doubles point = load<Doubles>(x + j);
    inside &= (point >= lower) & (point <= upper);
  }
  for (; j < count; ++j) {
    if (!(x[j] >= lower && x[j] <= upper)) return false;
  }
  return !any(~inside);
}

// b_k = c_k + 2t·b_{k+1} − b_{k+2}. Near t = ±1, its error grows with the degree squared.
void clenshaw(const double* c, std::size_t terms, const IntervalMap& interval, const double* points,
              std::size_t count, double* values) {
  const IntervalMap map = interval;
  for_each_block(points, count, values, [&](const double* x, double* y) {
    Doubles twice_t[chains], odd[chains], even[chains];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      twice_t[i] = (load<Doubles>(x + i * width) - map.middle - map.middle_rest) * (2 * map.scale);
      odd[i] = splat<Doubles>(terms % 2 ? 0 : c[terms - 1]);
      even[i] = Doubles{};
    }
    for (std::size_t k = (terms - 1) & ~std::size_t{1}; k > 0; k -= 2) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < chains; ++i) even[i] = twice_t[i] * odd[i] + (c[k] - even[i]);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < chains; ++i) odd[i] = twice_t[i] * even[i] + (c[k - 1] - odd[i]);
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      store(y + i * width, (0.5 * twice_t[i] * odd[i] - even[i]) + c[0]);
    }
  });
}

// Reinsch's form carries d_k = b_k − b_{k+1}, and its error grows only with the degree for t ≥ 0.
// A negative t is mirrored, which changes the sign of the odd terms.
void reinsch(const double* c, std::size_t terms, const IntervalMap& interval, const double* points,
             std::size_t count, double* values) {
  const IntervalMap map = interval;
  for_each_block(points, count, values, [&](const double* x, double* y) {
    Doubles sides[chains], slope[chains], b[chains], d[chains];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      const auto [side, gap] = position(map, load<Doubles>(x + i * width));
      sides[i] = side;
      slope[i] = -2 * gap;
      b[i] = d[i] = side * (terms % 2 ? 0 : c[terms - 1]);
    }
    for (std::size_t k = (terms - 1) & ~std::size_t{1}; k > 0; k -= 2) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < chains; ++i) b[i] += d[i] = slope[i] * b[i] + (d[i] + c[k]);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < chains; ++i) {
        const Doubles carried = sides[i] * c[k - 1] + d[i];
        b[i] += d[i] = slope[i] * b[i] + carried;
      }
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      store(y + i * width, (0.5 * slope[i] * b[i] + d[i]) + c[0]);
    }
  });
}

// arccos(1 − g) = √(2g)·(1 + g·R(g)). This R interpolates at 20 Chebyshev points of [0, 1].
constexpr int arccos_terms = 20;
constexpr double arccos_series[arccos_terms] = {
    0.08333333333333333,    0.0187500000000007,      0.005580357142764242,
    0.0018988715326564043,  0.0006991298364225018,   0.000271139226335478,
    0.00010907476177399438, 4.532538555075545e-05,   1.7913300761850957e-05,
    1.3127335753503411e-05, -1.2490880964357542e-05, 4.175084526372126e-05,
    -7.686936546803324e-05, 0.00011574211111888036,  -0.0001311519419006095,
    0.00011228362923427757, -6.987455277104053e-05,  3.007104908867514e-05,
    -8.014507546208857e-06, 1.0162981834921837e-06};

void angles(const IntervalMap& interval, const double* points, std::size_t count, double* result) {
  constexpr double pi = std::numbers::pi, pi_rest = 1.2246467991473532e-16;
  const IntervalMap map = interval;
  for_each_block(points, count, result, [&](const double* x, double* y) {
    Doubles gap[chains], sum[chains], root[chains];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      gap[i] = max(position(map, load<Doubles>(x + i * width)).gap, Doubles{});
      sum[i] = splat<Doubles>(arccos_series[arccos_terms - 1]);
      const Doubles square = 2 * gap[i];
      for (std::size_t lane = 0; lane < width; ++lane) root[i][lane] = __builtin_sqrt(square[lane]);
    }
    for (int p = arccos_terms - 2; p >= 0; --p) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < chains; ++i) sum[i] = sum[i] * gap[i] + arccos_series[p];
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      const Doubles angle = root[i] * (gap[i] * sum[i]) + root[i];
      const Doubles point = load<Doubles>(x + i * width);
      store(y + i * width, point - map.lower < map.upper - point ? pi - (angle - pi_rest) : angle);
    }
  });
}

constexpr ChebyshevLoops table{within, clenshaw, reinsch, block, angles};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(ChebyshevLoops, table)

}  // namespace trigquad::simd
