// Decimation in time, in place and depth first, so that all but the last passes run in the
// first-level cache.

#include "base/simd/vector.hpp"
#include "kernels/fft/loops.hpp"

namespace trigquad::simd {
namespace {

using detail::FftPass;
using detail::FftView;

constexpr std::size_t breadth_first_bytes = 16 << 10;

template <class Real>
struct Passes {
  using V = Vector<Real>;
  using C = Complex<V>;

  // a − ib and a + ib.
  TRIGQUAD_INLINE static void cross(C a, C b, C& minus, C& plus) {
    minus = {a.re + b.im, a.im - b.re};
    plus = {a.re - b.im, a.im + b.re};
  }

  TRIGQUAD_INLINE static void four_point(C a, C b, C c, C d, C* y, std::size_t stride) {
    const C even_sum = a + c, even_difference = a - c, odd_sum = b + d, odd_difference = b - d;
    y[0] = even_sum + odd_sum;
    y[2 * stride] = even_sum - odd_sum;
    cross(even_difference, odd_difference, y[stride], y[3 * stride]);
  }

  template <class Input>
  TRIGQUAD_INLINE static void eight_point(const Input& x, C* y, std::size_t stride) {
    constexpr Real half_root = Real(0.70710678118654752440);
    C even[4], odd[4];
    four_point(x(1), x(3), x(5), x(7), odd, 1);
    four_point(x(0), x(2), x(4), x(6), even, 1);
    y[0] = even[0] + odd[0];
    y[4 * stride] = even[0] - odd[0];
    cross(even[2], odd[2], y[2 * stride], y[6 * stride]);
    const auto turned = [&](C a, V re, V im, std::size_t k) {
      y[k * stride] = {a.re + half_root * re, a.im + half_root * im};
      y[(k + 4) * stride] = {a.re - half_root * re, a.im - half_root * im};
    };
    turned(even[1], odd[1].re + odd[1].im, odd[1].im - odd[1].re, 1);
    turned(even[3], odd[3].im - odd[3].re, -odd[3].re - odd[3].im, 3);
  }

  // Pairs input r with input radix − r. `capacity` ≥ radix; if they are equal, all is unrolled.
  template <std::size_t capacity, class Input>
  TRIGQUAD_INLINE static void odd_point(const Input& x, std::size_t radix,
                                        const Complex<Real>* roots, C* y, std::size_t stride) {
    C sums[capacity / 2], differences[capacity / 2];
    const C first = x(0);
    C total = first;
    for (std::size_t r = 1; 2 * r < radix; ++r) {
      const C a = x(r), b = x(radix - r);
      sums[r - 1] = a + b;
      differences[r - 1] = a - b;
      total = total + sums[r - 1];
    }
    y[0] = total;
    for (std::size_t k = 1; 2 * k < radix; ++k) {
      C even = {first.re + sums[0].re * roots[k].re, first.im + sums[0].im * roots[k].re};
      C odd = {differences[0].re * roots[k].im, differences[0].im * roots[k].im};
      for (std::size_t r = 1, turn = k; r < radix / 2; ++r) {
        turn = turn + k < radix ? turn + k : turn + k - radix;
        even = {even.re + sums[r].re * roots[turn].re, even.im + sums[r].im * roots[turn].re};
        odd = {odd.re + differences[r].re * roots[turn].im,
               odd.im + differences[r].im * roots[turn].im};
      }
      cross(even, odd, y[(radix - k) * stride], y[k * stride]);
    }
  }

  template <class Input>
  TRIGQUAD_INLINE static void sixteen_point(const Input& x, const Complex<Real>* roots, C* y) {
    C parts[4][4];
#pragma GCC unroll 4
    for (std::size_t r = 0; r < 4; ++r)
      four_point(x(r), x(r + 4), x(r + 8), x(r + 12), parts[r], 1);
    four_point(parts[0][0], parts[1][0], parts[2][0], parts[3][0], y, 4);
    four_point(parts[0][1], parts[1][1] * roots[1], parts[2][1] * roots[2], parts[3][1] * roots[3],
               y + 1, 4);
    four_point(parts[0][2], parts[1][2] * roots[2], {parts[2][2].im, -parts[2][2].re},
               parts[3][2] * roots[6], y + 2, 4);
    four_point(parts[0][3], parts[1][3] * roots[3], parts[2][3] * roots[6], parts[3][3] * roots[9],
               y + 3, 4);
  }

  // Good's algorithm: coprime factors need no twiddles between them.
  template <std::size_t m, std::size_t n>
  TRIGQUAD_INLINE static void coprime_point(const FftPass<Real>& pass, const Complex<Real>* roots,
                                            C* y) {
    Complex<Real> m_roots[m], n_roots[n];
    for (std::size_t r = 0; r < m; ++r) m_roots[r] = roots[r * n];
    for (std::size_t r = 0; r < n; ++r) n_roots[r] = roots[r * m];
    C parts[n][m];
#pragma GCC unroll 8
    for (std::size_t j = 0; j < n; ++j) {
      butterfly<m>([&](std::size_t i) { return y[(i * n + j * m) % (m * n)]; }, pass, m_roots,
                   parts[j], 1);
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < m; ++i) {
      C result[n];
      butterfly<n>([&](std::size_t j) { return parts[j][i]; }, pass, n_roots, result, 1);
#pragma GCC unroll 8
      for (std::size_t k = i; k < m * n; k += m) y[k] = result[k % n];
    }
  }

  template <class Input>
  TRIGQUAD_INLINE static void rader_point(const Input& x, const detail::RaderView<Real>& rader,
                                          C* y, std::size_t stride) {
    const FftView<Real>& fft = *rader.fft;
    C spread[detail::max_rader_radix - 1], product[detail::max_rader_radix - 1];
    const C first = x(0);
    spread[0] = x(1);
    for (std::size_t q = 1; q < fft.size; ++q) spread[fft.position[q]] = x(rader.powers[q]);
    forward(fft, spread, 1, 0);
    for (std::size_t k = 0; k < fft.size; ++k) {
      product[fft.position[k]] =
          spread[k] * Complex<Real>{rader.spectrum[2 * k], rader.spectrum[2 * k + 1]};
    }
    // A second forward FFT reverses the order, which turns the powers g^−m into g^m.
    forward(fft, product, 1, 0);
    y[0] = first + spread[0];
    for (std::size_t m = 0; m < fft.size; ++m) y[rader.powers[m] * stride] = first + product[m];
  }

  template <std::size_t capacity, class Input>
  TRIGQUAD_INLINE static void butterfly(const Input& x, const FftPass<Real>& pass,
                                        const Complex<Real>* roots, C* y, std::size_t stride) {
    if constexpr (capacity == detail::max_rader_radix) {
      rader_point(x, pass.rader, y, stride);
    } else if constexpr (capacity == 2) {
      const C a = x(0), b = x(1);
      y[0] = a + b;
      y[stride] = a - b;
    } else if constexpr (capacity == 4) {
      four_point(x(0), x(1), x(2), x(3), y, stride);
    } else if constexpr (capacity == 8) {
      eight_point(x, y, stride);
    } else {
      odd_point<capacity>(x, capacity <= 8 ? capacity : pass.radix, roots, y, stride);
    }
  }

  // Some buffers, and the part of each that a pass works on.
  struct Parts {
    C* first;
    std::size_t size, count, pitch;

    template <class Body>
    TRIGQUAD_INLINE void for_each_block(std::size_t block, const Body& body) const {
      for (C *part = first, *stop = first + count * pitch; part != stop; part += pitch) {
        for (C *y = part, *end = part + size; y != end; y += block) body(y);
      }
    }
  };

  // These radices are too large for the registers to hold twiddles as well, so they only come
  // first.
  template <std::size_t m, std::size_t n>
  [[gnu::noinline]] static void run_first_pass(const FftPass<Real>& pass, const Parts parts) {
    Complex<Real> roots[m * n];
    for (std::size_t r = 0; r < m * n; ++r) roots[r] = {pass.roots[2 * r], pass.roots[2 * r + 1]};
    parts.for_each_block(m * n, [&](C* y) {
      if constexpr (m == n) {
        sixteen_point([&](std::size_t r) { return y[r]; }, roots, y);
      } else {
        coprime_point<m, n>(pass, roots, y);
      }
    });
  }

  template <std::size_t capacity>
  [[gnu::noinline]] static void run_pass(const FftPass<Real>& pass, const Parts parts) {
    const std::size_t radix = capacity <= 8 ? capacity : pass.radix, span = pass.span;
    Complex<Real> roots[capacity];
    for (std::size_t r = 0; r < radix; ++r) roots[r] = {pass.roots[2 * r], pass.roots[2 * r + 1]};
    if (span == 1) {
      return parts.for_each_block(radix, [&](C* y) {
        butterfly<capacity>([&](std::size_t r) { return y[r]; }, pass, roots, y, 1);
      });
    }
    parts.for_each_block(radix * span, [&](C* block) {
      if constexpr (capacity <= 8) {
        butterfly<capacity>([&](std::size_t r) { return block[r * span]; }, pass, roots, block,
                            span);
      }
      const Real* twiddles = pass.twiddles + (capacity <= 8 ? 2 * (radix - 1) : 0);
      for (C* y = block + (capacity <= 8); y < block + span; ++y, twiddles += 2 * (radix - 1)) {
        const auto twiddled = [&](std::size_t r) {
          return r == 0 ? y[0]
                        : y[r * span] * Complex<Real>{twiddles[2 * r - 2], twiddles[2 * r - 1]};
        };
        butterfly<capacity>(twiddled, pass, roots, y, span);
      }
    });
  }

  TRIGQUAD_INLINE static void run_any_pass(const FftPass<Real>& pass, const Parts& parts) {
    switch (pass.radix) {
      case 2:
        return run_pass<2>(pass, parts);
      case 3:
        return run_pass<3>(pass, parts);
      case 4:
        return run_pass<4>(pass, parts);
      case 5:
        return run_pass<5>(pass, parts);
      case 6:
        return run_first_pass<2, 3>(pass, parts);
      case 7:
        return run_pass<7>(pass, parts);
      case 8:
        return run_pass<8>(pass, parts);
      case 10:
        return run_first_pass<2, 5>(pass, parts);
      case 12:
        return run_first_pass<4, 3>(pass, parts);
      case 15:
        return run_first_pass<3, 5>(pass, parts);
      case 16:
        return run_first_pass<4, 4>(pass, parts);
      default:
        if (pass.rader.fft) return run_pass<detail::max_rader_radix>(pass, parts);
        return run_pass<detail::max_plain_radix>(pass, parts);
    }
  }

  // The passes from `first` to `last`, on `count` transforms that are `pitch` apart.
  static void run_passes(const FftPass<Real>* first, const FftPass<Real>* last, C* data,
                         std::size_t count, std::size_t pitch) {
    const std::size_t size = last->radix * last->span;
    const bool together = count * size * sizeof(C) <= breadth_first_bytes || first == last;
    if (!together && count > 1) {
      for (std::size_t i = 0; i < count; ++i) run_passes(first, last, data + i * pitch, 1, size);
      return;
    }
    if (!together) run_passes(first, last - 1, data, last->radix, last->span);
    for (auto* pass = together ? first : last; pass <= last; ++pass)
      run_any_pass(*pass, {data, size, count, pitch});
  }

  static void forward(const FftView<Real>& fft, void* data, std::size_t count, std::size_t pitch) {
    if (fft.pass_count == 0) return;
    run_passes(fft.passes, fft.passes + fft.pass_count - 1, static_cast<C*>(data), count,
               max(pitch, fft.size));
  }

  static constexpr detail::FftLoops<Real> table{lanes<Real>, forward};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::FftLoops<float>, Passes<float>::table)
TRIGQUAD_EXPORT_LOOPS(detail::FftLoops<double>, Passes<double>::table)

}  // namespace trigquad::simd
