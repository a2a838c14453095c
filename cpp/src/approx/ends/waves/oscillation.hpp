// Finds out whether a tail oscillates, and how fast.
#pragma once

#include <optional>
#include <vector>

#include "approx/scan/side.hpp"

namespace trigquad::detail::approx {

// None if panels that double with the distance resolve f, as far as its noise allows.
std::optional<Oscillation> find_oscillation(Store& store, const Side& side, Range distances);

}  // namespace trigquad::detail::approx
