// Direct summation, with the terms across the SIMD lanes. The phase of term 64a + b is the product
// of two exactly reduced phases, so that its error does not grow with k, as a recurrence's does.

#include "base/angles/reduce.hpp"
#include "kernels/ndct/accumulate.hpp"
#include "kernels/ndct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr std::size_t width = lanes<double>;
constexpr std::size_t block = 64, vectors = block / width;

// Calls body(k, fine, a, b) for each block of terms in [begin, end). The cosine, or the sine, of
// the terms in the i-th vector from k is a·fine[i].re + b·fine[i].im.
template <class Body>
TRIGQUAD_INLINE void for_each_block(bool sine, SplitFactor quarter_turns, std::size_t begin,
                                    std::size_t end, const Body& body) {
  Complex<Doubles> fine[vectors] = {};
  for (std::size_t b = 0; b < min(block, end); b += width) {
    fine[b / width] = phase(iota<Doubles>() + double(b), quarter_turns);
  }
  for (std::size_t k = begin; k < end;) {
    const auto [re, im] = phase(iota<Doubles>() * double(block) + double(k), quarter_turns);
    const Doubles a = sine ? im : re, b = sine ? re : -im;
    for (std::size_t i = 0; i < width && k < end; ++i, k += block) body(k, fine, a[i], b[i]);
  }
}

double sum(bool sine, Signal<double> coefficients, SplitFactor quarter_turns) {
  Doubles total{}, excess{};
  const auto add_block = [&](std::size_t k, const Complex<Doubles>* fine, double a, double b) {
    double edge[block];
    const double* terms = coefficients.data + k;
    if (!coefficients.is_plain(k, block)) {
      for (std::size_t i = 0; i < block; ++i) edge[i] = coefficients[k + i];
      terms = edge;
    }
    Complex<Doubles> partial[4] = {};
#pragma GCC unroll 32
    for (std::size_t i = 0; i < vectors; ++i) {
      const Doubles term = load<Doubles>(terms + i * width);
      partial[i % 4].re += term * fine[i].re;
      partial[i % 4].im += term * fine[i].im;
    }
    const auto [re, im] = (partial[0] + partial[1]) + (partial[2] + partial[3]);
    add_compensated(total, excess, a * re + b * im);
  };
  for_each_block(sine, quarter_turns, 0, coefficients.size, add_block);
  return sum_lanes(total - excess);
}

void adjoint(bool sine, const double* values, const SplitFactor* quarter_turns,
             std::size_t node_count, std::size_t begin, std::size_t end, double* coefficients) {
  Doubles total[direct_range / width], excess[direct_range / width];
  for (std::size_t i = 0; i < (end - begin + block - 1) / block * vectors; ++i) {
    total[i] = excess[i] = Doubles{};
  }
  for (std::size_t j = 0; j < node_count; ++j) {
    const auto add_block = [&](std::size_t k, const Complex<Doubles>* fine, double a, double b) {
      for (std::size_t i = 0, at = (k - begin) / width; i < vectors; ++i, ++at) {
        add_compensated(total[at], excess[at], (a * fine[i].re + b * fine[i].im) * values[j]);
      }
    };
    for_each_block(sine, quarter_turns[j], begin, end, add_block);
  }
  for (std::size_t k = begin, at = 0; k < end; k += width, ++at) {
    store_some(coefficients + k, total[at] - excess[at], end - k);
  }
}

constexpr DirectLoops table{sum, adjoint};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(DirectLoops, table)

}  // namespace trigquad::simd
