#include "base/angles/loops.hpp"
#include "base/angles/reduce.hpp"

namespace trigquad::simd {
namespace {

void phases(const double* nodes, std::size_t count, detail::SplitFactor quarter_turns,
            double* cosines, double* sines) {
  for (std::size_t j = 0; j < count; j += lanes<double>) {
    const auto [cosine, sine] = phase(load_some<Doubles>(nodes + j, count - j), quarter_turns);
    store_some(cosines + j, cosine, count - j);
    store_some(sines + j, sine, count - j);
  }
}

constexpr detail::AngleLoops table{phases};

}  // namespace

TRIGQUAD_EXPORT_LOOPS(detail::AngleLoops, table)

}  // namespace trigquad::simd
