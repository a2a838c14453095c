#include "base/parallel.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "platform/platform.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t max_threads = 256;
// Longer than the gap between two passes of a transform: waking a thread costs about as much.
constexpr std::chrono::microseconds spin_time{200};

thread_local void (*interrupt_check)() = nullptr;

template <class Condition>
void spin_until(Condition condition) {
  const auto deadline = std::chrono::steady_clock::now() + spin_time;
  while (!condition() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
}

struct Job {
  std::size_t count;
  std::size_t grain;
  RangeTask task;
  const void* context;
  std::size_t open_seats;  // guarded by the pool's mutex
  std::atomic<std::size_t> next{0};
  std::atomic<int> helpers{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure{};

  void work() {
    try {
      for (std::size_t begin; !failed && (begin = next.fetch_add(grain)) < count;) {
        task(context, begin, std::min(count, begin + grain));
        poll_interrupt();
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
};

// The caller works on its own job too, so a job ends even if no helper ever comes.
class Pool {
 public:
  void run(Job& job) {
    post(job);
    job.work();
    {
      const std::lock_guard lock(mutex_);
      withdraw(job);
    }
    const auto done = [&] { return job.helpers == 0; };
    spin_until(done);
    std::unique_lock lock(mutex_);
    finished_.wait(lock, done);
  }

 private:
  void post(Job& job) {
    const std::lock_guard lock(mutex_);
    try {
      for (; threads_ < job.open_seats; ++threads_) std::thread([this] { serve(); }).detach();
    } catch (const std::system_error&) {
      // The system has no more threads to give: go on with those we have.
    }
    jobs_.push_back(&job);
    has_jobs_ = true;
    for (std::size_t i = 0; i < job.open_seats; ++i) posted_.notify_one();
  }

  void withdraw(Job& job) {
    std::erase(jobs_, &job);
    has_jobs_ = !jobs_.empty();
  }

  [[noreturn]] void serve() {
    for (;;) {
      spin_until([&] { return has_jobs_.load(); });
      std::unique_lock lock(mutex_);
      posted_.wait(lock, [&] { return !jobs_.empty(); });
      Job& job = *jobs_.front();
      if (--job.open_seats == 0) withdraw(job);
      ++job.helpers;
      lock.unlock();
      job.work();
      lock.lock();
      --job.helpers;
      finished_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable finished_;
  std::vector<Job*> jobs_;
  std::atomic<bool> has_jobs_{false};
  std::size_t threads_ = 0;
};

// Never destroyed: its threads outlive main. The child of a fork has none of them, and starts anew.
std::atomic<Pool*> current_pool{nullptr};
[[maybe_unused]] const bool fork_handler =
    platform::on_fork(nullptr, nullptr, [] { current_pool = nullptr; });

Pool& pool() {
  Pool* existing = current_pool;
  if (existing) return *existing;
  Pool* fresh = new Pool;
  if (current_pool.compare_exchange_strong(existing, fresh)) return *fresh;
  delete fresh;
  return *existing;
}

}  // namespace

InterruptScope::InterruptScope(void (*check)())
    : previous_(std::exchange(interrupt_check, check)) {}

InterruptScope::~InterruptScope() { interrupt_check = previous_; }

void poll_interrupt() {
  if (interrupt_check) interrupt_check();
}

void run_ranges(int workers, std::size_t count, std::size_t grain, RangeTask task,
                const void* context) {
  const std::size_t ranges = (count + grain - 1) / grain;
  const std::size_t threads = std::min({std::size_t(workers), ranges, max_threads});
  Job job{count, grain, task, context, threads - 1};
  if (threads > 1) {
    pool().run(job);
  } else {
    job.work();
  }
  if (job.failure) std::rethrow_exception(job.failure);
}

}  // namespace trigquad::detail
