// The first guesses and the ranges with which a tail's expansion is looked for.
#pragma once

#include <optional>

#include "approx/ends/end.hpp"
#include "approx/ends/waves/spectrum.hpp"

namespace trigquad::detail::approx {

struct TailRequest {
  std::size_t component;
  // From this distance on f has settled, and the mesh reaches it by amplitudes. If it is 0, plain
  // panels must reach the expansion.
  double from;
  Weight weight;
  double budget;
  bool may_be_damped;
};

// The spectrum has no lines if the tail does not oscillate.
std::optional<FittedExpansion> find_tail_expansion(Store& store, const Side& side, const End& end,
                                                   const Spectrum& spectrum,
                                                   const TailRequest& request);

}  // namespace trigquad::detail::approx
