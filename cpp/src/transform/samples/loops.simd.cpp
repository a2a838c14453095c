#include "transform/samples/loops.hpp"

#include "base/angles/reduce.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;
using namespace detail::samples;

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

// The Taylor coefficients in z² of j_order(z)/z^order, where j is the spherical Bessel function.
template <int order>
struct BesselSeries {
  static constexpr int terms = 12;  // enough for |z| < 2
  double coefficient[terms];

  constexpr BesselSeries() : coefficient{} {
    long double term = 1;
    for (int k = 1; k <= order; ++k) term /= 2 * k + 1;
    for (int k = 0; k < terms; ++k) {
      coefficient[k] = double(term);
      term /= -2 * (k + 1) * (2 * (k + order) + 3);
    }
  }
};

template <int order>
TRIGQUAD_INLINE Doubles bessel_series(Doubles square) {
  static constexpr BesselSeries<order> series;
  Doubles sum{};
#pragma GCC unroll 16
  for (int k = series.terms - 1; k >= 0; --k) sum = sum * square + series.coefficient[k];
  return sum;
}

// With t from −1 to 1 across the panel, the means of 1, t, 1 − t² and t(1 − t²) times exp(izt) are
// j₀, i·j₁, 2j₁/z and 2i·j₂/z. Their closed forms cancel for small z, where the series take over.
void panel_weights(bool sine, double width, const double* frequencies, double to_half_angle,
                   Phasors start, Phasors half, std::size_t count, PanelWeights weights) {
  for (std::size_t k = 0; k < count; k += step) {
    const Doubles z = load<Doubles>(frequencies + k) * to_half_angle, square = z * z;
    const Complex<Doubles> turn{load<Doubles>(half.cosines + k), load<Doubles>(half.sines + k)};
    const auto is_small = square < 4;
    const Doubles inverse = 1 / (is_small ? splat<Doubles>(1) : z);
    const Doubles first = bessel_series<1>(square), second = bessel_series<2>(square);
    const Doubles j0 = is_small ? 3 * first - square * second : turn.im * inverse;
    const Doubles j1 = is_small ? first * z : (j0 - turn.re) * inverse;
    const Doubles j1_over_z = is_small ? first : j1 * inverse;
    const Doubles j2_over_z = is_small ? second * z : (3 * j1_over_z - j0) * inverse;

    const Complex<Doubles> left{load<Doubles>(start.cosines + k), load<Doubles>(start.sines + k)};
    const Complex<Doubles> middle = left * turn;
    const Doubles even = (sine ? middle.im : middle.re) * (width / 2);
    const Doubles odd = (sine ? middle.re : -middle.im) * (width / 2);
    const Doubles even_bow = even * j1_over_z * (-width * width / 4);
    const Doubles odd_bow = odd * j2_over_z * (-width * width / 12);
    store(weights.value[0] + k, even * j0 - odd * j1);
    store(weights.value[1] + k, even * j0 + odd * j1);
    store(weights.curvature[0] + k, even_bow - odd_bow);
    store(weights.curvature[1] + k, even_bow + odd_bow);
  }
}

constexpr SampleLoops table{dot, add_multiple, locate, gains, panel_weights};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(SampleLoops, table)

}  // namespace trigquad::simd
