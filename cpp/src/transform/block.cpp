#include "transform/block.hpp"

#include "base/angles/scale.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/loops.hpp"

namespace trigquad::detail {

FrequencyBlock::FrequencyBlock(Frequencies frequencies) : angular(frequencies.angular) {
  simd::loops<EngineLoops>().fill_block(frequencies.values.data(), frequencies.size(),
                                        frequencies.to_radians(), *this);
}

void FrequencyBlock::phases(double x, BlockPhasors& result) const {
  detail::phases({values, count}, {x, 1, !angular}, result.cosines, result.sines);
}

void FrequencyBlock::shift(double x, BlockPhasors& target) const {
  if (x == 0) return;
  BlockPhasors factors;
  phases(x, factors);
  simd::loops<EngineLoops>().rotate(target, factors, count);
}

}  // namespace trigquad::detail
