#include "kernels/plan_cache.hpp"

#include <algorithm>
#include <list>

#include "base/fork_safe_lock.hpp"
#include "base/memory.hpp"
#include "trigquad/runtime.hpp"

namespace trigquad {
namespace detail {
namespace {

constexpr std::size_t max_entries = 128;
constexpr std::size_t max_plan_bytes = std::size_t{512} << 20;

struct Entry {
  PlanKey key;
  std::shared_ptr<const void> plan;
  std::size_t bytes;
};

struct Cache {
  std::list<Entry> entries;  // the latest first, so that a repeated call finds its plan at once
  std::size_t bytes = 0;
  std::size_t hits = 0;
  std::size_t misses = 0;
};

// Called under the lock. Never destroyed: no FFTW plan may die in a static destructor.
Cache& cache() {
  static Cache* const instance = new Cache;
  return *instance;
}

}  // namespace

std::shared_ptr<const void> find_plan(const PlanKey& key) {
  const ForkSafeLock<Cache> lock;
  auto& entries = cache().entries;
  const auto found = std::ranges::find(entries, key, &Entry::key);
  if (found == entries.end()) {
    ++cache().misses;
    return nullptr;
  }
  ++cache().hits;
  entries.splice(entries.begin(), entries, found);
  return found->plan;
}

void keep_plan(const PlanKey& key, std::shared_ptr<const void> plan, std::size_t bytes) {
  if (bytes > max_plan_bytes) return;
  std::list<Entry> evicted;  // dies after the lock, because a dying plan takes other locks
  const ForkSafeLock<Cache> lock;
  auto& entries = cache().entries;
  if (std::ranges::find(entries, key, &Entry::key) != entries.end()) return;
  entries.push_front({key, plan, bytes});
  cache().bytes += bytes;
  while (entries.size() > max_entries || cache().bytes > max_plan_bytes) {
    cache().bytes -= entries.back().bytes;
    evicted.splice(evicted.end(), entries, std::prev(entries.end()));
  }
}

}  // namespace detail

CacheInfo cache_info() {
  using namespace detail;
  const std::size_t spare = spare_bytes();
  const ForkSafeLock<Cache> lock;
  const Cache& now = cache();
  return {now.entries.size(), now.bytes + spare, max_entries, max_plan_bytes + max_spare_bytes,
          now.hits,           now.misses};
}

void clear_cache() {
  using namespace detail;
  Cache old;
  {
    const ForkSafeLock<Cache> lock;
    std::swap(old, cache());
  }
  old.entries.clear();
  release_spare_blocks();
}

}  // namespace trigquad
