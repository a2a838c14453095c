#include "kernels/dct/lane_batch.hpp"

#include <algorithm>
#include <bit>

#include "base/angles/roots.hpp"
#include "base/parallel.hpp"
#include "kernels/dct/sizes.hpp"

namespace trigquad::detail {
namespace {

// Of each element of interleaved signals. More overflows the cache (benchmarks/test_dct.py).
constexpr std::size_t min_strip_bytes = 128, max_strip_bytes = 512, max_buffer_bytes = 512 << 10;
constexpr std::size_t numbers_per_task = 1 << 15;

}  // namespace

template <class Real>
bool LaneBatch<Real>::suits(std::size_t N, Batch batch) {
  // Longer signals fill the lanes by themselves, with half the work (benchmarks/test_dct.py).
  const std::size_t lanes = lane_count<Real>();
  const std::size_t max_N =
      std::min<std::size_t>(64 * lanes * lanes, batch.inner > 1 ? 2048 : 1024);
  return batch.count() >= lanes && N <= max_N && lane_fft_takes(N);
}

template <class Real>
LaneBatch<Real>::LaneBatch(Parity parity, std::size_t N)
    : parity_(parity), size_(transform_size(parity, N)), fft_(N), twiddles_(2 * N + 2) {
  const UnitRoots root(2 * N);
  for (std::size_t k = 0; k <= N; ++k) put_complex(&twiddles_[2 * k], root(k));
}

template <class Real>
void LaneBatch<Real>::run(const Real* input, Real* output, const RunOptions& options) const {
  const auto [scale, first, last] = options.weights;
  const LaneBatchView<Real> view{
      parity_ == Parity::sine, fft_.view(), twiddles_.data(), Real(scale), Real(first), Real(last)};
  const std::size_t inner = options.batch.inner;
  const auto method = inner == 1                       ? &LaneBatch::by_rows
                      : 2 * inner > lane_count<Real>() ? &LaneBatch::by_strips
                                                       : &LaneBatch::by_tiles;
  (this->*method)(view, input, output, options);
}

template <class Real>
void LaneBatch<Real>::by_rows(const LaneBatchView<Real>& view, const Real* input, Real* output,
                              const RunOptions& options) const {
  const std::size_t lanes = lane_count<Real>();
  const auto rows = simd::loops<LaneBatchLoops<Real>>().rows;
  const std::size_t grain = round_up(ceil_div(numbers_per_task, size_), 16 * lanes);
  parallel_for(options.workers, options.batch.outer, grain,
               [&](std::size_t begin, std::size_t end) {
                 Buffer<Real> buffer(fft_.buffer_size());
                 for (std::size_t row = begin; row < end; row += lanes) {
                   rows(view, input + row * size_, output + row * size_, std::min(lanes, end - row),
                        row + 2 * lanes <= end, buffer.data());
                 }
               });
}

template <class Real>
void LaneBatch<Real>::by_strips(const LaneBatchView<Real>& view, const Real* input, Real* output,
                                const RunOptions& options) const {
  const std::size_t lanes = lane_count<Real>(), inner = options.batch.inner;
  const std::size_t fitting = std::bit_floor(max_buffer_bytes / (2 * fft_.view().size));
  const std::size_t width = std::clamp(fitting, min_strip_bytes, max_strip_bytes) / sizeof(Real);
  const std::size_t across = ceil_div(inner, width), used = std::min(width, inner);
  const auto columns = simd::loops<LaneBatchLoops<Real>>().columns;
  parallel_for(options.workers, options.batch.outer * across,
               ceil_div(numbers_per_task, size_ * used), [&](std::size_t begin, std::size_t end) {
                 Buffer<Real> buffers(ceil_div(used, lanes) * fft_.buffer_size());
                 for (std::size_t strip = begin; strip < end; ++strip) {
                   const std::size_t column = strip % across * width;
                   const std::size_t offset = strip / across * size_ * inner + column;
                   columns(view, input + offset, output + offset, std::min(width, inner - column),
                           inner, buffers.data());
                 }
               });
}

// Too few signals lie side by side to fill a vector, so several such slabs are copied into one.
template <class Real>
void LaneBatch<Real>::by_tiles(const LaneBatchView<Real>& view, const Real* input, Real* output,
                               const RunOptions& options) const {
  const std::size_t lanes = lane_count<Real>(), inner = options.batch.inner, slabs = lanes / inner;
  const auto columns = simd::loops<LaneBatchLoops<Real>>().columns;
  const auto copy = [&](const Real* source, std::size_t from, Real* target, std::size_t to) {
    for (std::size_t i = 0; i < inner; ++i) {
      for (std::size_t j = 0; j < size_; ++j) target[j * to + i] = source[j * from + i];
    }
  };
  const std::size_t length = size_ * inner;
  const std::size_t grain = round_up(ceil_div(numbers_per_task, length), slabs);
  parallel_for(options.workers, options.batch.outer, grain,
               [&](std::size_t begin, std::size_t end) {
                 Buffer<Real> tile(size_ * lanes), buffer(fft_.buffer_size());
                 std::ranges::fill(tile.span(), Real(0));
                 for (std::size_t first = begin; first < end; first += slabs) {
                   const std::size_t count = std::min(slabs, end - first);
                   for (std::size_t s = 0; s < count; ++s)
                     copy(input + (first + s) * length, inner, &tile[s * inner], lanes);
                   columns(view, tile.data(), tile.data(), lanes, lanes, buffer.data());
                   for (std::size_t s = 0; s < count; ++s)
                     copy(&tile[s * inner], lanes, output + (first + s) * length, inner);
                 }
               });
}

template class LaneBatch<float>;
template class LaneBatch<double>;

}  // namespace trigquad::detail
