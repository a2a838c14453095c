// Nodes to fractions of a turn, in twice the working precision.
#pragma once

#include <span>

#include "base/double_double.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// head + tail, where head has 26 bits, so that its product with half a double is exact.
struct SplitFactor {
  double head;
  double tail;
};

class AngleScale {
 public:
  explicit AngleScale(AngleUnit unit);

  // The factor that takes a node to its angle, in units of which a turn has `per_turn`.
  SplitFactor factor(double per_turn) const;

  // The same for the integer multiples of one node's angle.
  SplitFactor multiples_of(double node, double per_turn) const;

  // factor() serves nodes up to this size. Larger ones go through fold() first.
  double reach() const { return reach_; }

  // A node within reach that has the same angle. Throws if the angle is not finite.
  double fold(double node) const;

 private:
  AngleUnit unit_;
  DoubleDouble turns_;  // of the node 1
  double reach_;
};

// The cosine and the sine of each node's angle, within 3e-16.
void phases(std::span<const double> nodes, AngleUnit unit, std::span<double> cosines,
            std::span<double> sines);

}  // namespace trigquad::detail
