// What the Fourier kernel makes of a model: the terms whose transforms it adds up, and the error of
// that sum as a function of the frequency. It does not care whether that error is an estimate or a
// proved bound.
#pragma once

#include <vector>

#include "approx/weight.hpp"
#include "model/model.hpp"
#include "transform/fourier/function/error_curve.hpp"
#include "transform/fourier/function/windows.hpp"

namespace trigquad::detail {

// As model::Pieces, whose errors are now part of the curves.
struct WavePieces {
  Piecewise series;
  double wavenumber = 0;
};

struct Summands {
  std::size_t components = 1, parts = 1;
  std::vector<WavePieces> pieces = {};  // faded out at the open ends; the first has no wave
  std::vector<model::PointMass> points = {};
  std::vector<model::Tail> tails = {};
  std::vector<WindowChanges> windows = {};  // one for each chirp
  std::vector<ErrorCurve> errors = {};      // for each component
  // ∫f diverges at infinity, so there is no cosine transform at the frequency 0.
  bool diverges_at_zero = false;
  // A point mass is right only up to this frequency.
  double highest_omega = infinity;
};

// Under a weight with targets, the errors of a sine vanish with the frequency.
Summands summands_of(model::Model model, const approx::Weight& weight = {});

inline approx::Weight weight_of(Kind kind) {
  return {.order_at_zero = kind == Kind::sine ? 1.0 : 0.0};
}

}  // namespace trigquad::detail
