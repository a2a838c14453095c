// What is left of ∫|f| beyond each probe of a tail.
#pragma once

#include <cstddef>
#include <vector>

#include "approx/store.hpp"

namespace trigquad::detail::approx {

// On a sum over sparse probes, which may all have fallen near the zeros of an oscillation.
inline constexpr double sparse_safety = 4;

// ∫|f| beyond a probe at which x·|f| is `density`, if that falls like x^−power.
double rest_beyond(double density, double power);

// ∫|f| beyond a distance at which f ends, if it goes on falling as it did on the last half of the
// way. It is infinite for a component that does not fall faster than 1/x there.
PerComponent rest_by_decay(Store& store, double breakpoint, int sign, double limit);

class Rest {
 public:
  // Of the known points on the side `sign` of `breakpoint`, up to the distance `limit`. `beyond` is
  // what is left past that.
  Rest(const Known& known, double breakpoint, int sign, double limit, const PerComponent& beyond);

  // The least distance of a probe beyond which at most `budget` is left, or else the limit.
  double cut(std::size_t component, double budget) const;
  double at(std::size_t component, double distance) const;
  double at_limit(std::size_t component) const { return rests_[component].front(); }

 private:
  // From the limit inwards, four a doubling or as the probes allow.
  std::vector<double> distances_;
  std::vector<std::vector<double>> rests_;
};

}  // namespace trigquad::detail::approx
