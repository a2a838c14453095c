// All that the driver knows of the kernel: what an error of the model costs under it.
#pragma once

#include "model/model.hpp"

namespace trigquad::detail::approx {

using namespace model;

struct Weight {
  enum class Norm {
    l1,      // ∫|f − p|, which limits the error of an integral
    largest  // max|f − p|, which at an end is relative to the size of f there
  };

  // The kernel vanishes like this power of x at 0, so f may be that much more singular there.
  int order_at_zero = 0;
  // An oscillating kernel cancels a smooth error, and a smooth tail that is not integrable.
  bool oscillates = true;
  Norm norm = Norm::l1;

  // The part of a smooth error that is left, if the kernel cancels over the distance `averaging`.
  double part_of_smooth(double length, double averaging) const {
    return oscillates && averaging < length ? averaging / length : 1;
  }

  double cost(const Envelope& envelope, double averaging) const {
    double sum = oscillates && averaging < infinity ? 0 : envelope.remainder;
    for (const auto [length, l1] : envelope.stretches)
      sum += l1 * std::pow(part_of_smooth(length, averaging), envelope.smoothness);
    return sum;
  }

  // The part that is left of an error within this distance of 0. The tolerance is asked for kernels
  // that rise from 0 over a 64th of f's scale or more.
  double part_near_zero(double distance, double scale) const {
    return std::pow(std::min(1.0, 64 * distance / scale), order_at_zero);
  }
};

// The tolerance is asked for kernels whose wavenumber is 1% or more from that of a wave in a tail,
// and so cancel it over this distance.
inline double averaging_for(double wavenumber) { return 100 / std::abs(wavenumber); }

}  // namespace trigquad::detail::approx
