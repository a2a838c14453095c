#include "base/angles/exact.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/checks.hpp"

namespace trigquad::detail {
namespace {

using Bits = ExactAngles::Bits;
using TwoWords = TurnFraction;

// 1/2π and 1, each over 2^64, which leaves room for the product with a mantissa.
constexpr Bits turns_of_a_radian{0,
                                 0x28be60db9391054a,
                                 0x7f09d5f47d4d3770,
                                 0x36d8a5664f10e410,
                                 0x7f9458eaf7aef158,
                                 0x6dc91b8e909374b8,
                                 0x01924bba82746487,
                                 0x3f877ac72c4a69cf,
                                 0xba208d7d4baed121,
                                 0x3a671c09ad17df90,
                                 0x4e64758e60d4ce7d,
                                 0x272117e2ef7e4a0e,
                                 0xc7fe25fff7816603,
                                 0xfbcbc462d6829b47,
                                 0xdb4d9fb3c9f2c26d,
                                 0xd3d18fd9a797fa8b,
                                 0x5d49eeb1faf97c5e,
                                 0xcf41ce7de294a4ba,
                                 0x9afed7ec47e35742,
                                 0x1580cc11bf1edaea,
                                 0xfc33ef0826bd0d87,
                                 0x6a78e45857b986c2};
constexpr Bits turns_of_a_turn{1};

// |x| = mantissa·2^exponent.
struct Parts {
  std::uint64_t mantissa;
  int exponent;
};

Parts parts_of(double x) {
  constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52;
  const auto bits = std::bit_cast<std::uint64_t>(std::abs(x));
  const int biased = int(bits >> 52);
  return {bits % hidden_bit + (biased > 0 ? hidden_bit : 0), std::max(biased, 1) - 1075};
}

// The 64 bits that follow the first `skipped`. All bits outside the array are zeros.
std::uint64_t word_after(const Bits& bits, int skipped) {
  const auto word = [&](int index) { return std::size_t(index) < bits.size() ? bits[index] : 0; };
  const TwoWords pair = TwoWords{word(skipped >> 6)} << 64 | word((skipped >> 6) + 1);
  return std::uint64_t(pair << (skipped & 63) >> 64);
}

}  // namespace

ExactAngles::ExactAngles(AngleUnit unit)
    : unit_(unit), negative_((unit.step < 0) != (unit.divisor < 0)) {
  const Parts step = parts_of(unit.step), divisor = parts_of(unit.divisor);
  exponent_ = 64 + step.exponent - divisor.exponent;
  const Bits& turns = unit.in_turns ? turns_of_a_turn : turns_of_a_radian;
  TwoWords carry = 0;
  for (std::size_t i = bits_.size(); i-- > 0; carry >>= 64) {
    carry += TwoWords{turns[i]} * step.mantissa;
    bits_[i] = std::uint64_t(carry);
  }
  TwoWords remainder = 0;
  for (std::uint64_t& word : bits_) {
    remainder = remainder << 64 | word;
    word = std::uint64_t(remainder / divisor.mantissa);
    remainder -= TwoWords{word} * divisor.mantissa;
  }
}

TurnFraction ExactAngles::operator()(double node) const {
  if (!std::isfinite(node * (unit_.step / unit_.divisor))) {
    reject("the node ", node, " has no finite angle");
  }
  const auto [mantissa, exponent] = parts_of(node);
  const auto product = [&, m = mantissa, whole = exponent + exponent_](int word) {
    return TwoWords{word_after(bits_, whole + 64 * word)} * m;
  };
  const TurnFraction fraction = (product(0) << 64) + product(1) + (product(2) >> 64);
  return negative_ != (node < 0) ? -fraction : fraction;
}

}  // namespace trigquad::detail
