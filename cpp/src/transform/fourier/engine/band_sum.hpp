// Sums the integrals at the frequencies of one band, and stores them where the caller wants them.
#pragma once

#include "base/matrix.hpp"
#include "transform/fourier/engine/bands.hpp"
#include "transform/fourier/engine/block.hpp"
#include "transform/fourier/engine/planner.hpp"

namespace trigquad::detail {

// The sorted frequencies from `begin` to `end`, and where their results go.
struct BandSum {
  const Piecewise& function;
  const SortedFrequencies& sorted;
  std::size_t begin, end;
  View<double> cosines, sines;
  int workers;

  void by_plan(const BandPlan& plan) const;
  // For a long table.
  void by_type3() const;
};

}  // namespace trigquad::detail
