// Prefetches the next piece of a job during the arithmetic on this one. Fetched in one burst, it
// would leave the processor and the memory idle by turns.
#pragma once

#include <cstddef>
#include <cstdint>

namespace trigquad::detail {

// The loops report their work, as the bytes that they have swept, and each `period` of it fetches a
// burst of four cache lines. What the SIMD files call is always inlined.
class Lookahead {
 public:
  static constexpr std::size_t line = 64, burst = 4 * line;

  // Fetches nothing.
  [[gnu::always_inline]] Lookahead() {}

  // These spread the bursts over as much work as `sweeps` sweeps of a piece of the same size.
  // Rows are a burst long, and `pitch` bytes apart.
  [[gnu::always_inline]] static Lookahead of_rows(const void* first, std::size_t pitch,
                                                  std::size_t rows, double sweeps) {
    return {address(first), address(first) + burst / 2, pitch, rows, burst * sweeps};
  }
  [[gnu::always_inline]] static Lookahead of_range(const void* first, std::size_t bytes,
                                                   double sweeps) {
    return of_rows(first, burst, bytes / burst, sweeps);
  }
  // The piece has the size of one range.
  static Lookahead of_ranges(const void* first, const void* second, std::size_t bytes,
                             double sweeps) {
    return {address(first), address(second), burst / 2, bytes / (burst / 2), burst / 2 * sweeps};
  }

  [[gnu::always_inline]] void advance(std::size_t work) {
    credit_ -= std::ptrdiff_t(work);
    while (__builtin_expect(credit_ < 0, 0)) {
      fetch_two_lines(first_);
      fetch_two_lines(second_);
      if (--bursts_ == 0) {
        credit_ = PTRDIFF_MAX;
        return;
      }
      first_ += step_;
      second_ += step_;
      credit_ += period_;
    }
  }

 private:
  [[gnu::always_inline]] Lookahead(std::uintptr_t first, std::uintptr_t second, std::size_t step,
                                   std::size_t bursts, double period)
      : first_(first),
        second_(second),
        step_(step),
        bursts_(bursts),
        period_(std::ptrdiff_t(period)),
        credit_(bursts > 0 ? 0 : PTRDIFF_MAX) {}

  [[gnu::always_inline]] static std::uintptr_t address(const void* pointer) {
    return reinterpret_cast<std::uintptr_t>(pointer);
  }

  [[gnu::always_inline]] static void fetch_two_lines(std::uintptr_t first) {
    constexpr int to_second_level = 2;
    __builtin_prefetch(reinterpret_cast<const void*>(first), 0, to_second_level);
    __builtin_prefetch(reinterpret_cast<const void*>(first + line), 0, to_second_level);
  }

  // The two halves of the next burst. They are integers, as they may lie past the end of an array.
  std::uintptr_t first_ = 0, second_ = 0;
  std::size_t step_ = 0, bursts_ = 0;
  std::ptrdiff_t period_ = 0, credit_ = PTRDIFF_MAX;  // the work that is left before the next burst
};

}  // namespace trigquad::detail
