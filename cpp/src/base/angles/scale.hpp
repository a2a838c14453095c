// Nodes to fractions of a turn. The product of a node and its unit is never rounded to a double.
#pragma once

#include <span>

#include "base/double_double.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// Up to here, reduce() leaves a rest within 0.505 quarter turns, as the sine's series needs.
inline constexpr double max_turns_of_a_phase = 0x1p42;
// A larger node would magnify what underflow takes from a tiny factor.
inline constexpr double max_quick_node = 0x1p900;

// A DoubleDouble as SIMD loops take it, with no functions attached.
struct SplitFactor {
  double head;
  double tail;
};

// The quick reduction, which keeps 103 bits of an angle. Larger angles need ExactAngles.
class AngleScale {
 public:
  explicit AngleScale(AngleUnit unit);

  // The factor that takes a node to its angle, in units of which a turn has `per_turn`.
  SplitFactor factor(double per_turn) const;

  // The same for the integer multiples of one node's angle, which may have any finite size.
  SplitFactor multiples_of(double node, double per_turn) const;

  // The size up to which factor() serves nodes, if their angles are to stay within `turns`.
  double reach(double turns) const;

  AngleUnit unit() const { return unit_; }

 private:
  AngleUnit unit_;
  DoubleDouble turns_;  // of the node 1
};

// The cosine and the sine of each node's angle, within 3e-16, however large it is. So exp(iωx) is
// phases(omegas, AngleUnit::radians(x), ...). The nodes may be one of the outputs. Throws if an
// angle is not finite.
void phases(std::span<const double> nodes, AngleUnit unit, std::span<double> cosines,
            std::span<double> sines);

}  // namespace trigquad::detail
