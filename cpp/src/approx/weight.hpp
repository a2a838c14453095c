// All that the driver knows of the kernel: what an error of the model costs under it.
#pragma once

#include <optional>

#include "approx/targets.hpp"
#include "model/model.hpp"

namespace trigquad::detail::approx {

using namespace model;

struct Weight {
  enum class Norm {
    l1,      // ∫|f − p|, which limits the error of an integral
    largest  // max|f − p|, which at an end is relative to the size of f there
  };

  // The kernel vanishes like this power of x at 0, so f may be that much more singular there.
  double order_at_zero = 0;
  // An oscillating kernel cancels a smooth error, and a smooth tail that is not integrable.
  bool oscillates = true;
  Norm norm = Norm::l1;
  std::optional<Targets> targets = {};
  // With targets: what is left of a series that has converged is taken to be smooth, and not to
  // hide a faint wave. Otherwise only round-off is.
  bool takes_f_as_smooth = false;
  // Far out, the kernel's amplitude falls like this power of x, so f may rise by less than that.
  double decay = 0;
  // The kernel has a pole that may lie anywhere, so an error counts by its height as well. Then f
  // is resolved far past the tolerance, and is cut at each kink.
  bool is_local = false;

  // The distance over which the kernel cancels a wave in a tail. Without targets, the tolerance is
  // asked for kernels whose wavenumber is 1% or more from the wave's, and for a wavenumber of 0 the
  // caller knows the distance.
  double averaging(double wavenumber, double without_wave) const {
    if (targets) return 1 / targets->distance_from(wavenumber);
    return wavenumber != 0 ? 100 / std::abs(wavenumber) : without_wave;
  }

  // The part of a smooth error that is left, if the kernel cancels over the distance `averaging`.
  double part_of_smooth(double length, double averaging, int smoothness = 1) const {
    return oscillates ? rise(averaging / length, smoothness + decay) : 1;
  }

  double cost(const Envelope& envelope, double averaging) const {
    const bool at_each_target =
        targets && envelope.wavenumbers.lower == -envelope.wavenumbers.upper;
    double sum = oscillates && averaging < infinity ? 0 : envelope.remainder;
    for (const auto [length, l1] : envelope.stretches) {
      sum += l1 * (at_each_target && averaging < infinity
                       ? targets->part_of_smooth(length, envelope.smoothness)
                       : part_of_smooth(length, averaging, envelope.smoothness));
    }
    return sum;
  }

  // The part that is left of an error within this distance of 0. Without targets, the tolerance is
  // asked for kernels that rise from 0 over a 64th of f's scale or more.
  double part_near_zero(double distance, double scale) const {
    const double wavenumber = targets ? targets->range().upper : 64 / scale;
    return rise(wavenumber * distance, order_at_zero);
  }
};

}  // namespace trigquad::detail::approx
