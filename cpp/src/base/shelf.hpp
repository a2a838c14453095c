// Things that are made on first use and then shared, without a lock: so a fork never finds one
// held. Two threads may both make a thing, and then both copies stay.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace trigquad::detail {

template <class T, std::size_t buckets = 1>
class Shelf {
 public:
  Shelf() = default;
  Shelf(const Shelf&) = delete;
  Shelf& operator=(const Shelf&) = delete;
  ~Shelf() {
    for (auto& head : heads_) {
      for (Node* node = head.load(); node;) delete std::exchange(node, node->next);
    }
  }

  // Null if there is none.
  const T* find(std::uint64_t key) const {
    for (const Node* node = heads_[key % buckets].load(); node; node = node->next) {
      if (node->key == key) return &node->thing;
    }
    return nullptr;
  }

  // The thing lives as long as the shelf.
  const T& keep(std::uint64_t key, T&& thing) const {
    auto& head = heads_[key % buckets];
    Node* node = new Node{key, head.load(), std::move(thing)};
    while (!head.compare_exchange_weak(node->next, node)) continue;
    return node->thing;
  }

  // For a shelf of one thing.
  template <class Make>
  const T& get(const Make& make) const {
    const T* found = find(0);
    return found ? *found : keep(0, make());
  }

 private:
  struct Node {
    std::uint64_t key;
    Node* next;
    T thing;
  };
  mutable std::array<std::atomic<Node*>, buckets> heads_{};
};

}  // namespace trigquad::detail
