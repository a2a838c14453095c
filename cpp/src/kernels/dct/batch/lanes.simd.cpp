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

  struct Mixer {
    C f[4];

    TRIGQUAD_INLINE explicit Mixer(const Mix<Real>& mix) {
      for (int i = 0; i < 4; ++i) f[i] = {splat<V>(mix.factors[i][0]), splat<V>(mix.factors[i][1])};
    }
    TRIGQUAD_INLINE C first(C a, C b) const { return mixed(f[0], a, f[1], b); }
    TRIGQUAD_INLINE C second(C a, C b) const { return mixed(f[2], b, f[3], a); }

    // p·a + q·conj(b).
    TRIGQUAD_INLINE static C mixed(C p, C a, C q, C b) {
      return {p.re * a.re - p.im * a.im + q.re * b.re + q.im * b.im,
              p.re * a.im + p.im * a.re - q.re * b.im + q.im * b.re};
    }
  };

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
      const Mixer mixer(mix);
      C *const first = z + mix.a, *const second = z + mix.b;
      for_each_buffer([&](std::size_t w) {
        const C a = first[w * apart], b = second[w * apart];
        second[w * apart] = mixer.second(a, b);
        first[w * apart] = mixer.first(a, b);
      });
    }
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

  // Calls move(column, buffer) for each vector of a strip, with the buffer's offset in slots. The
  // last group of columns may overlap the one before it.
  template <class Move>
  TRIGQUAD_INLINE static void across_strip(std::size_t count, std::size_t apart, const Move& move) {
    for (std::size_t next = 0, buffer = 0; next < count;
         next += width * side, buffer += width * apart) {
      const std::size_t column = min(next, count - width * side);
      for_each_buffer([&](std::size_t w) { move(column + w * side, buffer + w * apart); });
    }
  }

  // The four rows of a mix, and the factors on them.
  template <class Pointer>
  struct Quartet {
    Pointer row[4];
    V factor[4];

    TRIGQUAD_INLINE Quartet(Pointer strip, std::size_t pitch, const std::uint32_t* rows,
                            const Real* factors) {
      for (int i = 0; i < 4; ++i) {
        row[i] = strip + rows[i] * pitch;
        factor[i] = splat<V>(factors[rows[i]]);
      }
    }
    TRIGQUAD_INLINE C read(int i, std::size_t column) const {
      return {load<V>(row[i] + column) * factor[i], load<V>(row[i + 1] + column) * factor[i + 1]};
    }
    TRIGQUAD_INLINE void write(int i, std::size_t column, C z) const {
      store(row[i] + column, z.re * factor[i]);
      store(row[i + 1] + column, z.im * factor[i + 1]);
    }
  };

  static void gather(const LaneJob<Real>& job, const Real* input, std::size_t count,
                     std::size_t pitch, V* slots) {
    const std::size_t apart = job.program.slots;
    const std::size_t foreseen = job.uncached ? job.length - min(job.length, prefetch_rows) : 0;
    for (const std::uint32_t j : job.entry.plain_rows) {
      const Real* row = input + j * pitch;
      if (j < foreseen) prefetch(row + prefetch_rows * pitch, count);
      const V factor = splat<V>(job.input_factors[j]);
      V* const slot = slots + job.input_slots[j];
      across_strip(count, apart, [&](std::size_t i, std::size_t buffer) {
        slot[buffer] = load<V>(row + i) * factor;
      });
    }
    const std::uint32_t* rows = job.entry.mixed_rows;
    for (const Mix<Real>& mix : job.entry.mixes) {
      if (job.uncached && job.entry.mixes.stop - &mix > 2) {
        for (std::size_t i = 0; i < 4; ++i) prefetch(input + rows[8 + i] * pitch, count);
      }
      const Mixer mixer(mix);
      const Quartet<const Real*> quartet(input, pitch, rows, job.input_factors);
      V *const first = slots + 2 * mix.a, *const second = slots + 2 * mix.b;
      across_strip(count, apart, [&](std::size_t i, std::size_t buffer) {
        const C a = quartet.read(0, i), b = quartet.read(2, i);
        *reinterpret_cast<C*>(second + buffer) = mixer.second(a, b);
        *reinterpret_cast<C*>(first + buffer) = mixer.first(a, b);
      });
      rows += 4;
    }
  }

  static void scatter(const LaneJob<Real>& job, const V* slots, std::size_t count,
                      std::size_t pitch, Real* output) {
    const std::size_t apart = job.program.slots;
    for (const std::uint32_t j : job.exit.plain_rows) {
      Real* const row = output + j * pitch;
      const V factor = splat<V>(job.output_factors[j]);
      const V* const slot = slots + job.output_slots[j];
      across_strip(count, apart, [&](std::size_t i, std::size_t buffer) {
        store(row + i, slot[buffer] * factor);
      });
    }
    const std::uint32_t* rows = job.exit.mixed_rows;
    for (const Mix<Real>& mix : job.exit.mixes) {
      const Mixer mixer(mix);
      const Quartet<Real*> quartet(output, pitch, rows, job.output_factors);
      const V *const first = slots + 2 * mix.a, *const second = slots + 2 * mix.b;
      across_strip(count, apart, [&](std::size_t i, std::size_t buffer) {
        const C a{first[buffer], first[buffer + 1]}, b{second[buffer], second[buffer + 1]};
        quartet.write(2, i, mixer.second(a, b));
        quartet.write(0, i, mixer.first(a, b));
      });
      rows += 4;
    }
  }

  static void columns(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t count,
                      std::size_t pitch, Real* buffers) {
    V* const slots = reinterpret_cast<V*>(buffers);
    gather(job, input, count, pitch, slots);
    for (std::size_t i = 0; i < count; i += width * side)
      run(job.program, slots + i / side * job.program.slots);
    scatter(job, slots, count, pitch, output);
  }

  static constexpr LaneKernels<Real> table{rows, columns};
};

template <class Real>
constexpr LaneLoops<Real> table{Lanes<Real, 1>::table, Lanes<Real, wide_buffers>::table};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(LaneLoops<float>, table<float>)
TRIGQUAD_EXPORT_LOOPS(LaneLoops<double>, table<double>)

}  // namespace trigquad::simd
