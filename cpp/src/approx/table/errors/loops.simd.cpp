#include "approx/table/errors/loops.hpp"

#include "base/simd/vector.hpp"

namespace trigquad::simd {
namespace {

using namespace detail::table;

// Of the samples. A polynomial that is this good is not raised in degree.
constexpr double rounding = 1e-14;

// Newton's divided differences of two functions, in place. Those past the samples are 0.
TRIGQUAD_INLINE void divide_differences(const Doubles* t, std::size_t samples, Doubles* a,
                                        Doubles* b) {
#pragma GCC unroll 10
  for (std::size_t order = 1; order < stencil_samples; ++order) {
#pragma GCC unroll 10
    for (std::size_t k = stencil_samples - 1; k >= order; --k) {
      const Doubles inverse = k < samples ? 1 / (t[k] - t[k - order]) : Doubles{};
      a[k] = (a[k] - a[k - 1]) * inverse;
      b[k] = (b[k] - b[k - 1]) * inverse;
    }
  }
}

// From the differences of y, and those of a unit step. Any one order may vanish by chance, so they
// count in pairs.
TRIGQUAD_INLINE void measure_step(const Doubles* a, const Doubles* of_step, std::size_t samples,
                                  double* step, double* persistence) {
  Doubles least = abs(a[1] / of_step[1]), last = least, before = least;
  for (std::size_t k = 2; k + 1 < samples; k += 2) {
    before = last;
    last = max(abs(a[k] / of_step[k]), abs(a[k + 1] / of_step[k + 1]));
    least = k == 2 ? last : min(least, last);
  }
  store(step, least);
  store(persistence, last / before);
}

// The largest of each term, in the middle of the panel and at its ends.
TRIGQUAD_INLINE void measure_terms(const Doubles* t, const Doubles* a, Doubles* sizes) {
  Doubles lower = splat<Doubles>(1), middle = lower, upper = lower;
#pragma GCC unroll 10
  for (std::size_t k = 0; k < stencil_samples; ++k) {
    sizes[k] = abs(a[k]) * max(abs(middle), max(abs(lower), abs(upper)));
    lower *= 1 + t[k], middle *= t[k], upper *= 1 - t[k];
  }
}

// Horner's rule for Newton's form, with t·P_n = ((n + 1)·P_(n+1) + n·P_(n−1))/(2n + 1).
TRIGQUAD_INLINE void to_legendre(const Doubles* t, const Doubles* a, Doubles used, Doubles* c) {
#pragma GCC unroll 8
  for (std::size_t step = 0; step < polynomial_samples; ++step) {
    const std::size_t k = polynomial_samples - 1 - step;
    Doubles before{};
#pragma GCC unroll 8
    for (std::size_t n = 0; n <= step; ++n) {
      const Doubles own = n < step ? c[n] : Doubles{}, next = n + 1 < step ? c[n + 1] : Doubles{};
      c[n] = before * (double(n) / (2 * double(n) - 1)) +
             next * (double(n + 1) / (2 * double(n) + 3)) - own * t[k];
      before = own;
    }
    c[0] += double(k) < used ? a[k] : Doubles{};
  }
}

void fit(const Stencils& stencils, bool is_fixed, bool wants_series, LocalPolynomials& result) {
  for (std::size_t first = 0; first < stencils.panels; first += lanes<double>) {
    Doubles t[stencil_samples], a[stencil_samples], of_step[stencil_samples];
    for (std::size_t k = 0; k < stencil_samples; ++k) {
      t[k] = load<Doubles>(&stencils.nodes[k][first]);
      a[k] = load<Doubles>(&stencils.values[k][first]);
      of_step[k] = t[k] > t[0] ? splat<Doubles>(1) : Doubles{};
    }
    const Doubles good_enough = rounding * max(abs(a[0]), abs(a[1]));
    divide_differences(t, stencils.samples, a, of_step);
    measure_step(a, of_step, stencils.samples, &result.step[first], &result.persistence[first]);
    Doubles sizes[stencil_samples];
    measure_terms(t, a, sizes);
    Doubles used = splat<Doubles>(2), error = sizes[2] + sizes[3];
    for (std::size_t m = 4; m <= polynomial_samples && m + 2 <= stencils.samples; m += 2) {
      const Doubles next = sizes[m] + sizes[m + 1];
      const auto is_better =
          is_fixed ? Mask<Doubles>{} - 1 : (next < error) & (error > good_enough);
      used = is_better ? splat<Doubles>(double(m)) : used;
      error = is_better ? next : error;
    }
    store(&result.error[first], error);
    if (!wants_series) continue;
    Doubles c[polynomial_samples];
    to_legendre(t, a, used, c);
    for (std::size_t k = 0; k < polynomial_samples; ++k) store(&result.series[k][first], c[k]);
  }
}

constexpr StencilLoops stencil_loops{fit};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(StencilLoops, stencil_loops)

}  // namespace trigquad::simd
