// The search for f's scales and for ∫|f|, before anything is approximated.
//
// The sides show roughly where ∫|f| lies. Around each such scale, dense probes at a fixed ratio
// then meet every feature that is wider than the resolution. What they find may be a new scale.
#pragma once

#include <optional>
#include <vector>

#include "approx/scan/side.hpp"

namespace trigquad::detail::approx {

// Dense probes reach this many times as far as each scale.
inline constexpr double reach_above = 1e9;

// What a side shows of one component at one of its ends.
struct Nonintegrable {
  bool inner = false, outer = false;  // ∫|f| diverges there, or nearly
};

struct ScannedSide : Side {
  std::vector<Nonintegrable> is_nonintegrable = {};  // for each component
  // The distances at which f leaves its expansion at the breakpoint and takes up the one far out. A
  // pure power has no scale, and gets 1.
  double inner_scale = 1, outer_scale = 1;
  // From the outer scale on, f oscillates as far as it is valid. Its crests there are no scales.
  bool oscillates = false;
};

struct Scan {
  std::vector<ScannedSide> sides;
  PerComponent norm;  // a rough ∫|f|, up to the scales where it diverges
  // The distances from the centre between which f has most of ∫|f|.
  Range scales = {};
  bool has_bump = false;  // most of that is set off from the centre
  // The least and the greatest |x| between which the resolution held.
  std::optional<Range> probed;
  Status failure;

  std::vector<double> stray_faults(const Store& store) const;
};

// The sides have been trimmed to their valid values.
Scan probe_sides(Store& store, const Problem& problem, std::vector<Side> sides);

}  // namespace trigquad::detail::approx
