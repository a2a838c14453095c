// Finds out whether a tail oscillates, and with which waves.
#pragma once

#include <optional>
#include <vector>

#include "approx/law.hpp"
#include "approx/ray.hpp"

namespace trigquad::detail::approx {

// Whether the rungs between two distances waver, by more than `allowed` in x·|f|. This is the cheap
// first test: a ripple shows in the high differences of log|f|, however faint it is.
bool wavers(const Ray& ray, std::size_t component, Range distances, double allowed);

// None if panels that double with the distance resolve f, as far as its noise allows.
std::optional<Oscillation> find_oscillation(Store& store, const Ray& ray, Range distances);

struct Spectrum {
  std::vector<Term> lines;  // with first guesses of the exponents; for real f only those with k ≥ 0
  double reach;             // the wavenumbers are good enough for a fit up to this distance
  double faintest;          // the height of the weakest line, over that of the strongest
  int drift;                // the sign of a slow change of the strongest wavenumber, or 0
};

// The peaks of two windowed spectra of a component. Each magnification tells apart lines that are
// about 24 times closer, from samples that are so much farther apart and farther out.
Spectrum find_waves(Store& store, const Ray& ray, std::size_t component,
                    const Oscillation& oscillation, int magnifications);

}  // namespace trigquad::detail::approx
