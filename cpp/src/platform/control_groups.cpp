// The files are described in Linux's admin-guide/cgroup-v2 and cgroup-v1/memory, and in proc(5).

#include "platform/control_groups.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <vector>

namespace trigquad::detail::platform {
namespace {

// What each version of control groups calls things.
struct Version {
  const char* file_system;
  const char* controller;  // version 2 has one hierarchy, and names none
  const char* limit_file;
  const char* usage_file;
  const char* reclaimable_keys[3];  // in memory.stat, for the group and all below it
};

constexpr Version versions[] = {{"cgroup",
                                 "memory",
                                 "/memory.limit_in_bytes",
                                 "/memory.usage_in_bytes",
                                 {"total_active_file ", "total_inactive_file "}},
                                {"cgroup2",
                                 "",
                                 "/memory.max",
                                 "/memory.current",
                                 {"active_file ", "inactive_file ", "slab_reclaimable "}}};

std::vector<std::string> lines_of(const std::string& path) {
  std::ifstream file(path);
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

// The number after `key` at the start of a line, or `otherwise`.
double number_in(const std::vector<std::string>& lines, const std::string& key, double otherwise) {
  for (const std::string& line : lines) {
    if (!line.starts_with(key)) continue;
    const char* start = line.c_str() + key.size();
    char* end = nullptr;
    const double number = std::strtod(start, &end);
    return end == start ? otherwise : number;
  }
  return otherwise;
}

bool lists(const std::string& commas, const std::string& name) {
  return ("," + commas + ",").find("," + name + ",") != std::string::npos;
}

double room_in_group(const std::string& folder, const Version& version) {
  const auto statistics = lines_of(folder + "/memory.stat");
  // Version 1 also reports the limits of groups above, which a container cannot see.
  const double limit = std::min(number_in(lines_of(folder + version.limit_file), "", INFINITY),
                                number_in(statistics, "hierarchical_memory_limit ", INFINITY));
  double used = number_in(lines_of(folder + version.usage_file), "", 0);
  for (const char* key : version.reclaimable_keys) used -= key ? number_in(statistics, key, 0) : 0;
  return limit - std::max(used, 0.0);
}

// The process's group, as a path from the top of the hierarchy; empty if it has none.
std::string own_group(const std::string& root, const Version& version) {
  for (const std::string& line : lines_of(root + "/proc/self/cgroup")) {
    std::istringstream fields(line);
    std::string number, controllers, path;
    std::getline(std::getline(std::getline(fields, number, ':'), controllers, ':'), path);
    if (lists(controllers, version.controller)) return path;
  }
  return "";
}

double room_in_hierarchy(const std::string& root, const Version& version) {
  const std::string group = own_group(root, version);
  double room = INFINITY;
  if (group.empty()) return room;
  for (const std::string& line : lines_of(root + "/proc/self/mountinfo")) {
    std::istringstream fields(line);
    std::string skipped, top, mount_point, file_system, options;
    fields >> skipped >> skipped >> skipped >> top >> mount_point;
    while (fields >> skipped && skipped != "-") continue;
    fields >> file_system >> skipped >> options;
    if (file_system != version.file_system) continue;
    if (*version.controller && !lists(options, version.controller)) continue;
    // A container mounts only its own part of the hierarchy, from `top` down.
    if (top == "/") top.clear();
    if (!(group + "/").starts_with(top + "/")) continue;
    for (std::string below = group.substr(top.size());; below.erase(below.rfind('/'))) {
      room = std::min(room, room_in_group(root + mount_point + below, version));
      if (below.empty()) break;
    }
  }
  return room;
}

}  // namespace

double room_by_files(const std::string& root, double physical) {
  double room =
      1024 * number_in(lines_of(root + "/proc/meminfo"), "MemAvailable:", physical / 1024);
  for (const Version& version : versions) room = std::min(room, room_in_hierarchy(root, version));
  return room;
}

}  // namespace trigquad::detail::platform
