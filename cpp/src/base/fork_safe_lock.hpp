// A scoped lock on a process-wide mutex that is never left locked in the child of a fork.
//
// Whoever holds one takes no other, so the order in which fork takes them cannot deadlock.
#pragma once

#include <mutex>

#include "platform/platform.hpp"

namespace trigquad::detail {

// Other threads may run while the process exits, and on macOS a destroyed mutex would abort them.
template <class T>
union NeverDestroyed {
  T value;
  constexpr NeverDestroyed() : value() {}
  ~NeverDestroyed() {}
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
  static void lock() { mutex_.value.lock(); }
  static void unlock() { mutex_.value.unlock(); }

  static inline NeverDestroyed<std::mutex> mutex_;
  static inline const bool registered_ = platform::on_fork(lock, unlock, unlock);
};

}  // namespace trigquad::detail
