#include "base/angles/scale.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "base/angles/loops.hpp"
#include "base/checks.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail {
namespace {

constexpr DoubleDouble two_pi{0x1.921fb54442d18p+2, 0x1.1a62633145c07p-52};

// A SplitFactor has 79 bits: this leaves 65 of them below the point.
constexpr double turns_in_reach = 1 << 14;

SplitFactor split(DoubleDouble a) {
  const double head = std::bit_cast<double>(std::bit_cast<std::uint64_t>(a.high) >> 27 << 27);
  return {head, (a.high - head) + a.low};
}

}  // namespace

AngleScale::AngleScale(AngleUnit unit)
    : unit_(unit),
      turns_(unit.step / ((unit.in_turns ? DoubleDouble{1, 0} : two_pi) * unit.divisor)) {
  if (!(std::abs(turns_.high + turns_.low) < 1e290)) {
    reject("the angle's step ", unit.step, " or divisor ", unit.divisor, " is out of range");
  }
  reach_ = std::min(turns_in_reach / std::abs(turns_.high), std::numeric_limits<double>::max());
}

SplitFactor AngleScale::factor(double per_turn) const { return split(turns_ * per_turn); }

SplitFactor AngleScale::multiples_of(double node, double per_turn) const {
  const DoubleDouble turns = turns_ * fold(node);
  return split(DoubleDouble{turns.high - std::nearbyint(turns.high), turns.low} * per_turn);
}

double AngleScale::fold(double node) const {
  if (std::abs(node) <= reach_) return node;
  const DoubleDouble angle = DoubleDouble{node, 0} * unit_.step;
  if (!std::isfinite(angle.high / unit_.divisor)) reject("the node ", node, " has no finite angle");
  // The C library reduces a sine's argument without error, and a remainder is exact.
  const auto within_a_turn = [&](double part) {
    if (unit_.in_turns) return std::remainder(part, unit_.divisor);
    const DoubleDouble radians = part / DoubleDouble{unit_.divisor, 0};
    const auto reduced = [](double x) { return std::atan2(std::sin(x), std::cos(x)); };
    return (reduced(radians.high) + (radians.low == 0 ? 0 : reduced(radians.low))) * unit_.divisor;
  };
  const double low = angle.low == 0 ? 0 : within_a_turn(angle.low);
  return (within_a_turn(angle.high) + low) / unit_.step;
}

void phases(std::span<const double> nodes, AngleUnit unit, std::span<double> cosines,
            std::span<double> sines) {
  const AngleScale scale(unit);
  std::ranges::transform(nodes, sines.begin(), [&](double node) { return scale.fold(node); });
  simd::loops<AngleLoops>().phases(sines.data(), nodes.size(), scale.factor(4), cosines.data(),
                                   sines.data());
}

}  // namespace trigquad::detail
