// A scoped lock on a process-wide mutex that is never left locked in the child of a fork.
//
// Whoever holds one takes no other, so the order in which fork takes them cannot deadlock.
#pragma once

#include <mutex>

#include "platform/platform.hpp"

namespace trigquad::detail {

// Each Tag names one mutex.
template <class Tag>
class ForkSafeLock {
 public:
  ForkSafeLock() {
    (void)registered_;
    mutex_.lock();
  }
  ~ForkSafeLock() { mutex_.unlock(); }
  ForkSafeLock(const ForkSafeLock&) = delete;
  ForkSafeLock& operator=(const ForkSafeLock&) = delete;

 private:
  static void lock() { mutex_.lock(); }
  static void unlock() { mutex_.unlock(); }

  static inline std::mutex mutex_;
  static inline const bool registered_ = platform::on_fork(lock, unlock, unlock);
};

}  // namespace trigquad::detail
