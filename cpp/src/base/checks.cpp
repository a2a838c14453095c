#include "base/checks.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/angles/loops.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail {

void check_size(const char* name, std::size_t size, std::size_t length, Batch batch) {
  std::size_t count = 0, needed = 0;
  if (__builtin_mul_overflow(batch.outer, batch.inner, &count) ||
      __builtin_mul_overflow(count, length, &needed) || size != needed) {
    reject(name, " has ", size, " numbers, but its shape must be (", batch.outer, ", ", length,
           ", ", batch.inner, ")");
  }
}

std::size_t signal_length(const char* name, std::size_t size, Batch batch) {
  const std::size_t length = batch.count() == 0 ? 0 : size / batch.count();
  check_size(name, size, length, batch);
  return length;
}

void check_workers(int workers) {
  if (workers < 1) reject("workers must be at least 1, not ", workers);
}

std::size_t first_non_finite(std::span<const double> values) {
  if (simd::loops<AngleLoops>().all_within(values.data(), values.size(),
                                           std::numeric_limits<double>::max()))
    return values.size();
  return std::ranges::find_if(values, [](double x) { return !std::isfinite(x); }) - values.begin();
}

void check_finite(const char* name, std::span<const double> values) {
  const std::size_t index = first_non_finite(values);
  if (index < values.size())
    reject(name, "[", index, "] is ", values[index], "; it must be finite");
}

}  // namespace trigquad::detail
