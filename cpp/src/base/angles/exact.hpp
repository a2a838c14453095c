// The angle of a node of any size, by Payne and Hanek's reduction (1983).
//
// A double is m·2^e with an integer m. Of the turns that the node 1 makes, the bits worth 2^−e and
// more only add whole turns, and those far below add nothing. So one window of 192 bits, times m,
// gives the fraction of a turn.
#pragma once

#include <array>
#include <cstdint>

#include "trigquad/types.hpp"

namespace trigquad::detail {

// A fraction of a turn, in units of 2^−128. It wraps around as angles do.
__extension__ using TurnFraction = unsigned __int128;

class ExactAngles {
 public:
  // A binary fraction, the leading word first. It is long enough for any finite angle.
  using Bits = std::array<std::uint64_t, 22>;

  explicit ExactAngles(AngleUnit unit);

  // Within 2^−126 turns. Throws if the angle is not finite.
  TurnFraction operator()(double node) const;

 private:
  AngleUnit unit_;
  // The node 1 makes ±bits_·2^exponent_ turns.
  Bits bits_{};
  int exponent_;
  bool negative_;
};

}  // namespace trigquad::detail
