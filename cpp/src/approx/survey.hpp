// The search for f's scales and for its mass, before anything is approximated.
//
// The rays show roughly where ∫|f| lies. Around each such scale, dense probes at a fixed ratio
// then meet every feature that is wider than the resolution. What they find may be a new scale.
#pragma once

#include <optional>
#include <vector>

#include "approx/ray.hpp"

namespace trigquad::detail::approx {

// What a ray shows of one component at one of its ends.
struct Linger {
  bool inner = false, outer = false;  // ∫|f| diverges there, or nearly
};

struct SurveyedRay : Ray {
  std::vector<Linger> lingers = {};  // for each component
  // The distances at which f leaves its law at the knot and takes up the one far out. A pure power
  // has no scale, and gets 1.
  double inner_scale = 1, outer_scale = 1;
  // From the outer scale on, f wavers as far as it is sound. Its crests there are no scales.
  bool wavers = false;
};

struct Survey {
  std::vector<SurveyedRay> rays;
  PerComponent mass;  // a rough ∫|f|, up to the scales where it lingers
  // The distances from the centre between which f has most of its mass.
  Range scales;
  bool has_bump = false;  // most of that mass is set off from the centre
  // The least and the greatest |x| between which the resolution held.
  std::optional<Range> probed;

  std::vector<double> stray_faults(const Store& store) const;
};

Survey survey(Store& store, const Problem& problem, bool heed_noise);

}  // namespace trigquad::detail::approx
