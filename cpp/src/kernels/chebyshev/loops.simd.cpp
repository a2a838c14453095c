// Clenshaw's recurrence, the arccosine and piecewise polynomials, with the points across the lanes.

#include "kernels/chebyshev/loops.hpp"

#include <numbers>

#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr std::size_t width = lanes<double>;
// Independent vectors, to hide the latency of a step. Each takes two registers.
constexpr std::size_t chains = level == Level::avx512 ? 8 : 6;
constexpr std::size_t block = chains * width;

struct Position {
  Mask<Doubles> is_lower;  // t < 0
  Doubles distance;        // from the nearer end
  Doubles t;
};

// Reads points, and remembers whether all were inside. A pass of its own would wait for memory.
struct Reader {
  const IntervalMap map;
  Mask<Doubles> inside = Doubles{} == Doubles{};

  TRIGQUAD_INLINE Position operator()(const double* points) {
    const Doubles x = load<Doubles>(points), below = x - map.lower, above = map.upper - x;
    const Doubles distance = min(below, above);
    inside &= distance >= 0;
    return {below < above, distance, (x - map.middle - map.middle_rest) * map.scale};
  }
};

// Calls body(read, x, y) on whole blocks of `size` points, of which the last may be a padded copy.
template <std::size_t size, class Body>
TRIGQUAD_INLINE bool for_each_block(const IntervalMap& map, const double* x, std::size_t count,
                                    double* y, const Body& body) {
  Reader read{map};
  double padded[size];
  for (std::size_t j = 0; j < count; j += size) {
    const std::size_t left = count - j;
    const bool whole = left >= size;
    for (std::size_t i = 0; !whole && i < size; ++i) padded[i] = x[j + min(i, left - 1)];
    body(read, whole ? x + j : padded, whole ? y + j : padded);
    for (std::size_t i = 0; !whole && i < left; ++i) y[j + i] = padded[i];
  }
  return !any(~read.inside);
}

TRIGQUAD_INLINE Doubles sqrt(Doubles x) {
  Doubles root;
  for (std::size_t lane = 0; lane < width; ++lane) root[lane] = __builtin_sqrt(x[lane]);
  return root;
}

// b_k = c_k + 2t·b_{k+1} − b_{k+2}. Near t = ±1, its error grows with the degree squared.
bool clenshaw(const double* c, std::size_t terms, const IntervalMap& map, const double* points,
              std::size_t count, double* values) {
  const auto body = [=](Reader& read, const double* x, double* y) {
    Doubles twice_t[chains], odd[chains], even[chains];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      twice_t[i] = 2 * read(x + i * width).t;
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
  };
  return for_each_block<block>(map, points, count, values, body);
}

// Reinsch's form carries d_k = b_k − b_{k+1}, and its error grows only with the degree for t ≥ 0.
// A negative t is mirrored, which changes the sign of the odd terms.
bool reinsch(const double* c, std::size_t terms, const IntervalMap& map, const double* points,
             std::size_t count, double* values) {
  const auto body = [=](Reader& read, const double* x, double* y) {
    Doubles side[chains], slope[chains], b[chains], d[chains];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      const Position at = read(x + i * width);
      side[i] = at.is_lower ? splat<Doubles>(-1) : splat<Doubles>(1);
      slope[i] = at.distance * (-2 * read.map.scale);
      b[i] = d[i] = side[i] * (terms % 2 ? 0 : c[terms - 1]);
    }
    for (std::size_t k = (terms - 1) & ~std::size_t{1}; k > 0; k -= 2) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < chains; ++i) b[i] += d[i] = slope[i] * b[i] + (d[i] + c[k]);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < chains; ++i) {
        const Doubles carried = side[i] * c[k - 1] + d[i];
        b[i] += d[i] = slope[i] * b[i] + carried;
      }
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      store(y + i * width, (0.5 * slope[i] * b[i] + d[i]) + c[0]);
    }
  };
  return for_each_block<block>(map, points, count, values, body);
}

double clenshaw_at(const double* c, std::size_t terms, const IntervalMap& map, double x) {
  const double twice_t = 2 * ((x - map.middle - map.middle_rest) * map.scale);
  double odd = terms % 2 ? 0 : c[terms - 1], even = 0;
  for (std::size_t k = (terms - 1) & ~std::size_t{1}; k > 0; k -= 2) {
    even = twice_t * odd + (c[k] - even);
    odd = twice_t * even + (c[k - 1] - odd);
  }
  return (0.5 * twice_t * odd - even) + c[0];
}

double reinsch_at(const double* c, std::size_t terms, const IntervalMap& map, double x) {
  const double below = x - map.lower, above = map.upper - x;
  const double sign = below < above ? -1 : 1, slope = min(below, above) * (-2 * map.scale);
  double d = sign * (terms % 2 ? 0 : c[terms - 1]), b = d;
  for (std::size_t k = (terms - 1) & ~std::size_t{1}; k > 0; k -= 2) {
    b += d = slope * b + (d + c[k]);
    const double carried = sign * c[k - 1] + d;
    b += d = slope * b + carried;
  }
  return (0.5 * slope * b + d) + c[0];
}

// arcsin r = r·(1 + z·R(z)) for z = r². This R interpolates at 13 Chebyshev points of [0, ¼].
constexpr int arcsin_terms = 13;
constexpr double arcsin_series[arcsin_terms] = {
    0.16666666666666669, 0.07499999999998433,  0.04464285714635543,  0.030381944138531247,
    0.02237217294214989, 0.017352392720869973, 0.013971212973552933, 0.011479177415184906,
    0.01032281435018578, 0.005457506718640358, 0.01740087944269402,  -0.014851887071247204,
    0.028757851367421566};

// arccos t is π/2 − arcsin t in the middle, and 2·arcsin √(gap/2), or π less that, near the ends.
bool angles(const IntervalMap& map, const double* points, std::size_t count, double* result) {
  constexpr double right_angle = std::numbers::pi / 2, right_angle_rest = 6.123233995736766e-17;
  const auto body = [](Reader& read, const double* x, double* y) {
    Doubles z[chains], sum[chains], lead[chains], quarters[chains];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      const auto [is_lower, distance, t] = read(x + i * width);
      const Doubles gap = max(Doubles{}, distance * read.map.scale), root = sqrt(2 * gap);
      const auto in_middle = gap > 0.5;
      z[i] = in_middle ? t * t : gap / 2;
      lead[i] = in_middle ? -t : is_lower ? -root : root;
      quarters[i] = in_middle ? splat<Doubles>(1) : is_lower ? splat<Doubles>(2) : Doubles{};
      sum[i] = splat<Doubles>(arcsin_series[arcsin_terms - 1]);
    }
    for (int p = arcsin_terms - 2; p >= 0; --p) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < chains; ++i) sum[i] = sum[i] * z[i] + arcsin_series[p];
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains; ++i) {
      const Doubles small = lead[i] * (z[i] * sum[i]) + quarters[i] * right_angle_rest;
      store(y + i * width, quarters[i] * right_angle + (lead[i] + small));
    }
  };
  return for_each_block<block>(map, points, count, result, body);
}

// A row is read as vectors, which are summed by Horner's rule in v^side. So only one vector a point
// has to be transposed.
constexpr std::size_t side = width < 4 ? width : 4;

TRIGQUAD_INLINE void sum_rows(const double* rows, const std::int32_t* start, const double* v,
                              const double* power, double* y) {
  using Row = Vector<double, side>;
  Row sums[side];
#pragma GCC unroll 4
  for (std::size_t i = 0; i < side; ++i) {
    const double* row = rows + start[i];
    sums[i] = load<Row>(row + piece_terms - side);
#pragma GCC unroll 8
    for (std::size_t p = piece_terms - side; p > 0; p -= side) {
      sums[i] = sums[i] * power[i] + load<Row>(row + p - side);
    }
  }
  transpose(sums);
#pragma GCC unroll 4
  for (std::size_t i = side - 1; i > 0; --i) sums[i - 1] += sums[i] * load<Row>(v);
  store(y, sums[0]);
}

bool pieces(Pieces table, const IntervalMap& map, const double* points, std::size_t count,
            double* values) {
  using Indices = Vector<std::int32_t, width>;
  constexpr std::size_t run = 64;
  const double K = double(table.count), to_square = map.scale * (K * K);
  const auto body = [=](Reader& read, const double* x, double* y) {
    std::int32_t start[run];
    double v[run], power[run];
    for (std::size_t j = 0; j < run; j += width) {
      const Position at = read(x + j);
      const Doubles root = sqrt(at.distance * to_square);
      const Doubles whole =
          nearest(min(max(splat<Doubles>(0.5), root), splat<Doubles>(K - 0.5)) - 0.5);
      const Doubles offset = at.distance * to_square - (whole * whole + (whole + 0.5));
      const Doubles row = whole + (at.is_lower ? splat<Doubles>(K) : Doubles{});
      store(start + j, __builtin_convertvector(row * double(piece_terms), Indices));
      store(v + j, offset);
      const Doubles square = offset * offset;
      store(power + j, side == 2 ? square : square * square);
    }
    for (std::size_t j = 0; j < run; j += side) {
      sum_rows(table.rows, start + j, v + j, power + j, y + j);
    }
  };
  return for_each_block<run>(map, points, count, values, body);
}

constexpr ChebyshevLoops table{clenshaw, reinsch, block, clenshaw_at, reinsch_at, angles, pieces};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(ChebyshevLoops, table)

}  // namespace trigquad::simd
