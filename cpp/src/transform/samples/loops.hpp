// The SIMD loops of the transforms of samples.
#pragma once

#include <cstddef>

#include "kernels/ndct/loops.hpp"

namespace trigquad::detail::samples {

// Arrays of one entry a frequency: what the value and the second derivative at each end of a panel
// contribute to the integral over it.
struct PanelWeights {
  double* value[2];
  double* curvature[2];
};

struct Phasors {
  const double* cosines;
  const double* sines;
};

struct SampleLoops {
  double (*dot)(const double* a, const double* b, std::size_t count);

  // target += factor·source
  void (*add_multiple)(double factor, const double* source, std::size_t count, double* target);

  // The cell of each point·density, and the offset from its middle. `density` has at most 26 bits.
  void (*locate)(const double* points, std::size_t count, double density, Locations where);

  // The window's gain at the fraction frequency·to_band of its band.
  void (*gains)(const Window& window, const double* frequencies, std::size_t count, double to_band,
                double* gains);

  // `start` is the phase at the panel's left end, and `half` that of z = frequency·to_half_angle.
  // Reads and writes whole vectors.
  void (*panel_weights)(bool sine, double width, const double* frequencies, double to_half_angle,
                        Phasors start, Phasors half, std::size_t count, PanelWeights weights);
};

}  // namespace trigquad::detail::samples
