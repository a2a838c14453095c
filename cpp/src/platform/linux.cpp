// It also serves any other system with POSIX, on which the files that it reads are missing.

#include <unistd.h>

#include <fstream>

#include "platform/control_groups.hpp"
#include "platform/platform.hpp"

namespace trigquad::detail::platform {

double available_bytes() {
  return room_by_files("", double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE)));
}

std::string processor_name() {
  std::ifstream cpuinfo("/proc/cpuinfo");
  for (std::string line; std::getline(cpuinfo, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != line.npos) return line.substr(colon + 2);
  }
  return "";
}

}  // namespace trigquad::detail::platform
