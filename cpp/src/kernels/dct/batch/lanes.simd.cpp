// Brings signals into the lanes, runs a Program on them, and takes them out again.

#include "base/simd/vector.hpp"
#include "kernels/dct/batch/loops.hpp"
#include "kernels/fft/four_point.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

// From the outer caches, to which a lookahead has brought them (benchmarks/test_dct.py, the grids).
constexpr std::size_t prefetch_rows = 8;

template <std::size_t count, class Body>
TRIGQUAD_INLINE void unrolled(const Body& body) {
#pragma GCC unroll 16
  for (std::size_t i = 0; i < count; ++i) body(i);
}

// Works on `width` buffers at once, which share the cost of reading each step.
template <class Real, std::size_t width>
struct Lanes {
  using V = Vector<Real>;
  using C = Complex<V>;
  static constexpr std::size_t side = lanes<Real>;

  struct Mixer {
    V slope;
    C on_a, on_b;

    TRIGQUAD_INLINE explicit Mixer(const Mix<Real>& mix)
        : slope(splat<V>(mix.slope)),
          on_a(splat<V>(mix.factors[0][0]), splat<V>(mix.factors[0][1])),
          on_b(splat<V>(mix.factors[1][0]), splat<V>(mix.factors[1][1])) {}

    // The parts of a, then those of b.
    template <bool after_fft>
    TRIGQUAD_INLINE void apply(V (&parts)[4]) const {
      C a{parts[0], parts[1]}, b{parts[2], parts[3]};
      if (!after_fft) a = a * on_a, b = b * on_b;
      C u{b.re + slope * a.im, b.im + slope * a.re}, v{a.re - slope * b.im, a.im - slope * b.re};
      if (after_fft) u = u * on_a, v = v * on_b;
      parts[0] = u.re, parts[1] = u.im, parts[2] = v.re, parts[3] = v.im;
    }
  };

  // The four slots of a mix, in the first buffer.
  struct Quartet {
    V *a, *b;

    TRIGQUAD_INLINE Quartet(const Mix<Real>& mix, V* slots)
        : a(slots + 2 * std::size_t(mix.a)), b(slots + 2 * std::size_t(mix.b)) {}
    TRIGQUAD_INLINE V* operator[](std::size_t i) const { return (i < 2 ? a : b) + i % 2; }
  };

  TRIGQUAD_INLINE static C turned(const Turn<Real>& step, V re, V im) {
    return {step.matrix[0][0] * re + step.matrix[0][1] * im,
            step.matrix[1][0] * re + step.matrix[1][1] * im};
  }

  // Each step is copied, as a store might otherwise change it for all that the compiler knows.
  static void turn(Steps<Turn<Real>> turns, V* slots, std::size_t apart) {
    for (const Turn<Real> step : turns) {
      unrolled<width>([&](std::size_t w) {
        C& z = *reinterpret_cast<C*>(slots + 2 * std::size_t(step.element) + w * apart);
        z = turned(step, z.re, z.im);
      });
    }
  }

  template <class Step>
  static constexpr bool is_folded = std::is_same_v<Step, FoldedMix<Real>>;
  template <class Step>
  static constexpr std::size_t slots_of = is_folded<Step> ? 8 : 4;

  template <bool after_fft, class Step>
  TRIGQUAD_INLINE static void mix(Steps<Step> mixes, V* slots, std::size_t apart,
                                  Lookahead& ahead) {
    for (const Step& step : mixes) {
      ahead.advance(width * slots_of<Step> * sizeof(V));
      const Mixer mixer(step);
      const Quartet own(step, slots);
      unrolled<width>([&](std::size_t w) {
        V parts[4];
        unrolled<4>([&](std::size_t i) { parts[i] = held(own[i][w * apart]); });
        mixer.template apply<after_fft>(parts);
        unrolled<4>([&](std::size_t i) {
          if constexpr (is_folded<Step>) {
            V& partner = slots[step.partners[i] + w * apart];
            const V other = held(partner);
            partner = other + parts[i];
            parts[i] = other - parts[i];
          }
          own[i][w * apart] = parts[i];
        });
      });
    }
  }

  [[gnu::flatten, gnu::noinline]] static void run(const ProgramView<Real>& program, V* slots,
                                                  Lookahead& ahead) {
    const std::size_t apart = program.slots;
    for (const std::uint32_t slot : program.zeros) {
      unrolled<width>([&](std::size_t w) { slots[slot + w * apart] = V{}; });
    }
    turn(program.before.turns, slots, apart);
    mix<false>(program.before.mixes, slots, apart, ahead);
    const auto forward = loops_at<FftLoops<Real>, level>().forward;
    for (const PlacedFft<Real>& step : program.ffts)
      forward(step.fft, slots + 2 * step.element, width, apart / 2, &ahead);
    turn(program.after.turns, slots, apart);
    mix<true>(program.after.mixes, slots, apart, ahead);
    for (const Fold fold : program.folds) {
      V *const sum = slots + fold.sum, *const difference = slots + fold.difference;
      unrolled<width>([&](std::size_t w) {
        const V a = sum[w * apart], b = difference[w * apart];
        sum[w * apart] = a + b;
        difference[w * apart] = a - b;
      });
    }
    mix<true>(program.folded_mixes, slots, apart, ahead);
  }

  // Calls move(first) for runs of `run` that cover `count`. The last may overlap the one before.
  template <std::size_t run, class Move>
  TRIGQUAD_INLINE static void cover(std::size_t count, const Move& move) {
    for (std::size_t next = 0; next < count; next += run) move(min(next, count - run));
  }

  [[gnu::flatten]] static void rows(const LaneJob<Real>& job, const Real* input, Real* output,
                                    std::size_t signals, std::size_t buffers_apart, Real* buffers,
                                    Lookahead& ahead) {
    const std::size_t length = job.length, apart = job.program.slots;
    const std::uint32_t *const input_offsets = job.input_offsets, *const output_offsets =
                                                                      job.output_offsets;
    const Real *const input_factors = job.input_factors, *const output_factors = job.output_factors;
    cover<side>(length, [&](std::size_t j) {
      ahead.advance(width * side * sizeof(V));
      const V factors = load<V>(input_factors + j);
      const Real* source = input + j;
      Real* buffer = buffers;
#pragma GCC unroll 1
      for (std::size_t w = 0; w < width; ++w, buffer += apart * side) {
        V square[side];
        unrolled<side>([&](std::size_t i) {
          square[i] = load<V>(source) * factors;
          source += length;
        });
        transpose(square);
        unrolled<side>([&](std::size_t i) { store(buffer + input_offsets[j + i], square[i]); });
      }
    });
    for (std::size_t i = 0; i < signals; ++i)
      run(job.program, reinterpret_cast<V*>(buffers) + i * buffers_apart * apart, ahead);
    cover<side>(length, [&](std::size_t j) {
      ahead.advance(width * side * sizeof(V));
      const V factors = load<V>(output_factors + j);
      Real* target = output + j;
      const Real* buffer = buffers;
#pragma GCC unroll 1
      for (std::size_t w = 0; w < width; ++w, buffer += apart * side) {
        V square[side];
        unrolled<side>(
            [&](std::size_t i) { square[i] = held(load<V>(buffer + output_offsets[j + i])); });
        transpose(square);
        unrolled<side>([&](std::size_t i) {
          store(target, square[i] * factors);
          target += length;
        });
      }
    });
  }

  // Some neighbouring columns of the input or the output, whose rows are taken in a given order.
  template <class Number>
  struct Strip {
    Number* first;
    std::size_t count, pitch;
    const Real* factors;
    Steps<std::uint32_t> rows;  // those not yet taken
    bool prefetched;

    struct Row {
      Number* numbers;
      V factor;

      TRIGQUAD_INLINE V read(std::size_t column) const {
        return load<V>(numbers + column) * factor;
      }
      TRIGQUAD_INLINE void write(std::size_t column, V value) const {
        store(numbers + column, value * factor);
      }
    };

    TRIGQUAD_INLINE Row take() {
      if (prefetched && rows.size() > prefetch_rows)
        prefetch(first + rows.first[prefetch_rows] * pitch, count);
      const std::uint32_t row = *rows.first++;
      return {first + row * pitch, splat<V>(factors[row])};
    }

    // Calls move(column, buffer) for each vector of a row, with the buffer's offset in slots.
    template <class Move>
    TRIGQUAD_INLINE void across(std::size_t apart, const Move& move) const {
      std::size_t buffer = 0;
      cover<width * side>(count, [&](std::size_t column) {
        unrolled<width>([&](std::size_t w) { move(column + w * side, buffer + w * apart); });
        buffer += width * apart;
      });
    }
  };
  using Source = Strip<const Real>;
  using Target = Strip<Real>;

  [[gnu::flatten, gnu::noinline]] static void gather(const LaneJob<Real>& job, Source strip,
                                                     V* slots) {
    const std::size_t apart = job.program.slots;
    for (const std::uint32_t element : job.entry.butterflies) {
      V* const first = slots + 2 * std::size_t(element);
      typename Source::Row rows[8];
      unrolled<8>([&](std::size_t i) { rows[i] = strip.take(); });
      strip.across(apart, [&](std::size_t column, std::size_t buffer) {
        const auto x = [&](std::size_t i) {
          return C{rows[2 * i].read(column), rows[2 * i + 1].read(column)};
        };
        four_point(x(0), x(1), x(2), x(3), reinterpret_cast<C*>(first + buffer), 1);
      });
    }
    for (const Turn<Real> step : job.entry.turns) {
      V* const element = slots + 2 * std::size_t(step.element);
      const auto re = strip.take(), im = strip.take();
      strip.across(apart, [&](std::size_t column, std::size_t buffer) {
        *reinterpret_cast<C*>(element + buffer) = turned(step, re.read(column), im.read(column));
      });
    }
    for (const Mix<Real>& step : job.entry.mixes) {
      const Mixer mixer(step);
      const Quartet own(step, slots);
      typename Source::Row rows[4];
      unrolled<4>([&](std::size_t i) { rows[i] = strip.take(); });
      strip.across(apart, [&](std::size_t column, std::size_t buffer) {
        V parts[4];
        unrolled<4>([&](std::size_t i) { parts[i] = rows[i].read(column); });
        mixer.template apply<false>(parts);
        unrolled<4>([&](std::size_t i) { own[i][buffer] = parts[i]; });
      });
    }
    while (strip.rows.first != strip.rows.stop) {
      V* const slot = slots + job.input_offsets[*strip.rows.first] / side;
      const auto row = strip.take();
      strip.across(
          apart, [&](std::size_t column, std::size_t buffer) { slot[buffer] = row.read(column); });
    }
  }

  template <class Step>
  TRIGQUAD_INLINE static void scatter_mixes(Steps<Step> mixes, V* slots, std::size_t apart,
                                            Target& strip) {
    for (const Step& step : mixes) {
      const Mixer mixer(step);
      const Quartet own(step, slots);
      typename Target::Row rows[slots_of<Step>];
      unrolled<slots_of<Step>>([&](std::size_t i) { rows[i] = strip.take(); });
      strip.across(apart, [&](std::size_t column, std::size_t buffer) {
        V parts[4];
        unrolled<4>([&](std::size_t i) { parts[i] = held(own[i][buffer]); });
        mixer.template apply<true>(parts);
        unrolled<4>([&](std::size_t i) {
          if constexpr (is_folded<Step>) {
            const V other = held(slots[step.partners[i] + buffer]);
            rows[4 + i].write(column, other + parts[i]);
            parts[i] = other - parts[i];
          }
          rows[i].write(column, parts[i]);
        });
      });
    }
  }

  [[gnu::flatten, gnu::noinline]] static void scatter(const LaneJob<Real>& job, V* slots,
                                                      Target strip) {
    const std::size_t apart = job.program.slots;
    for (const Turn<Real> step : job.exit.turns) {
      const V* const element = slots + 2 * std::size_t(step.element);
      const auto re = strip.take(), im = strip.take();
      strip.across(apart, [&](std::size_t column, std::size_t buffer) {
        const C z = turned(step, element[buffer], element[buffer + 1]);
        re.write(column, z.re);
        im.write(column, z.im);
      });
    }
    scatter_mixes(job.exit.mixes, slots, apart, strip);
    scatter_mixes(job.exit.folded_mixes, slots, apart, strip);
    while (strip.rows.first != strip.rows.stop) {
      const V* const slot = slots + job.output_offsets[*strip.rows.first] / side;
      const auto row = strip.take();
      strip.across(
          apart, [&](std::size_t column, std::size_t buffer) { row.write(column, slot[buffer]); });
    }
  }

  static void columns(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t count,
                      std::size_t pitch, Real* buffers, Lookahead& ahead) {
    V* const slots = reinterpret_cast<V*>(buffers);
    gather(job, {input, count, pitch, job.input_factors, job.entry.rows, job.uncached}, slots);
    for (std::size_t i = 0; i < count; i += width * side)
      run(job.program, slots + i / side * job.program.slots, ahead);
    scatter(job, slots, {output, count, pitch, job.output_factors, job.exit.rows, false});
  }

  static constexpr LaneKernels<Real> table{rows, columns};
};

template <class Real>
constexpr LaneLoops<Real> table{Lanes<Real, 1>::table, Lanes<Real, wide_buffers>::table};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(LaneLoops<float>, table<float>)
TRIGQUAD_EXPORT_LOOPS(LaneLoops<double>, table<double>)

}  // namespace trigquad::simd
