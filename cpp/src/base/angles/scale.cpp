#include "base/angles/scale.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "base/angles/exact.hpp"
#include "base/angles/loops.hpp"
#include "base/checks.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail {
namespace {

// This leaves 89 bits below the point, so that 2^31 multiples of the angle are still right.
constexpr double max_turns_to_multiply = 0x1p14;
constexpr std::size_t block = 512;  // nodes that stay in the first-level cache

SplitFactor split(DoubleDouble a) { return {a.high, a.low}; }

// From −½ to ½ turn.
DoubleDouble signed_turns(TurnFraction fraction) {
  const auto leading = std::int64_t(fraction >> 75 << 11);  // 53 bits, so it converts exactly
  const auto trailing = std::int64_t(fraction << 53 >> 65);
  return two_sum(double(leading) * 0x1p-64, double(trailing) * 0x1p-116);
}

// Of at most `block` nodes.
void exact_phases(const ExactAngles& angles, std::span<const double> nodes, double* cosines,
                  double* sines) {
  unsigned char quadrants[block];
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    const auto fraction = std::uint64_t(angles(nodes[j]) >> 64);
    quadrants[j] = static_cast<unsigned char>((fraction + (std::uint64_t{1} << 61)) >> 62);
    sines[j] = double(std::int64_t(fraction << 2)) * 0x1p-64;  // the rest, in quarter turns
  }
  simd::loops<AngleLoops>().phases(sines, nodes.size(), {1, 0}, cosines, sines);
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    const double turned[] = {sines[j], cosines[j], -sines[j], -cosines[j]};
    sines[j] = turned[quadrants[j]];
    cosines[j] = turned[(quadrants[j] + 1) % 4];
  }
}

}  // namespace

AngleScale::AngleScale(AngleUnit unit)
    : unit_(unit), turns_(unit.step / ((unit.in_turns ? 1 : 2 * precise_pi) * unit.divisor)) {
  if (!std::isfinite(turns_.high)) {
    reject("the angle's step ", unit.step, " or divisor ", unit.divisor, " is out of range");
  }
}

SplitFactor AngleScale::factor(double per_turn) const { return split(turns_ * per_turn); }

SplitFactor AngleScale::multiples_of(double node, double per_turn) const {
  if (!(std::abs(node) <= reach(max_turns_to_multiply))) {
    return split(signed_turns(ExactAngles(unit_)(node)) * per_turn);
  }
  const DoubleDouble turns = turns_ * node;
  return split((turns - std::nearbyint(turns.high)) * per_turn);
}

double AngleScale::reach(double turns) const {
  // No node is within reach of a factor that may overflow.
  if (std::abs(turns_.high) > max_quick_node) return -1;
  return std::min(turns / std::abs(turns_.high), max_quick_node);
}

void phases(std::span<const double> nodes, AngleUnit unit, std::span<double> cosines,
            std::span<double> sines) {
  const AngleLoops& loops = simd::loops<AngleLoops>();
  const AngleScale scale(unit);
  const SplitFactor quarter_turns = scale.factor(4);
  const double reach = scale.reach(max_turns_of_a_phase);
  std::optional<ExactAngles> exact;
  for (std::size_t first = 0; first < nodes.size(); first += block) {
    const auto some = nodes.subspan(first, std::min(block, nodes.size() - first));
    double *cosine = &cosines[first], *sine = &sines[first];
    if (loops.all_within(some.data(), some.size(), reach)) {
      loops.phases(some.data(), some.size(), quarter_turns, cosine, sine);
      continue;
    }
    // Each node keeps its own reduction, so that its phase does not depend on its neighbours, and
    // the sine of a tiny angle stays right to its last digit.
    double far[block], far_cosines[block];
    std::size_t places[block], count = 0;
    for (std::size_t j = 0; j < some.size(); ++j) {
      far[count] = some[j];
      places[count] = j;
      count += !(std::abs(some[j]) <= reach);
    }
    if (count < some.size()) loops.phases(some.data(), some.size(), quarter_turns, cosine, sine);
    if (!exact) exact.emplace(unit);
    exact_phases(*exact, {far, count}, far_cosines, far);
    for (std::size_t i = 0; i < count; ++i) {
      cosine[places[i]] = far_cosines[i];
      sine[places[i]] = far[i];
    }
  }
}

}  // namespace trigquad::detail
