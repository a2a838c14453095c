// The eight transforms as one. Each is a DFT of period 2N, at positions that may lie half a step
// off the integers, of a signal that is mirrored at both ends:
//
//   y(k) = Σ_j x(j)·cos(πjk/N), or sin, over one period of the positions j.
//
//   type                    I   II  III  IV
//   inputs lie half off     no  yes no   yes
//   outputs lie half off    no  no  yes  yes
#pragma once

#include <cstddef>

#include "trigquad/dct.hpp"

namespace trigquad::detail {

// Inputs are multiplied by this, and outputs divided by it. Values on the way can be some times
// larger than any output, and so they still overflow only if an output does.
inline constexpr double headroom = 0x1p-5;

// The inputs, or the outputs. Element i has the index i + first, and the position index + half/2.
// The index 2N − half − j holds `mirror` times what the index j does.
struct Side {
  std::ptrdiff_t half;
  std::ptrdiff_t first;  // 1 if there is a position 0 and the sine vanishes at it
  int mirror;
  // Whether the first element lies at 0, and the last at N. Those are their own mirror images, so
  // they count once in a period and not twice.
  bool first_is_single, last_is_single;

  constexpr std::size_t doubled_position(std::size_t element) const {
    return 2 * (element + std::size_t(first)) + std::size_t(half);
  }
};

struct Form {
  DctKind kind;
  std::size_t N;
  std::size_t size;
  bool sine;
  Side in, out;

  static constexpr Form with_half_period(DctKind kind, std::size_t N) {
    const bool sine = kind.parity == Parity::sine;
    const auto side = [sine](bool half, bool other_half) {
      const int mirror = sine != other_half ? -1 : 1;
      return Side{half, sine && !half, mirror, !half && !sine, !half && mirror > 0};
    };
    const bool half_in = kind.type % 2 == 0, half_out = kind.type > 2;
    const std::size_t size = kind.type > 1 ? N : sine ? N - 1 : N + 1;
    return {kind, N, size, sine, side(half_in, half_out), side(half_out, half_in)};
  }

  static constexpr Form with_size(DctKind kind, std::size_t size) {
    const bool sine = kind.parity == Parity::sine;
    return with_half_period(kind, kind.type > 1 ? size : sine ? size + 1 : size - 1);
  }

  // How often an input counts in a period.
  constexpr int multiplicity(std::size_t element) const {
    return (element == 0 && in.first_is_single) || (element + 1 == size && in.last_is_single) ? 1
                                                                                              : 2;
  }

  // From 0 to 7, for the plan cache and for wisdom files.
  constexpr std::size_t code() const { return 2 * std::size_t(kind.type - 1) + sine; }
};

// Throws unless the kind exists and has this size.
Form checked_form(DctKind kind, std::size_t size);

}  // namespace trigquad::detail
