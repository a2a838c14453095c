#include <windows.h>

#include <cmath>

#include "platform/platform.hpp"

namespace trigquad::detail::platform {

// The pages are committed, which fails past the system's limit or that of the process's job.
void* map_pages(std::size_t bytes) {
  return VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void unmap_pages(void* data, std::size_t) { VirtualFree(data, 0, MEM_RELEASE); }

// Large pages need a privilege that users do not have.
void prefer_huge_pages(void*, std::size_t) {}

double available_bytes() {
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  return GlobalMemoryStatusEx(&status) ? double(status.ullAvailPhys) : HUGE_VAL;
}

bool on_fork(void (*)(), void (*)(), void (*)()) { return false; }

std::string processor_name() {
  char text[256] = {};
  DWORD size = sizeof text;
  RegGetValueA(HKEY_LOCAL_MACHINE, R"(HARDWARE\DESCRIPTION\System\CentralProcessor\0)",
               "ProcessorNameString", RRF_RT_REG_SZ, nullptr, text, &size);
  const std::string name(text);
  return name.substr(0, name.find_last_not_of(' ') + 1);
}

}  // namespace trigquad::detail::platform
