// The waves of a tail, from the peaks of its spectrum under a Gaussian window. A peak is then a
// Gaussian too: it has no side lobes to hide a faint wave, and three bins give its place exactly.
#pragma once

#include <span>
#include <vector>

#include "approx/scan/side.hpp"
#include "model/expansion.hpp"

namespace trigquad::detail::approx {

// Two lines blend unless they drift apart by this many radians over the span of a spectrum.
inline constexpr double line_blur = 64;

struct Spectrum {
  std::vector<Term> lines = {};  // with first guesses of the exponents; for real f, none has k < 0
  double reach = 0;              // the wavenumbers are good enough for a fit up to this distance
  double span = 0;               // of the samples
  double faintest = 1;           // the height of the weakest line, over that of the strongest
  // The strongest wave's wavenumber drifts like this power of the distance, if it does so clearly.
  double chirp = 0;
};

// From two stretches, a few thousand radians into the waves.
Spectrum first_spectrum(Store& store, const Side& side, std::size_t component,
                        const Oscillation& oscillation);

// Those of all components between this distance and twice it, however many wavelengths that is.
// `expected` ones are kept from hiding each other.
std::vector<double> wavenumbers_on_doubling(Store& store, const Side& side, double distance,
                                            std::span<const double> expected);

}  // namespace trigquad::detail::approx
