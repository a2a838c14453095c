// All that the core asks of the operating system. windows.cpp answers it, or posix.cpp together
// with linux.cpp or macos.cpp. No file outside this folder knows the system.
#pragma once

#include <cstddef>
#include <string>

namespace trigquad::detail::platform {

inline constexpr std::size_t huge_page = std::size_t{2} << 20;

// Fresh pages, or null if a limit of the process forbids them. They take no memory until they are
// touched. `bytes` is a multiple of 64 KB.
void* map_pages(std::size_t bytes);
void unmap_pages(void* data, std::size_t bytes);

// Asks for huge pages, where the system has them, in memory that is yet to be written.
void prefer_huge_pages(void* data, std::size_t bytes);

// How much more memory the process may touch before the system ends it, or begins to swap.
double available_bytes();

// As pthread_atfork: each may be null. The result is only there to initialise a variable.
bool on_fork(void (*before)(), void (*in_parent)(), void (*in_child)());

// Empty if the system does not tell. Wisdom files hold it, so it must not change its form.
std::string processor_name();

}  // namespace trigquad::detail::platform
