#include "transform/fourier/engine/block.hpp"

#include <algorithm>
#include <cmath>

#include "base/angles/loops.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/loops.hpp"

namespace trigquad::detail {

FrequencyBlock::FrequencyBlock(Frequencies frequencies) : angular(frequencies.angular) {
  simd::loops<EngineLoops>().fill_block(frequencies.values.data(), frequencies.size(),
                                        frequencies.to_radians(), *this);
}

// For a few frequencies, the set-up and the checks of phases() would cost more than its loop.
void FrequencyBlock::phases(double x, BlockPhasors& result) const {
  constexpr DoubleDouble quarters_per_radian = 2 / precise_pi;
  const bool is_quick = largest_omega * std::abs(x) <= max_turns_of_a_phase &&
                        std::max(largest_omega, std::abs(x)) <= max_quick_node;
  if (!is_quick)
    return detail::phases({values, count}, {x, 1, !angular}, result.cosines, result.sines);
  const DoubleDouble factor = angular ? quarters_per_radian * x : 4 * x;
  simd::loops<AngleLoops>().phases(values, count, {factor.high, factor.low}, result.cosines,
                                   result.sines);
}

void FrequencyBlock::shift(double x, BlockPhasors& target) const {
  if (x == 0) return;
  BlockPhasors factors;
  phases(x, factors);
  simd::loops<EngineLoops>().rotate(target, factors, count);
}

}  // namespace trigquad::detail
