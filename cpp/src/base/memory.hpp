// Aligned work space, and the check that refuses a size before it is allocated.
#pragma once

#include <cstddef>
#include <span>
#include <utility>

namespace trigquad::detail {

// Throws a std::bad_alloc that names `purpose` if the process cannot have `bytes` more. The system
// would often grant them, and end the process when they are touched.
void require_memory(double bytes, const char* purpose);

// Large blocks are kept for the next call, because fresh pages cost as much as a pass over them.
inline constexpr std::size_t max_spare_bytes = std::size_t{512} << 20;
std::size_t spare_bytes();
void release_spare_blocks();

struct Block {
  void* data = nullptr;
  std::size_t bytes = 0;
};
Block acquire_block(std::size_t bytes);
void release_block(Block block) noexcept;

// An uninitialised array of a trivial type, aligned to a cache line.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : block_(acquire_block(size * sizeof(T))), size_(size) {}
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(block_, other.block_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() { release_block(block_); }

  T* data() { return static_cast<T*>(block_.data); }
  const T* data() const { return static_cast<const T*>(block_.data); }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }
  std::span<T> span() { return {data(), size_}; }
  std::span<const T> span() const { return {data(), size_}; }
  std::size_t size() const { return size_; }
  std::size_t bytes() const { return block_.bytes; }

 private:
  Block block_;
  std::size_t size_ = 0;
};

constexpr std::size_t ceil_div(std::size_t a, std::size_t b) { return (a + b - 1) / b; }
constexpr std::size_t round_up(std::size_t a, std::size_t b) { return ceil_div(a, b) * b; }

}  // namespace trigquad::detail
