// Waves at an end of a side, as far as panels need to know them.
#pragma once

#include <cmath>

namespace trigquad::detail::approx {

// A panel spans this many radians of a wave.
inline constexpr double radians_per_panel = 9;

struct Oscillation {
  double place;       // a distance that is many wavelengths into the waves
  double width;       // of a panel that resolves f there to near rounding
  double wavenumber;  // a mean that favours the fast waves
  double chirp;       // the wavenumber grows like this power of the distance; 0 if it hardly does

  double wavenumber_at(double distance) const {
    return wavenumber * std::pow(distance / place, chirp);
  }
  // The radians that the waves turn through on their way to a distance, and the inverse.
  double phase(double distance) const {
    return wavenumber_at(distance) * distance / std::abs(1 + chirp);
  }
  double distance_for(double radians) const {
    return place * std::pow(radians / phase(place), 1 / (1 + chirp));
  }
  // Whether the waves speed up too fast to be followed over a doubling, as in cos(sinh x).
  bool races() const { return chirp > 3; }
  double panel_width() const { return std::fmin(radians_per_panel / wavenumber, 2.5 * width); }
};

// Waves that speed up without end towards a breakpoint, as those of sin(1/x) do. Their chirp is
// below −1.
struct HeadChirp {
  Oscillation waves;
  double onset;     // they lie within this distance
  double exponent;  // their amplitude grows like this power of the distance, or 0 if it does not
};

}  // namespace trigquad::detail::approx
