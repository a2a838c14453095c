// Loops over a pool of our own threads. OpenMP's and FFTW's pools hang the child of a fork.
#pragma once

#include <algorithm>
#include <cstddef>

namespace trigquad::detail {

// While it lives, long loops on this thread call `check` now and then. It may throw to end them.
class InterruptScope {
 public:
  explicit InterruptScope(void (*check)());
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  void (*previous_)();
};

void poll_interrupt();

using RangeTask = void (*)(const void* context, std::size_t begin, std::size_t end);
void run_ranges(int workers, std::size_t count, std::size_t grain, RangeTask task,
                const void* context);

// Calls body(begin, end) on ranges of `grain` indices that cover [0, count), on up to `workers`
// threads, of which the caller is one. Interrupts are polled between ranges, so a range should be
// between 20 µs and 20 ms of work. The first exception is passed on.
template <class Body>
void parallel_for(int workers, std::size_t count, std::size_t grain, const Body& body) {
  if (count == 0) return;
  if (count <= grain) return body(std::size_t{0}, count);
  const RangeTask task = [](const void* context, std::size_t begin, std::size_t end) {
    (*static_cast<const Body*>(context))(begin, end);
  };
  run_ranges(workers, count, std::max<std::size_t>(grain, 1), task, &body);
}

}  // namespace trigquad::detail
