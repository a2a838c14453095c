#include <sys/sysctl.h>

#include <cmath>
#include <cstdint>

#include "platform/platform.hpp"

namespace trigquad::detail::platform {

// macOS keeps few pages free, and makes room by compressing others. So all of its memory counts.
double available_bytes() {
  std::uint64_t bytes = 0;
  std::size_t size = sizeof bytes;
  return sysctlbyname("hw.memsize", &bytes, &size, nullptr, 0) == 0 ? double(bytes) : HUGE_VAL;
}

std::string processor_name() {
  char name[256] = {};
  std::size_t size = sizeof name - 1;
  return sysctlbyname("machdep.cpu.brand_string", name, &size, nullptr, 0) == 0 ? name : "";
}

}  // namespace trigquad::detail::platform
