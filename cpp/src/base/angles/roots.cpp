#include "base/angles/roots.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace trigquad::detail {
namespace {

// Steps stay below 2^−8 turns, so that their own roundings hardly count.
constexpr int min_coarse_bits = 8;

// The recurrence below drifts by 1e-32 a step, and no root but 1, −i, −1 and i has so small a part.
DoubleDouble without_drift(DoubleDouble part) { return std::abs(part.high) < 1e-22 ? 0 : part; }

}  // namespace

UnitRoots::UnitRoots(std::size_t n) : n_(n) {
  const int bits = int(std::bit_width(n));
  fine_bits_ = std::max(std::min(bits / 2, bits - 1 - min_coarse_bits), 0);
  steps_.resize(std::size_t{1} << fine_bits_);
  const PrecisePhase fine_step = phase_of_turns(DoubleDouble(-1) / double(n));
  PrecisePhase root{1, 0};
  for (std::complex<double>& step : steps_) {
    step = {double(root.cosine - 1), double(root.sine)};
    root = root * fine_step;
  }
  const PrecisePhase coarse_step = root;
  coarse_.resize(((n - 1) >> fine_bits_) + 1);
  root = {1, 0};
  for (PrecisePhase& coarse : coarse_) {
    coarse = {without_drift(root.cosine), without_drift(root.sine)};
    root = root * coarse_step;
  }
}

}  // namespace trigquad::detail
