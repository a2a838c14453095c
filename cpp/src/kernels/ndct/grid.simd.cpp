#include "base/angles/reduce.hpp"
#include "kernels/ndct/loops.hpp"

namespace trigquad::simd {
namespace {

using namespace detail;

constexpr std::size_t width = lanes<double>;

bool locate(const double* nodes, std::size_t count, SplitFactor to_cells, double reach,
            std::size_t cells, Locations where) {
  using Indices = Vector<std::int32_t, width>;
  const double half_turn = double(cells), turn = 2 * half_turn, per_turn = 1 / turn;
  const Doubles one = splat<Doubles>(1);
  Mask<Doubles> within_reach = one == one;
  for (std::size_t j = 0; j < count; j += width) {
    const Doubles node = load_some<Doubles>(nodes + j, count - j);
    // Working on |node| makes the cosine exactly even and the sine exactly odd.
    const Doubles size = abs(node);
    within_reach &= size <= reach;
    const auto [whole, rest] = reduce(size, to_cells, 0.5);
    const Doubles cell = whole - turn * nearest((whole + 0.5) * per_turn);
    const auto mirrored = cell < 0;
    const Doubles folded = mirrored ? -1 - cell : cell;
    const Doubles offset = mirrored ? -rest : rest;
    const Doubles sign = size == 0 ? Doubles{} : (mirrored ^ (node < 0)) ? -one : one;
    store(where.cell + j,
          __builtin_convertvector(folded < half_turn ? folded : Doubles{}, Indices));
    store(where.offset + j, offset);
    const auto bytes = Vector<std::int8_t, 4 * width>(__builtin_convertvector(sign, Indices));
    for (std::size_t i = 0; i < width; ++i) where.sign[j + i] = bytes[4 * i];
  }
  return !any(~within_reach);
}

void apply_gain(const Window& window, double step, double scale, const double* source,
                double* target, std::size_t begin, std::size_t end) {
  constexpr std::size_t chains = 6;  // independent, to hide the latency of Horner's rule
  for (std::size_t k = begin; k < end; k += chains * width) {
    Doubles square[chains], gain[chains] = {};
    for (std::size_t i = 0; i < chains; ++i) {
      const Doubles frequency = (iota<Doubles>() + double(std::ptrdiff_t(k + i * width))) * step;
      square[i] = frequency * frequency;
    }
    for (int p = window.gain_terms; p-- > 0;) {
      for (std::size_t i = 0; i < chains; ++i) gain[i] = gain[i] * square[i] + window.gain[p];
    }
    for (std::size_t i = 0, at = k; i < chains && at < end; ++i, at += width) {
      store_some(target + at, load_some<Doubles>(source + at, end - at) * scale * gain[i],
                 end - at);
    }
  }
}

constexpr GridLoops table{locate, apply_gain};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(GridLoops, table)

}  // namespace trigquad::simd
