// Follows the waves of a tail outwards, one doubling of the distance at a time.
//
// Each doubling is fitted with the waves that are known so far. If that leaves more than round-off,
// its spectrum gives new ones. A wave is dropped once its amplitude has sunk into the round-off.
#pragma once

#include <optional>
#include <vector>

#include "approx/ends/end.hpp"
#include "approx/ends/waves/spectrum.hpp"

namespace trigquad::detail::approx {

struct Track {
  double start;                  // a power of two
  std::vector<Panel> doublings;  // from there on, each with the wavenumber 0 among its own
  std::vector<bool> is_resolved;
  std::vector<Wave> waves;  // those that last until the track ends do so until infinity
  double settled;           // beyond this, every doubling is resolved and no wave dies suddenly

  // Where a doubling begins.
  double distance(std::size_t doubling) const { return std::ldexp(start, int(doubling)); }
  std::size_t doubling_at(double distance) const;

  // β if ∫|amplitude| over a doubling falls like distance^−β up to this one.
  double power(double wavenumber, std::size_t component, std::size_t doubling) const;
  // Whether the amplitude was above the round-off on the doubling before this one.
  bool has_stood_out(double wavenumber, std::size_t component, std::size_t doubling) const;
  // ∫|amplitude| from the start of this doubling on, if it goes on as it did where it was last
  // seen.
  double rest(const Wave& wave, std::size_t component, std::size_t doubling) const;

  // The waves that go on from `settled`, as first guesses for an expansion.
  Spectrum lasting_waves(const Side& side, std::size_t component, std::size_t parts) const;
};

// From the first distance until the second, or until the phase of a wave is lost to rounding.
// `known` are wavenumbers to begin with, and an error below `negligible` is as good as none. There
// is no track if the waves are too many, or do not stay the same.
std::optional<Track> follow_waves(Store& store, const Side& side, Range distances,
                                  const Spectrum& known, const PerComponent& negligible);

}  // namespace trigquad::detail::approx
