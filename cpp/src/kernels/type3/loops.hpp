// The SIMD loops of the type-3 transform.
#pragma once

#include <cstddef>

#include "kernels/ndct/loops.hpp"

namespace trigquad::detail {

struct Type3Loops {
  double (*dot)(const double* a, const double* b, std::size_t count);

  // target += factor·source
  void (*add_multiple)(double factor, const double* source, std::size_t count, double* target);

  // The cell of each point·density, and the offset from its middle. `density` has at most 26 bits.
  void (*locate)(const double* points, std::size_t count, double density, Locations where);

  // The window's gain at the fraction frequency·to_band of its band.
  void (*gains)(const Window& window, const double* frequencies, std::size_t count, double to_band,
                double* gains);
};

}  // namespace trigquad::detail
