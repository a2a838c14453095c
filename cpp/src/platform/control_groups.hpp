// Reads Linux's files on free memory and on its limits.
#pragma once

#include <string>

namespace trigquad::detail::platform {

// The least of what the machine has free, or else of its `physical` bytes, and of the room in each
// control group that holds the process, as Slurm, systemd and containers make them. Tests put a
// made-up tree of files at `root`.
double room_by_files(const std::string& root, double physical);

}  // namespace trigquad::detail::platform
