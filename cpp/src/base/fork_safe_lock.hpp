// A scoped lock on a process-wide mutex that is never left locked in the child of a fork.
//
// Whoever holds one takes no other, so the order in which fork takes them cannot deadlock.
#pragma once

#include <mutex>

#include "platform/platform.hpp"

namespace trigquad::detail {

// Other threads may run while the process exits, and on macOS a destroyed mutex would abort them.
union LastingMutex {
  std::mutex mutex;
  constexpr LastingMutex() : mutex() {}
  ~LastingMutex() {}
};

// Each Tag names one mutex.
template <class Tag>
class ForkSafeLock {
 public:
  ForkSafeLock() {
    (void)registered_;
    lock();
  }
  ~ForkSafeLock() { unlock(); }
  ForkSafeLock(const ForkSafeLock&) = delete;
  ForkSafeLock& operator=(const ForkSafeLock&) = delete;

 private:
  static void lock() { lasting_.mutex.lock(); }
  static void unlock() { lasting_.mutex.unlock(); }

  static inline constinit LastingMutex lasting_;
  static inline const bool registered_ = platform::on_fork(lock, unlock, unlock);
};

}  // namespace trigquad::detail
