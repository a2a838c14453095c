// Vectors of the level being compiled, on GCC's and Clang's vector extensions. For *.simd.cpp only.
//
// Everything in such a file has internal linkage, and calls no inline function from elsewhere, not
// even std::min: the linker keeps one copy of each, and an AVX copy would crash older processors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "base/simd/dispatch.hpp"

#define TRIGQUAD_INLINE [[gnu::always_inline]] inline

// Offers this level's table of loops to simd::loops<Loops>().
#define TRIGQUAD_EXPORT_LOOPS(Loops, table) \
  template <>                               \
  const Loops& loops_at<Loops, level>() {   \
    return table;                           \
  }

namespace trigquad::simd {
namespace {

constexpr Level level = Level::TRIGQUAD_LEVEL;
constexpr int vector_bytes = 16 << int(level);

template <class T>
constexpr int lanes = vector_bytes / sizeof(T);

template <class T, int count>
struct VectorOf {
  typedef T type __attribute__((vector_size(count * sizeof(T))));
};

template <class T, int count = lanes<T>>
using Vector = typename VectorOf<T, count>::type;

template <class V>
using Element = std::remove_cvref_t<decltype(std::declval<V>()[0])>;

template <class V>
constexpr int lanes_of = sizeof(V) / sizeof(Element<V>);

// Signed integers as wide as the elements of V: the type of a comparison.
template <class V>
using Mask = decltype(V{} < V{});

template <class T>
TRIGQUAD_INLINE T min(T a, T b) {
  return b < a ? b : a;
}

template <class T>
TRIGQUAD_INLINE T max(T a, T b) {
  return a < b ? b : a;
}

// Unaligned loads and stores. Unlike memcpy, they alias only T, so pointers stay in registers.
template <class V, class T>
TRIGQUAD_INLINE V load(const T* source) {
  typedef V Unaligned __attribute__((aligned(sizeof(T))));
  return *reinterpret_cast<const Unaligned*>(source);
}

template <class V, class T>
TRIGQUAD_INLINE void store(T* target, V value) {
  typedef V Unaligned __attribute__((aligned(sizeof(T))));
  *reinterpret_cast<Unaligned*>(target) = value;
}

// Keeps a value in a register. GCC would load it again for each use, and loads are the scarcer.
template <class V>
TRIGQUAD_INLINE V held(V value) {
#if defined(__AVX512F__)
  asm("" : "+v"(value));
#elif defined(__AVX__)
  if constexpr (sizeof(V) == 32) asm("" : "+x"(value));
#endif
  return value;
}

// An aligned store that goes past the caches, and so need not read its line first. Stores to one
// line should be adjacent, and finish_streaming() must come before another thread reads them.
template <class V>
TRIGQUAD_INLINE void stream(V* target, V value) {
#if defined(__AVX512F__)
  asm("vmovntps %1, %0" : "=m"(*target) : "v"(value));
#elif defined(__AVX__)
  if constexpr (sizeof(V) == 32) {
    asm("vmovntps %1, %0" : "=m"(*target) : "x"(value));
  } else {
    *target = value;  // the emulated AVX-512 level
  }
#else
  *target = value;
#endif
}

TRIGQUAD_INLINE void finish_streaming() {
#ifdef __AVX__
  asm volatile("sfence" ::: "memory");
#endif
}

// The first `count` lanes, with zeros after them.
template <class V, class T>
TRIGQUAD_INLINE V load_some(const T* source, std::size_t count) {
  if (count >= lanes_of<V>) return load<V>(source);
  T padded[lanes_of<V>] = {};
  for (std::size_t i = 0; i < count; ++i) padded[i] = source[i];
  return load<V>(padded);
}

template <class V, class T>
TRIGQUAD_INLINE void store_some(T* target, V value, std::size_t count) {
  if (count >= lanes_of<V>) return store(target, value);
  for (std::size_t i = 0; i < count; ++i) target[i] = value[i];
}

// Every cache line of [first, first + count), which must be valid memory: a prefetch that finds no
// page costs a whole page walk, each time.
template <class T>
TRIGQUAD_INLINE void prefetch(const T* first, std::size_t count) {
  const char* bytes = reinterpret_cast<const char*>(first);
  for (std::size_t i = 0; i < count * sizeof(T); i += 64) __builtin_prefetch(bytes + i);
  if constexpr (alignof(T) < 32) __builtin_prefetch(first + count - 1);
}

template <class V>
TRIGQUAD_INLINE V splat(Element<V> value) {
  return value - V{};
}

// 0, 1, 2, ...
template <class V>
TRIGQUAD_INLINE V iota() {
  V result{};
  for (int i = 0; i < lanes_of<V>; ++i) result[i] = Element<V>(i);
  return result;
}

template <auto source_lane, class V, int... lane>
TRIGQUAD_INLINE V shuffle_lanes(V a, V b, std::integer_sequence<int, lane...>) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, source_lane(lane)...);
#else
  return __builtin_shuffle(a, b, Mask<V>{source_lane(lane)...});
#endif
}

// Lane i of the result is lane source_lane(i) of a followed by b.
template <auto source_lane, class V>
TRIGQUAD_INLINE V shuffle(V a, V b) {
  return shuffle_lanes<source_lane>(a, b, std::make_integer_sequence<int, lanes_of<V>>{});
}

template <int count>
constexpr int mirrored_lane(int lane) {
  return count - 1 - lane;
}

template <class V>
TRIGQUAD_INLINE V reverse(V a) {
  return shuffle<mirrored_lane<lanes_of<V>>>(a, a);
}

template <int count, int run, bool odd>
constexpr int zipped_lane(int lane) {
  return (lane & run ? count + lane - run : lane) + (odd ? run : 0);
}

// Takes the even, or the odd, runs of `run` lanes from a and from b by turns.
template <int run, bool odd, class V>
TRIGQUAD_INLINE V zip(V a, V b) {
  return shuffle<zipped_lane<lanes_of<V>, run, odd>>(a, b);
}

template <int count, bool upper>
constexpr int interleaved_lane(int lane) {
  return lane / 4 * 4 + lane % 4 / 2 + (upper ? 2 : 0) + (lane % 2 ? count : 0);
}

// Within each four lanes, takes the lower two, or the upper two, from a and from b by turns.
template <bool upper, class V>
TRIGQUAD_INLINE V interleave(V a, V b) {
  return shuffle<interleaved_lane<lanes_of<V>, upper>>(a, b);
}

// Transposes the square of lanes_of<V> vectors at `rows`.
template <int run = 1, class V>
TRIGQUAD_INLINE void transpose(V* rows) {
  if constexpr (run == 1 && sizeof(Element<V>) == 4 && lanes_of<V> >= 4) {
    // To zip single floats takes two instructions, and to interleave them one.
#pragma GCC unroll 4
    for (V* four = rows; four != rows + lanes_of<V>; four += 4) {
      const V a = interleave<false>(four[0], four[1]), b = interleave<false>(four[2], four[3]);
      const V c = interleave<true>(four[0], four[1]), d = interleave<true>(four[2], four[3]);
      four[0] = zip<2, false>(a, b);
      four[1] = zip<2, true>(a, b);
      four[2] = zip<2, false>(c, d);
      four[3] = zip<2, true>(c, d);
    }
    transpose<4>(rows);
  } else if constexpr (run < lanes_of<V>) {
#pragma GCC unroll 16
    for (int i = 0; i < lanes_of<V>; ++i) {
      if (i & run) continue;
      const V a = rows[i], b = rows[i + run];
      rows[i] = zip<run, false>(a, b);
      rows[i + run] = zip<run, true>(a, b);
    }
    transpose<2 * run>(rows);
  }
}

// Lane i of the result is the sum of the lanes of rows[i]. The rows are overwritten.
template <int run = 1, class V>
TRIGQUAD_INLINE V sum_each(V* rows) {
  if constexpr (run < lanes_of<V>) {
#pragma GCC unroll 16
    for (int i = 0; i < lanes_of<V>; i += 2 * run) {
      rows[i] = zip<run, false>(rows[i], rows[i + run]) + zip<run, true>(rows[i], rows[i + run]);
    }
    return sum_each<2 * run>(rows);
  } else {
    return rows[0];
  }
}

template <class V>
TRIGQUAD_INLINE Element<V> sum_lanes(V a) {
  Element<V> sum = 0;
  for (int i = 0; i < lanes_of<V>; ++i) sum += a[i];
  return sum;
}

template <class M>
TRIGQUAD_INLINE bool any(M mask) {
  Element<M> bits = 0;
  for (int i = 0; i < lanes_of<M>; ++i) bits |= mask[i];
  return bits != 0;
}

using Doubles = Vector<double>;

TRIGQUAD_INLINE Doubles abs(Doubles x) { return Doubles(Mask<Doubles>(x) & INT64_MAX); }

// The nearest integers, for |x| < 2^51.
TRIGQUAD_INLINE Doubles nearest(Doubles x) {
  constexpr double shift = 0x1.8p52;
  return (x + shift) - shift;
}

// Complex numbers, one a lane.
template <class V>
struct Complex {
  V re, im;

  Complex() = default;
  TRIGQUAD_INLINE Complex(V real, V imaginary) : re(real), im(imaginary) {}
  // GCC copies a plain struct 16 bytes at a time, and a wider load of the copy then stalls.
  TRIGQUAD_INLINE Complex(const Complex& other) : re(other.re), im(other.im) {}
  TRIGQUAD_INLINE Complex& operator=(const Complex& other) {
    re = other.re;
    im = other.im;
    return *this;
  }
};

template <class V>
TRIGQUAD_INLINE Complex<V> operator+(Complex<V> a, Complex<V> b) {
  return {a.re + b.re, a.im + b.im};
}

template <class V>
TRIGQUAD_INLINE Complex<V> operator-(Complex<V> a, Complex<V> b) {
  return {a.re - b.re, a.im - b.im};
}

template <class V>
TRIGQUAD_INLINE Complex<V> held(Complex<V> z) {
  return {held(z.re), held(z.im)};
}

// The second factor may be a scalar.
template <class V, class W>
TRIGQUAD_INLINE Complex<V> operator*(Complex<V> a, Complex<W> b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

}  // namespace
}  // namespace trigquad::simd
