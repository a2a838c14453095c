// The cosine and the sine integral of a piecewise polynomial, at any frequencies.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "base/piecewise.hpp"
#include "base/view.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

// The error that evaluation may add to a signal at the angular frequency ω ≥ 0 and above. It is
// asked once for each octave, and need not be the same for all of them.
using Allowance = std::function<double(std::size_t signal, double omega)>;

// Immutable and cheap to copy; any number of threads may use one at once. It keeps what it has
// planned for each octave of frequencies, so that calls in a loop are cheap.
class Engine {
 public:
  Engine(Piecewise function, Allowance allowance);

  const Piecewise& function() const;

  // ∫p·cos(ωx) dx and ∫p·sin(ωx) dx for each signal and frequency. An empty view is left out.
  void evaluate(Frequencies frequencies, View<double> cosines, View<double> sines,
                int workers = 1) const;

 private:
  struct Impl;
  std::shared_ptr<const Impl> impl_;
};

}  // namespace trigquad::detail
