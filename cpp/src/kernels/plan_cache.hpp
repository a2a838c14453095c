// One least-recently-used cache for every kind of plan, bounded in entries and in bytes.
#pragma once

#include <array>
#include <cstddef>
#include <memory>

namespace trigquad::detail {

struct PlanKey {
  const void* kind;
  std::array<std::size_t, 4> parameters;

  bool operator==(const PlanKey&) const = default;
};

std::shared_ptr<const void> find_plan(const PlanKey& key);
void keep_plan(const PlanKey& key, std::shared_ptr<const void> plan, std::size_t bytes);

// The cached Plan for `parameters`, or the shared_ptr that `make` returns. A Plan has bytes().
// No lock is held meanwhile, so `make` may use the cache, and two threads may both make a plan.
template <class Plan, class Make>
std::shared_ptr<const Plan> cached(const std::array<std::size_t, 4>& parameters, const Make& make) {
  static char kind;
  const PlanKey key{&kind, parameters};
  if (auto found = find_plan(key)) return std::static_pointer_cast<const Plan>(std::move(found));
  std::shared_ptr<const Plan> plan = make();
  keep_plan(key, plan, plan->bytes());
  return plan;
}

}  // namespace trigquad::detail
