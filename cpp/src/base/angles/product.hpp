// exp(iωx) for many ω and one x, or the other way round. The product is never rounded.
#pragma once

#include <cstddef>

#include "base/angles/scale.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// Complex numbers, with their two parts in two arrays.
struct Phasors {
  double* cosines;
  double* sines;
};

// The cosine and the sine of ω·x for each frequency, within 5e-16 however large the angle. None of
// the frequencies' values is larger in magnitude than `largest`.
void product_phases(Frequencies frequencies, double largest, double x, Phasors result);

double largest_magnitude(std::span<const double> values);

struct ProductLoops {
  // Keeps 78 bits of each value·x·factor, which is the angle in quarter turns.
  void (*short_phases)(const double* values, std::size_t count, double x, SplitFactor factor,
                       Phasors result);

  // Keeps 104 bits of each value·(high + low), which is the angle in turns.
  void (*long_phases)(const double* values, std::size_t count, double high, double low,
                      Phasors result);

  // target *= factors
  void (*rotate)(Phasors target, Phasors factors, std::size_t count);
};

}  // namespace trigquad::detail
