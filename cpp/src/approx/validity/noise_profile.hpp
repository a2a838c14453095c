// How the round-off of f grows towards an end.
#pragma once

#include <vector>

namespace trigquad::detail::approx {

// Levels at distances that lead towards the end. It is a power of the distance
// between two of them, and goes on as the nearest such power beyond them.
struct NoiseProfile {
  std::vector<double> distances = {}, levels = {};

  bool empty() const { return levels.empty(); }
  void add_before(double distance, double level);
  void add_after(double distance, double level);

  double at(double distance) const;
  double distance_at(double level) const;
};

}  // namespace trigquad::detail::approx
