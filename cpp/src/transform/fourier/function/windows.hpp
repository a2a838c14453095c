// The smooth factors that fade f out at an open end. A wave loses next to nothing of its integral
// to a step that takes hundreds of radians to fall.
#pragma once

#include <span>
#include <vector>

#include "model/model.hpp"
#include "transform/fourier/function/error_curve.hpp"

namespace trigquad::detail {

// The pieces times the windows of these ends. Panels are split where a window is too steep for
// them.
Piecewise faded(Piecewise pieces, std::span<const model::OpenEnd> ends);

// A chirp passes through many frequencies, so the error of its window shows only at each of them:
// in the transforms of the differences between it and two shorter windows.
struct WindowChanges {
  Piecewise last_change, earlier_change;
  model::PerComponent rest;   // the error of a frequency that has not converged
  model::PerComponent noise;  // of the changes
  // At a breakpoint, the changes may fall only like a power of the window's length. If the last is
  // at most `slow_ratio` of the one before, then all that follow are below `slow_safety` times it.
  bool is_slow = false;
  static constexpr double slow_ratio = 0.7, slow_safety = 16;
};

// It adds the frequencies that the window gives up to each component's curve.
WindowChanges window_changes(const model::OpenEnd& chirp, const model::Pieces& pieces,
                             std::span<ErrorCurve> curves);

}  // namespace trigquad::detail
