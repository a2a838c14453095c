#include "base/angles/loops.hpp"
#include "base/angles/reduce.hpp"

namespace trigquad::simd {
namespace {

bool all_within(const double* values, std::size_t count, double limit) {
  Mask<Doubles> within = Doubles{} == 0;
  std::size_t j = 0;
  for (; j + lanes<double> <= count; j += lanes<double>)
    within &= abs(load<Doubles>(values + j)) <= limit;
  if (j < count) within &= abs(load_some<Doubles>(values + j, count - j)) <= limit;
  return !any(~within);
}

void phases(const double* nodes, std::size_t count, detail::SplitFactor quarter_turns,
            double* cosines, double* sines) {
  for (std::size_t j = 0; j < count; j += lanes<double>) {
    const auto [cosine, sine] = phase(load_some<Doubles>(nodes + j, count - j), quarter_turns);
    store_some(cosines + j, cosine, count - j);
    store_some(sines + j, sine, count - j);
  }
}

constexpr detail::AngleLoops table{all_within, phases};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::AngleLoops, table)

}  // namespace trigquad::simd
