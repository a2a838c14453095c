// Runs a routine for one contiguous signal over a whole Batch.
#pragma once

#include <algorithm>
#include <cstddef>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "base/transpose.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// Calls transform(input, output, workers) on each signal. Interleaved signals are gathered and
// scattered in tiles, so that each cache line is fetched once.
template <class Real, class Transform>
void for_each_signal(const Real* input, std::size_t input_length, Real* output,
                     std::size_t output_length, Batch batch, int workers,
                     const Transform& transform) {
  constexpr std::size_t tile_bytes = 16 << 20, max_tile_width = 256 / sizeof(Real);
  constexpr std::size_t numbers_per_task = 1 << 15, max_prefetched_bytes = 512 << 10;
  if (batch.count() == 0) return;
  if (batch.count() == 1) return transform(input, output, workers);

  const std::size_t length = input_length + output_length + 1;
  const std::size_t width = std::clamp<std::size_t>(tile_bytes / sizeof(Real) / length, 1,
                                                    std::min(batch.inner, max_tile_width));
  const std::size_t tiles_across = ceil_div(batch.inner, width), tiles = batch.outer * tiles_across;
  const bool across_signals = tiles >= 2 * std::size_t(workers) || length < numbers_per_task;
  const int inner_workers = across_signals ? 1 : workers;
  // An odd number of cache lines apart, so that the rows of a tile do not share cache sets.
  const auto pitch = [](std::size_t n) {
    return (ceil_div(n, 64 / sizeof(Real)) | 1) * 64 / sizeof(Real);
  };
  const std::size_t input_pitch = pitch(input_length), output_pitch = pitch(output_length);

  const auto fetch = [](const Real* signal, std::size_t size) {
    for (std::size_t i = 0; i < size; i += 64 / sizeof(Real)) __builtin_prefetch(signal + i);
  };
  const auto run_rows = [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      // A transform's strided passes would wait for each line of a short signal in turn.
      if (length * sizeof(Real) <= max_prefetched_bytes) {
        fetch(input + row * input_length, input_length);
        fetch(output + row * output_length, output_length);
      }
      transform(input + row * input_length, output + row * output_length, inner_workers);
    }
  };
  const auto run_tiles = [&](std::size_t begin, std::size_t end) {
    const auto transpose = simd::loops<TransposeLoops<Real>>().transpose;
    Buffer<Real> sources(width * input_pitch), results(width * output_pitch);
    for (std::size_t tile = begin; tile < end; ++tile) {
      const std::size_t slab = tile / tiles_across * batch.inner;
      const std::size_t column = tile % tiles_across * width;
      const std::size_t count = std::min(width, batch.inner - column);
      transpose(input + slab * input_length + column, batch.inner, sources.data(), input_pitch,
                input_length, count);
      for (std::size_t i = 0; i < count; ++i) {
        transform(&sources[i * input_pitch], &results[i * output_pitch], inner_workers);
      }
      transpose(results.data(), output_pitch, output + slab * output_length + column, batch.inner,
                count, output_length);
    }
  };
  const std::size_t grain = ceil_div(numbers_per_task, width * length);
  if (batch.inner == 1) return parallel_for(across_signals ? workers : 1, tiles, grain, run_rows);
  parallel_for(across_signals ? workers : 1, tiles, grain, run_tiles);
}

}  // namespace trigquad::detail
