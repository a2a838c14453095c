// Decimation in time, in place and depth first, so that all but the last passes run in the
// first-level cache.

#include "base/simd/vector.hpp"
#include "kernels/fft/four_point.hpp"
#include "kernels/fft/loops.hpp"

namespace trigquad::simd {
namespace {

using detail::FftPass;
using detail::FftView;
using detail::Lookahead;

constexpr std::size_t breadth_first_bytes = 16 << 10;

template <class Real>
struct Passes {
  using V = Vector<Real>;
  using C = Complex<V>;

  static constexpr Real half_root = Real(0.70710678118654752440);

  // a + factor·b and a − factor·b.
  TRIGQUAD_INLINE static void spread(C a, Real factor, C b, C& plus, C& minus) {
    plus = {a.re + factor * b.re, a.im + factor * b.im};
    minus = {a.re - factor * b.re, a.im - factor * b.im};
  }

  template <class Input>
  TRIGQUAD_INLINE static void eight_point(const Input& x, C* y, std::size_t stride) {
    C even[4], odd[4];
    four_point(x(1), x(3), x(5), x(7), odd, 1);
    four_point(x(0), x(2), x(4), x(6), even, 1);
    y[0] = even[0] + odd[0];
    y[4 * stride] = even[0] - odd[0];
    cross(even[2], odd[2], y[2 * stride], y[6 * stride]);
    const auto turned = [&](C a, V re, V im, std::size_t k) {
      spread(a, half_root, {re, im}, y[k * stride], y[(k + 4) * stride]);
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

  // Two rounds of four points. The twiddles between them share real factors, which the last
  // additions apply for nothing.
  TRIGQUAD_INLINE static void sixteen_point(C* y) {
    constexpr Real cosine = Real(0.92387953251128675613), tangent = Real(0.41421356237309504880);
    // Three of the four parts wait in memory. Left to choose, GCC stores twice as much.
    C waiting[3][4], last[4];
#pragma GCC unroll 4
    for (std::size_t r = 0; r < 4; ++r) {
      four_point(held(y[r]), held(y[r + 4]), held(y[r + 8]), held(y[r + 12]),
                 r < 3 ? waiting[r] : last, 1);
      if (r == 2) asm volatile("" : "+m"(waiting) : : "memory");
    }
    const auto part = [&](std::size_t r, std::size_t k) { return held(waiting[r][k]); };
    // y[k + 4j] from the parts 0 and 2, and from the parts 1 and 3 over their shared factor.
    const auto finish = [&](std::size_t k, C even_sum, C even_difference, Real factor, C b, C d) {
      const C sum = b + d, difference = b - d;
      spread(even_sum, factor, sum, y[k], y[k + 8]);
      spread(even_difference, factor, {difference.im, -difference.re}, y[k + 4], y[k + 12]);
    };
    four_point(part(0, 0), part(1, 0), part(2, 0), last[0], y, 4);
    C sum, difference, b = part(1, 2), d = last[2];
    cross(part(0, 2), part(2, 2), sum, difference);
    finish(2, sum, difference, half_root, {b.re + b.im, b.im - b.re},
           {d.im - d.re, -(d.re + d.im)});
    C c = part(2, 1);
    b = part(1, 1), d = last[1];
    spread(part(0, 1), half_root, {c.re + c.im, c.im - c.re}, sum, difference);
    finish(1, sum, difference, cosine, {b.re + tangent * b.im, b.im - tangent * b.re},
           {tangent * d.re + d.im, tangent * d.im - d.re});
    c = part(2, 3), b = part(1, 3), d = last[3];
    spread(part(0, 3), half_root, {c.im - c.re, -(c.re + c.im)}, sum, difference);
    finish(3, sum, difference, cosine, {tangent * b.re + b.im, tangent * b.im - b.re},
           {-d.re - tangent * d.im, tangent * d.re - d.im});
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
      butterfly<m>([&](std::size_t i) { return held(y[(i * n + j * m) % (m * n)]); }, pass, m_roots,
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
    C terms[detail::max_rader_radix - 1], product[detail::max_rader_radix - 1];
    const C first = x(0);
    terms[0] = x(1);
    for (std::size_t q = 1; q < fft.size; ++q) terms[fft.position[q]] = x(rader.powers[q]);
    forward(fft, terms, 1, 0, nullptr);
    for (std::size_t k = 0; k < fft.size; ++k) {
      product[fft.position[k]] =
          terms[k] * Complex<Real>{rader.spectrum[2 * k], rader.spectrum[2 * k + 1]};
    }
    // A second forward FFT reverses the order, which turns the powers g^−m into g^m.
    forward(fft, product, 1, 0, nullptr);
    y[0] = first + terms[0];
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
    Lookahead& ahead;

    template <class Body>
    TRIGQUAD_INLINE void for_each_block(std::size_t block, const Body& body) const {
      const std::size_t length = size, step = pitch;
      for (C *part = first, *stop = first + count * step; part != stop; part += step) {
        for (C *y = part, *end = part + length; y != end; y += block) body(y);
      }
    }
  };

  // These radices are too large for the registers to hold twiddles as well, so they only come
  // first.
  template <std::size_t m, std::size_t n>
  [[gnu::noinline]] static void run_first_pass(const FftPass<Real>& pass, const Parts& parts) {
    Complex<Real> roots[m * n];
    for (std::size_t r = 0; r < m * n; ++r) roots[r] = {pass.roots[2 * r], pass.roots[2 * r + 1]};
    Lookahead& ahead = parts.ahead;
    parts.for_each_block(m * n, [&](C* y) {
      ahead.advance(m * n * sizeof(C));
      if constexpr (m == n) {
        sixteen_point(y);
      } else {
        coprime_point<m, n>(pass, roots, y);
      }
    });
  }

  template <std::size_t capacity>
  [[gnu::noinline]] static void run_pass(const FftPass<Real>& pass, const Parts& parts) {
    const std::size_t radix = capacity <= 8 ? capacity : pass.radix, span = pass.span;
    Complex<Real> roots[capacity];
    for (std::size_t r = 0; r < radix; ++r) roots[r] = {pass.roots[2 * r], pass.roots[2 * r + 1]};
    Lookahead& ahead = parts.ahead;
    if (span == 1) {
      return parts.for_each_block(radix, [&](C* y) {
        ahead.advance(radix * sizeof(C));
        butterfly<capacity>([&](std::size_t r) { return held(y[r]); }, pass, roots, y, 1);
      });
    }
    parts.for_each_block(radix * span, [&](C* block) {
      if constexpr (capacity <= 8) {
        butterfly<capacity>([&](std::size_t r) { return held(block[r * span]); }, pass, roots,
                            block, span);
      }
      const Real* twiddles = pass.twiddles + (capacity <= 8 ? 2 * (radix - 1) : 0);
      for (C* y = block + (capacity <= 8); y < block + span; ++y, twiddles += 2 * (radix - 1)) {
        const auto twiddled = [&](std::size_t r) {
          return r == 0
                     ? held(y[0])
                     : held(y[r * span]) * Complex<Real>{twiddles[2 * r - 2], twiddles[2 * r - 1]};
        };
        ahead.advance(radix * sizeof(C));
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
                         std::size_t count, std::size_t pitch, Lookahead& ahead) {
    const std::size_t size = last->radix * last->span;
    const bool together = count * size * sizeof(C) <= breadth_first_bytes || first == last;
    if (!together && count > 1) {
      for (std::size_t i = 0; i < count; ++i)
        run_passes(first, last, data + i * pitch, 1, size, ahead);
      return;
    }
    if (!together) run_passes(first, last - 1, data, last->radix, last->span, ahead);
    for (auto* pass = together ? first : last; pass <= last; ++pass)
      run_any_pass(*pass, {data, size, count, pitch, ahead});
  }

  static void forward(const FftView<Real>& fft, void* data, std::size_t count, std::size_t pitch,
                      Lookahead* ahead) {
    if (fft.pass_count == 0) return;
    Lookahead idle;
    run_passes(fft.passes, fft.passes + fft.pass_count - 1, static_cast<C*>(data), count,
               max(pitch, fft.size), ahead ? *ahead : idle);
  }

  static constexpr detail::FftLoops<Real> table{lanes<Real>, forward};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::FftLoops<float>, Passes<float>::table)
TRIGQUAD_EXPORT_LOOPS(detail::FftLoops<double>, Passes<double>::table)

}  // namespace trigquad::simd
