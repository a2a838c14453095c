// Brings signals into the lanes, runs a Program on them, and takes them out again.

#include "base/simd/vector.hpp"
#include "kernels/dct/batch/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

// Rows a power of two apart share cache sets, so a longer reach would evict its own lines.
constexpr std::size_t prefetch_rows = 8;

// Works on `width` buffers at once, which share the cost of reading each step.
template <class Real, std::size_t width>
struct Lanes {
  using V = Vector<Real>;
  using C = Complex<V>;
  static constexpr std::size_t side = lanes<Real>, line = 64 / sizeof(Real);

  template <class Body>
  TRIGQUAD_INLINE static void for_each_buffer(const Body& body) {
#pragma GCC unroll 4
    for (std::size_t w = 0; w < width; ++w) body(w);
  }

  static void twiddle(const Twiddling<Real>& steps, C* z, std::size_t apart) {
    for (const Turn<Real>& turn : steps.turns) {
      const Real xx = turn.matrix[0][0], xy = turn.matrix[0][1];
      const Real yx = turn.matrix[1][0], yy = turn.matrix[1][1];
      C* const element = z + turn.element;
      for_each_buffer([&](std::size_t w) {
        const C a = element[w * apart];
        element[w * apart] = {xx * a.re + xy * a.im, yx * a.re + yy * a.im};
      });
    }
    for (const Mix<Real>& mix : steps.mixes) {
      C f[4];
      for (int i = 0; i < 4; ++i) f[i] = {splat<V>(mix.factors[i][0]), splat<V>(mix.factors[i][1])};
      C *const first = z + mix.a, *const second = z + mix.b;
      for_each_buffer([&](std::size_t w) {
        const C a = first[w * apart], b = second[w * apart];
        second[w * apart] = mixed(f[2], b, f[3], a);
        first[w * apart] = mixed(f[0], a, f[1], b);
      });
    }
  }

  // f·a + g·conj(b).
  TRIGQUAD_INLINE static C mixed(C f, C a, C g, C b) {
    return {f.re * a.re - f.im * a.im + g.re * b.re + g.im * b.im,
            f.re * a.im + f.im * a.re - g.re * b.im + g.im * b.re};
  }

  [[gnu::noinline]] static void run(const ProgramView<Real>& program, V* slots) {
    const std::size_t apart = program.slots;
    for (const std::uint32_t slot : program.zeros) {
      for_each_buffer([&](std::size_t w) { slots[slot + w * apart] = V{}; });
    }
    for (const Fold fold : program.folds) {
      V *const sum = slots + fold.sum, *const difference = slots + fold.difference;
      for_each_buffer([&](std::size_t w) {
        const V a = sum[w * apart], b = difference[w * apart];
        sum[w * apart] = a + b;
        difference[w * apart] = a - b;
      });
    }
    C* z = reinterpret_cast<C*>(slots);
    twiddle(program.before, z, apart / 2);
    const auto forward = loops_at<FftLoops<Real>, level>().forward;
    for (const PlacedFft<Real>& step : program.ffts)
      forward(step.fft, z + step.element, width, apart / 2);
    twiddle(program.after, z, apart / 2);
  }

  TRIGQUAD_INLINE static void prefetch_lines(const Real* first, std::size_t count) {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < count; i += line) __builtin_prefetch(first + i);
  }

  // The last square of a row may overlap the one before it.
  static void rows(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t signals,
                   std::size_t buffers_apart, bool more, Real* buffers) {
    V* const slots = reinterpret_cast<V*>(buffers);
    constexpr std::size_t height = width * side;
    const std::size_t length = job.length, apart = job.program.slots;
    V square[side];
    for (std::size_t next = 0; next < length; next += side) {
      const std::size_t j = min(next, length - side);
      if (more && input != output) prefetch_lines(output + j * height, side * height);
      V* targets[side];
      for (std::size_t i = 0; i < side; ++i) targets[i] = slots + job.input_slots[j + i];
      const V factors = load<V>(job.input_factors + j);
      const Real* source = input + j;
      for_each_buffer([&](std::size_t w) {
#pragma GCC unroll 16
        for (std::size_t i = 0; i < side; ++i, source += length)
          square[i] = load<V>(source) * factors;
        transpose(square);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < side; ++i) targets[i][w * apart] = square[i];
      });
    }
    for (std::size_t i = 0; i < signals; ++i) run(job.program, slots + i * buffers_apart * apart);
    for (std::size_t next = 0; next < length; next += side) {
      const std::size_t j = min(next, length - side);
      if (more) prefetch_lines(input + (length + j) * height, side * height);
      const V* sources[side];
      for (std::size_t i = 0; i < side; ++i) sources[i] = slots + job.output_slots[j + i];
      const V factors = load<V>(job.output_factors + j);
      Real* target = output + j;
      for_each_buffer([&](std::size_t w) {
#pragma GCC unroll 16
        for (std::size_t i = 0; i < side; ++i) square[i] = sources[i][w * apart];
        transpose(square);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < side; ++i, target += length) store(target, square[i] * factors);
      });
    }
  }

  // The last group of columns may overlap the one before it.
  static void columns(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t count,
                      std::size_t pitch, Real* buffers) {
    V* const slots = reinterpret_cast<V*>(buffers);
    constexpr std::size_t group = width * side;
    const std::size_t length = job.length, apart = job.program.slots, last = count - group;
    const std::size_t foreseen = job.uncached ? length - min(length, prefetch_rows) : 0;
    const std::size_t ahead = prefetch_rows * pitch;
    const auto for_each_group = [&](const Real* row, std::size_t j, V* slot, const auto& move) {
      for (std::size_t next = 0; next < count; next += group, slot += width * apart) {
        const std::size_t i = min(next, last);
        if (j < foreseen) prefetch_lines(row + ahead + i, group);
        for_each_buffer([&](std::size_t w) { move(i + w * side, slot[w * apart]); });
      }
      if (j < foreseen) __builtin_prefetch(row + ahead + count - 1);
    };
    for (std::size_t j = 0; j < length; ++j, input += pitch) {
      const V factor = splat<V>(job.input_factors[j]);
      for_each_group(input, j, slots + job.input_slots[j],
                     [&](std::size_t i, V& slot) { slot = load<V>(input + i) * factor; });
    }
    for (std::size_t i = 0; i < count; i += group) run(job.program, slots + i / side * apart);
    for (std::size_t j = 0; j < length; ++j, output += pitch) {
      const V factor = splat<V>(job.output_factors[j]);
      for_each_group(output, j, slots + job.output_slots[j],
                     [&](std::size_t i, V& slot) { store(output + i, slot * factor); });
    }
  }

  static constexpr LaneKernels<Real> table{rows, columns};
};

template <class Real>
constexpr LaneLoops<Real> table{Lanes<Real, 1>::table, Lanes<Real, wide_buffers>::table};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(LaneLoops<float>, table<float>)
TRIGQUAD_EXPORT_LOOPS(LaneLoops<double>, table<double>)

}  // namespace trigquad::simd
