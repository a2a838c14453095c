#include "dct/lane_batch.hpp"

#include <algorithm>

#include "angles/roots.hpp"
#include "dct/loops.hpp"
#include "dct/sizes.hpp"
#include "runtime/parallel.hpp"
#include "transpose.hpp"

namespace trigquad::detail {
namespace {

// A tile holds this many bytes of each element: whole cache lines, and whole vectors at any level.
constexpr std::size_t tile_row_bytes = 128;
constexpr std::size_t numbers_per_task = 1 << 15;

// Calls copy(offset, column, count) for each run of the signals [first, last) that is contiguous
// in a Batch: `offset` is that of the run's first element, and `column` its place in the tile.
template <class Copy>
void for_each_run(Batch batch, std::size_t size, std::size_t first, std::size_t last,
                  const Copy& copy) {
  for (std::size_t signal = first; signal < last;) {
    const std::size_t inner = signal % batch.inner,
                      count = std::min(batch.inner - inner, last - signal);
    copy((signal - inner) * size + inner, signal - first, count);
    signal += count;
  }
}

}  // namespace

template <class Real>
bool LaneBatch<Real>::suits(std::size_t N, Batch batch) {
  // Longer signals fill the lanes by themselves, with half the work (benchmarks/test_dct.py).
  const std::size_t lanes = lane_count<Real>(), max_N = (batch.inner > 1 ? 32 : 16) * lanes * lanes;
  return batch.count() >= lanes && N <= max_N && is_smooth(N, 31);
}

template <class Real>
LaneBatch<Real>::LaneBatch(Parity parity, std::size_t N)
    : parity_(parity), size_(transform_size(parity, N)), fft_(N), twiddles_(N + 2) {
  const UnitRoots root(2 * N);
  for (std::size_t k = 0; k <= N / 2; ++k) put_complex(&twiddles_[2 * k], root(k));
}

template <class Real>
void LaneBatch<Real>::run(const Real* input, Real* output, const RunOptions& options) const {
  constexpr std::size_t width = tile_row_bytes / sizeof(Real);
  const auto transform = simd::loops<SmallLoops<Real>>().across_lanes;
  const auto transpose = simd::loops<TransposeLoops<Real>>().transpose;
  const auto copy = simd::loops<TransposeLoops<Real>>().copy;
  const std::size_t lanes = lane_count<Real>();

  const auto run_tile = [&](std::size_t first, std::size_t last, Real* tile, Real* buffer) {
    const std::size_t count = last - first;
    if (count < width) std::fill_n(tile, size_ * width, Real(0));
    if (options.batch.inner == 1) {
      transpose(input + first * size_, size_, tile, width, count, size_);
    } else {
      for_each_run(options.batch, size_, first, last,
                   [&](std::size_t offset, std::size_t column, std::size_t n) {
                     copy(input + offset, options.batch.inner, tile + column, width, size_, n);
                   });
    }
    for (std::size_t i = 0; i < width; ++i) {
      tile[i] *= Real(options.weights.first);
      tile[(size_ - 1) * width + i] *= Real(options.weights.last);
    }
    for (std::size_t i = 0; i < count; i += lanes) {
      transform(parity_ == Parity::sine, fft_.view(), twiddles_.data(), Real(options.weights.scale),
                tile + i, width, buffer);
    }
    if (options.batch.inner == 1)
      return transpose(tile, width, output + first * size_, size_, size_, count);
    for_each_run(options.batch, size_, first, last,
                 [&](std::size_t offset, std::size_t column, std::size_t n) {
                   copy(tile + column, width, output + offset, options.batch.inner, size_, n);
                 });
  };
  const std::size_t grain = round_up(ceil_div(numbers_per_task, size_), width);
  parallel_for(options.workers, options.batch.count(), grain,
               [&](std::size_t begin, std::size_t end) {
                 Buffer<Real> tile(size_ * width), buffer(fft_.buffer_size());
                 for (std::size_t first = begin; first < end; first += width) {
                   run_tile(first, std::min(first + width, end), tile.data(), buffer.data());
                 }
               });
}

template class LaneBatch<float>;
template class LaneBatch<double>;

}  // namespace trigquad::detail
