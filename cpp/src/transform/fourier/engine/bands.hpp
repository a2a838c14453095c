// Frequencies are sorted into octaves of |ω|, and neighbouring octaves that one plan can serve form
// a band.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "base/memory.hpp"
#include "base/view.hpp"
#include "trigquad/types.hpp"

namespace trigquad::detail {

inline constexpr int least_octave = -1022, greatest_octave = 1021;

// The octave e runs from 2^e up to twice that.
inline int octave_of(double size) {
  const int biased = int(std::bit_cast<std::uint64_t>(size) >> 52) & 2047;
  return std::clamp(biased - 1023, least_octave, greatest_octave);
}

inline double power_of_two(int exponent) {
  return std::bit_cast<double>(std::uint64_t(exponent + 1023) << 52);
}

struct OctaveBand {
  int first, last;  // octaves

  double lowest_omega() const { return power_of_two(first); }
  double highest_omega() const { return power_of_two(last + 1); }
  // No frequency of the band turns by more than half a radian in this step.
  double grid_step() const { return 0.5 / highest_omega(); }
};

// The magnitudes of frequencies in the order of their octaves, and the way back to the caller's
// order.
class SortedFrequencies {
 public:
  // There are fewer than 2^32. All octaves below `floor` count as that one.
  SortedFrequencies(Frequencies given, int floor);
  SortedFrequencies(const SortedFrequencies&) = delete;

  Frequencies all() const { return sorted_; }
  int octave(std::size_t j) const { return octave_of_value(sorted_.values[j]); }
  // The first frequency in this octave or a higher one.
  std::size_t start_of(int octave) const;

  // Stores what was found at the magnitudes from `first` on.
  void store(Parity parity, const double* values, std::size_t first, std::size_t count,
             View<double> target, std::size_t signal) const;

 private:
  int octave_of_value(double value) const {
    return std::max(octave_of(value * sorted_.to_radians()), floor_);
  }
  void sort();

  std::span<const double> given_;
  Frequencies sorted_;
  int floor_;
  double only_ = 0;                // a single frequency needs no memory from the heap
  Buffer<double> copy_;            // empty if the frequencies ascended from 0 or more
  Buffer<std::uint32_t> sources_;  // likewise
};

}  // namespace trigquad::detail
