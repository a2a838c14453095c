// The cosine and the sine integral of a piecewise polynomial, at any frequencies. planner.hpp
// describes the method, and table.hpp that for long tables.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "base/piecewise.hpp"
#include "base/view.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// The error that evaluation may add to a signal at the angular frequency ω > 0. It is asked at
// powers of two, by any thread, and the smaller answer serves the octave between two of them.
using Allowance = std::function<double(std::size_t signal, double omega)>;

// Beyond its allowance, the error at ω is in practice below this many times
//
//   Σ_panels ∫|p|·min(1, 64/(ω·half width)).
//
// For the sine, if the origin is 0, a panel on which ω|x| < 1 counts only with ω·max|x|·∫|p|.
inline constexpr double engine_rounding = 16 * 0x1p-52;

// Immutable and cheap to copy; any number of threads may use one at once. It keeps what it has
// planned for each octave of frequencies, up to 64 MB, so that calls in a loop are cheap.
class Engine {
 public:
  // The panels have a positive width, and their coefficients are finite.
  Engine(Piecewise function, Allowance allowance);

  // For short series through a table of samples, which may be millions. The error is about
  // 1e-13 of ∫|p|, and has no proof.
  explicit Engine(Piecewise table);

  const Piecewise& function() const;

  // ∫p·cos(ωx) dx and ∫p·sin(ωx) dx for each signal and finite frequency. An empty view is left
  // out. The sine at ω = 0 is exactly 0.
  void evaluate(Frequencies frequencies, View<double> cosines, View<double> sines,
                int workers = 1) const;

  // A bound of the error beyond the allowance, at any frequency, with every rounding at its worst.
  // Infinite for a table.
  double worst_rounding(std::size_t signal) const;

 private:
  class Impl;
  std::shared_ptr<const Impl> impl_;
};

}  // namespace trigquad::detail
