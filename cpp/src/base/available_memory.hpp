// How much more memory the process may touch before the system ends it.
#pragma once

#include <string>

namespace trigquad::detail {

// The least of what the machine has free, and of the room in each control group that holds the
// process, as Slurm, systemd and containers make them. Tests put a made-up tree of files at `root`.
double available_bytes(const std::string& root = "");

}  // namespace trigquad::detail
