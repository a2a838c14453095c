#include <pthread.h>
#include <sys/mman.h>

#include <cstdint>

#include "platform/platform.hpp"

namespace trigquad::detail::platform {
namespace {

char* map_anywhere(std::size_t bytes) {
  void* data = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return data == MAP_FAILED ? nullptr : static_cast<char*>(data);
}

std::size_t to_huge_page(const void* data) {
  return -reinterpret_cast<std::uintptr_t>(data) % huge_page;
}

}  // namespace

// A large block begins at a huge page: strided passes would miss the TLB on every row of small
// ones.
void* map_pages(std::size_t bytes) {
  if (bytes < huge_page) return map_anywhere(bytes);
  char* start = map_anywhere(bytes + huge_page);
  if (!start) return nullptr;
  const std::size_t head = to_huge_page(start);
  if (head > 0) munmap(start, head);
  munmap(start + head + bytes, huge_page - head);
  prefer_huge_pages(start + head, bytes);
  return start + head;
}

void unmap_pages(void* data, std::size_t bytes) { munmap(data, bytes); }

void prefer_huge_pages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  const std::size_t head = to_huge_page(data);
  if (bytes >= head + huge_page)
    madvise(static_cast<char*>(data) + head, bytes - head, MADV_HUGEPAGE);
#endif
}

bool on_fork(void (*before)(), void (*in_parent)(), void (*in_child)()) {
  return pthread_atfork(before, in_parent, in_child) == 0;
}

}  // namespace trigquad::detail::platform
