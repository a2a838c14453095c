#include "base/memory.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <new>

#include "base/fork_safe_lock.hpp"
#include "platform/platform.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t cache_line = 64;
// A block ends in small pages: a huge one would be resident as a whole.
constexpr std::size_t mapped_multiple = std::size_t{64} << 10;
// Below this, malloc reuses its own memory and is quicker than our list.
constexpr std::size_t min_mapped_bytes = std::size_t{128} << 10;
// Below this, asking the system what is free costs more than the work.
constexpr double min_checked_bytes = 64 << 20;

class OutOfMemory : public std::bad_alloc {
 public:
  OutOfMemory(double bytes, const char* purpose) {
    std::snprintf(message_, sizeof message_,
                  "%s needs %.3g GB of memory, more than this process can have; use a smaller size",
                  purpose, bytes / 1e9);
  }
  const char* what() const noexcept override { return message_; }

 private:
  char message_[256];
};

// An untouched mapping is free, and fails exactly when a limit on the process would.
bool can_have(double bytes) {
  if (!(bytes <= platform::available_bytes())) return false;
  const std::size_t size = round_up(std::size_t(bytes), mapped_multiple);
  void* probe = platform::map_pages(size);
  if (probe) platform::unmap_pages(probe, size);
  return probe != nullptr;
}

// Oldest first.
struct SpareBlocks {
  std::array<Block, 24> blocks;
  std::size_t count = 0;
  std::size_t bytes = 0;

  Block take(std::size_t index) {
    const Block block = blocks[index];
    std::move(blocks.begin() + index + 1, blocks.begin() + count, blocks.begin() + index);
    --count;
    bytes -= block.bytes;
    return block;
  }

  void unmap_oldest() {
    const Block block = take(0);
    platform::unmap_pages(block.data, block.bytes);
  }
};
constinit SpareBlocks spare;

// The newest block that fits closely: it is the likeliest to be in the cache.
Block take_spare(std::size_t bytes) {
  const ForkSafeLock<SpareBlocks> lock;
  for (std::size_t i = spare.count; i-- > 0;) {
    const std::size_t held = spare.blocks[i].bytes;
    if (bytes <= held && held <= bytes + bytes / 4) return spare.take(i);
  }
  return {};
}

}  // namespace

void require_memory(double bytes, const char* purpose) {
  if (bytes < min_checked_bytes || can_have(bytes)) return;
  release_spare_blocks();
  if (!can_have(bytes)) throw OutOfMemory(bytes, purpose);
}

std::size_t spare_bytes() {
  const ForkSafeLock<SpareBlocks> lock;
  return spare.bytes;
}

void release_spare_blocks() {
  const ForkSafeLock<SpareBlocks> lock;
  while (spare.count > 0) spare.unmap_oldest();
}

Block acquire_block(std::size_t bytes) {
  if (bytes == 0) return {};
  if (bytes < min_mapped_bytes) {
    // Aligned by hand, with the offset in the byte before: aligned_alloc skips malloc's fast path.
    auto* start = static_cast<unsigned char*>(std::malloc(bytes + cache_line));
    if (!start) throw OutOfMemory(double(bytes), "work space");
    const std::size_t offset = cache_line - reinterpret_cast<std::uintptr_t>(start) % cache_line;
    start[offset - 1] = static_cast<unsigned char>(offset);
    return {start + offset, bytes};
  }
  bytes = round_up(bytes, mapped_multiple);
  if (const Block block = take_spare(bytes); block.data) return block;
  require_memory(double(bytes), "work space");
  void* data = platform::map_pages(bytes);
  if (!data) {
    release_spare_blocks();
    data = platform::map_pages(bytes);
  }
  if (!data) throw OutOfMemory(double(bytes), "work space");
  return {data, bytes};
}

void release_block(Block block) noexcept {
  if (!block.data) return;
  if (block.bytes < min_mapped_bytes) {
    auto* data = static_cast<unsigned char*>(block.data);
    std::free(data - data[-1]);
    return;
  }
  if (block.bytes > max_spare_bytes) {
    platform::unmap_pages(block.data, block.bytes);
    return;
  }
  const ForkSafeLock<SpareBlocks> lock;
  while (spare.count == spare.blocks.size() || spare.bytes + block.bytes > max_spare_bytes) {
    spare.unmap_oldest();
  }
  spare.blocks[spare.count++] = block;
  spare.bytes += block.bytes;
}

}  // namespace trigquad::detail
