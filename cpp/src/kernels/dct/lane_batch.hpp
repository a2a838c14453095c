// Many short transforms, with a signal in each SIMD lane.
#pragma once

#include <cstddef>

#include "base/memory.hpp"
#include "kernels/dct/loops.hpp"
#include "kernels/fft/lane_fft.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

template <class Real>
class LaneBatch {
 public:
  // Whether this is faster than one signal at a time.
  static bool suits(std::size_t N, Batch batch);

  LaneBatch(Parity parity, std::size_t N);

  void run(const Real* input, Real* output, const RunOptions& options) const;

  std::size_t bytes() const { return fft_.bytes() + twiddles_.bytes(); }

 private:
  void by_rows(const LaneBatchView<Real>& view, const Real* input, Real* output,
               const RunOptions& options) const;
  void by_strips(const LaneBatchView<Real>& view, const Real* input, Real* output,
                 const RunOptions& options) const;
  void by_tiles(const LaneBatchView<Real>& view, const Real* input, Real* output,
                const RunOptions& options) const;

  Parity parity_;
  std::size_t size_;
  LaneFft<Real> fft_;
  Buffer<Real> twiddles_;
};

}  // namespace trigquad::detail
