// Brings signals into the lanes, runs a Program on them, and takes them out again.

#include "base/simd/vector.hpp"
#include "kernels/dct/batch/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

// Rows a power of two apart share cache sets, so a longer reach would evict its own lines.
constexpr std::size_t prefetch_rows = 8;

template <class Real>
struct Lanes {
  using V = Vector<Real>;
  using C = Complex<V>;
  static constexpr std::size_t side = lanes<Real>;

  // f·a + g·conj(b).
  TRIGQUAD_INLINE static C mixed(const Real* f, C a, const Real* g, C b) {
    return {f[0] * a.re - f[1] * a.im + g[0] * b.re + g[1] * b.im,
            f[0] * a.im + f[1] * a.re - g[0] * b.im + g[1] * b.re};
  }

  static void twiddle(const Twiddling<Real>& steps, C* z) {
    for (const auto& [element, matrix] : steps.turns) {
      const C a = z[element];
      z[element] = {matrix[0][0] * a.re + matrix[0][1] * a.im,
                    matrix[1][0] * a.re + matrix[1][1] * a.im};
    }
    for (const Mix<Real>& mix : steps.mixes) {
      C *const first = z + mix.a, *const second = z + mix.b;
      const C a = *first, b = *second;
      const C new_a = mixed(mix.factors[0], a, mix.factors[1], b);
      *second = mixed(mix.factors[2], b, mix.factors[3], a);
      *first = new_a;
    }
  }

  [[gnu::noinline]] static void run(const ProgramView<Real>& program, V* slots,
                                    std::size_t buffers) {
    const auto forward = loops_at<FftLoops<Real>, level>().forward;
    for (; buffers > 0; --buffers, slots += program.slots) {
      for (const std::uint32_t slot : program.zeros) slots[slot] = V{};
      for (const auto [sum, difference] : program.folds) {
        const V a = slots[sum], b = slots[difference];
        slots[sum] = a + b;
        slots[difference] = a - b;
      }
      C* z = reinterpret_cast<C*>(slots);
      twiddle(program.before, z);
      for (const PlacedFft<Real>& step : program.ffts) forward(step.fft, z + step.element);
      twiddle(program.after, z);
    }
  }

  static void rows(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t count,
                   std::size_t signals, Real* buffers) {
    V* const slots = reinterpret_cast<V*>(buffers);
    const std::size_t length = job.length, squared = length < side ? 0 : length;
    const Tap<Real>*const inputs = job.inputs, *const outputs = job.outputs;
    for (std::size_t done = 0; done < count; done += side) {
      const bool more = done + 2 * side <= count;
      const Real* source = input + done * length;
      Real* target = output + done * length;
      // Spare lanes repeat the last row, and the last square may overlap the one before it.
      std::size_t row[side];
      for (std::size_t i = 0; i < side; ++i) row[i] = min(i, count - done - 1) * length;
      V square[side];
      for (std::size_t next = 0; next < squared; next += side) {
        const std::size_t j = min(next, squared - side);
        if (more) prefetch_lines(target + j * side, side * side);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < side; ++i) square[i] = load<V>(source + row[i] + j);
        transpose(square);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < side; ++i)
          slots[inputs[j + i].slot] = square[i] * inputs[j + i].factor;
      }
      for (std::size_t j = squared; j < length; ++j) {
        V x{};
        for (std::size_t i = 0; i < side; ++i) x[i] = source[row[i] + j];
        slots[inputs[j].slot] = x * inputs[j].factor;
      }
      run(job.program, slots, signals);
      for (std::size_t next = 0; next < squared; next += side) {
        const std::size_t j = min(next, squared - side);
        if (more) prefetch_lines(source + (length + j) * side, side * side);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < side; ++i)
          square[i] = slots[outputs[j + i].slot] * outputs[j + i].factor;
        transpose(square);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < side; ++i) store(target + row[i] + j, square[i]);
      }
      for (std::size_t j = squared; j < length; ++j) {
        const V y = slots[outputs[j].slot] * outputs[j].factor;
        for (std::size_t i = 0; i < side; ++i) target[row[i] + j] = y[i];
      }
    }
  }

  TRIGQUAD_INLINE static void prefetch_lines(const Real* first, std::size_t count) {
    for (std::size_t i = 0; i < count; i += 64 / sizeof(Real)) __builtin_prefetch(first + i);
  }

  // The last vector may overlap the one before it.
  static void columns(const LaneJob<Real>& job, const Real* input, Real* output, std::size_t count,
                      std::size_t pitch, Real* buffers) {
    V* const slots = reinterpret_cast<V*>(buffers);
    const std::size_t length = job.length, apart = job.program.slots, last = count - side;
    const std::size_t ahead = prefetch_rows * pitch;
    const std::size_t foreseen = pitch > count ? length - min(length, prefetch_rows) : 0;
    for (std::size_t j = 0; j < length; ++j, input += pitch) {
      if (j < foreseen) prefetch(input + ahead, count);
      const V factor = splat<V>(job.inputs[j].factor);
      V* slot = slots + job.inputs[j].slot;
      for (std::size_t i = 0; i < last; i += side, slot += apart)
        *slot = load<V>(input + i) * factor;
      *slot = load<V>(input + last) * factor;
    }
    run(job.program, slots, (count + side - 1) / side);
    for (std::size_t j = 0; j < length; ++j, output += pitch) {
      if (j < foreseen) prefetch(output + ahead, count);
      const V factor = splat<V>(job.outputs[j].factor);
      const V* slot = slots + job.outputs[j].slot;
      for (std::size_t i = 0; i < last; i += side, slot += apart) store(output + i, *slot * factor);
      store(output + last, *slot * factor);
    }
  }

  static constexpr LaneLoops<Real> table{rows, columns};
};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(LaneLoops<float>, Lanes<float>::table)
TRIGQUAD_EXPORT_LOOPS(LaneLoops<double>, Lanes<double>::table)

}  // namespace trigquad::simd
