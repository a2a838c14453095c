// The third stage: decides what stands in for f at each end of each side.
#pragma once

#include <vector>

#include "approx/ends/end.hpp"
#include "approx/scan/scan.hpp"

namespace trigquad::detail::approx {

struct EndContext {
  Store& store;
  const Problem& problem;
  const Scan& scan;
  PerComponent budget;      // the error that is allowed
  bool expects_waves;       // steady ones in a tail, whatever its samples show
  bool trusts_until_fault;  // the trusted range is not the user's, but ends where f turns NaN
  std::span<const End> earlier = {};  // of a plan that is being refined
};

// The heads in the order of their sides, and then the tails. They share the budget. It stops after
// the first end that fails.
std::vector<End> model_ends(const EndContext& context);

End model_head(const EndContext& context, const ScannedSide& side);
End model_tail(const EndContext& context, const ScannedSide& side);

// Ends whose integrals diverge may cancel in pairs: the two sides of a simple pole, and odd tails
// like 1/x. A pole that does not is a failure.
void pair_divergences(const Problem& problem, std::vector<End>& ends);

// The other side of a head's breakpoint, or the other tail. It is null if there is none.
End* opposite(const End& end, std::vector<End>& ends);

// Whether the two have expansions whose divergences cancel. If so, they are marked, and the
// difference between their residues is added to the first one's error.
bool cancel(End& a, End& b);

// A tail like this power of the distance fails if it does not fall, unless Abel's limit is wanted.
void require_fall(const EndContext& context, const Side& side, std::size_t component,
                  double exponent, End& end);

// The relative roughness of panels that end at distances in this range, if it is faint but above
// rounding, and otherwise 0. An interpolated table is smooth on a sliver, but no better than this.
double ripple(Store& store, const Side& side, std::size_t component, Range distances);

// The relative noise of a component, at a few distances that an expansion will serve.
double noise_floor(Store& store, const Side& side, std::size_t component, double distance,
                   double step);

}  // namespace trigquad::detail::approx
