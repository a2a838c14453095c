// The first guesses and the ranges with which a tail's law is looked for.
#pragma once

#include <optional>

#include "approx/end.hpp"
#include "approx/waves.hpp"

namespace trigquad::detail::approx {

// A tail with more waves than this gets a window.
inline constexpr std::size_t most_waves = 24;

struct TailRequest {
  std::size_t component;
  std::optional<Oscillation> oscillation;
  double allowed;
  bool may_be_damped;
};

std::optional<FittedLaw> find_tail_law(Store& store, const Ray& ray, const End& end,
                                       const TailRequest& request);

// A window takes f to go on beyond it as it did, or to change slowly. This throws Hopeless if the
// rungs beyond `edge` show an abrupt change that matters.
void check_no_abrupt_change(Store& store, const Ray& ray, std::size_t component, double edge,
                            const std::optional<Oscillation>& oscillation, double allowed);

}  // namespace trigquad::detail::approx
