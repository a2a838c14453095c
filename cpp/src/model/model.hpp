// The model of f: polynomial pieces, an asymptotic expansion for each tail that they do not reach,
// and the error of each. A kernel reads nothing else, and the model knows no kernel.
#pragma once

#include <cstddef>
#include <vector>

#include "base/piecewise.hpp"
#include "model/expansion.hpp"

namespace trigquad::detail::model {

// What is known of f − p on one panel, for one component.
struct PieceError {
  enum class Shape {
    rough,      // nothing but its size
    smooth,     // it is a polynomial like p, as the effect of round-off on a fit is
    near_zero,  // it lies beside a singularity at 0, and is finite only under a kernel's zero there
    continuous  // from panel to panel, as that of a table's interpolant is
  };

  double l1 = 0, largest = 0;
  Shape shape = Shape::rough;
  bool is_random = false;  // it is noise, whose effects add as squares
  double of_rounding = 0;  // ∫|error| beyond `l1`, if the rounding of the panel is kept apart
};

// A smooth error changes little over this part of its panel.
inline constexpr double smooth_part_of_panel = 1.0 / 32;
// Rounding is smoother still: in a wide panel, it is that of the values at the two edges.
inline constexpr double rounding_part_of_panel = 1.0 / 12;
// A kernel may spend this part of a smooth error on fast evaluation.
inline constexpr double kernel_part_of_smooth_error = 0.2;

// The panels that share an origin and a wavenumber k. Unless k is 0 they hold amplitudes, and have
// twice the signals of f: those of Re exp(ikx), and then those of Im exp(ikx).
struct Pieces {
  Piecewise series;
  double wavenumber = 0;
  std::vector<PieceError> errors = {};  // of shape (panels, components)
};

// What is left of a singularity within `Model::point_width` of x: for each signal ∫f dt, and
// ∫f·(t − x) dt. At 0, under a kernel that vanishes like a power there, the second has that power.
struct PointMass {
  double x;
  std::vector<double> monopoles, dipoles;
};

// A point mass is right while its stretch spans less than this angle of the kernel.
inline constexpr double point_angle = 0x1p-30;

// One component, from the distance `edge` beyond the breakpoint on to infinity.
struct Tail {
  double breakpoint;
  int sign;
  double edge;
  std::size_t component;
  Expansion expansion;
};

// An end at which the pieces stop though f goes on, and no expansion is known. Its integral exists
// only through cancellation, so a kernel must fade the pieces out smoothly.
struct OpenEnd {
  bool outward;  // towards infinity, and not towards the breakpoint
  double breakpoint;
  int sign;
  double edge;  // the distance at which the pieces stop

  // Unless f is a chirp there, each amplitude is smooth from half the edge on, and the model's
  // errors allow for fading it out between there and the edge.
  bool is_chirp = false;
  double chirp = 0;                     // the wavenumber grows like this power of the distance
  std::vector<Range> wavenumbers = {};  // that f has where it may be faded, and beyond
  PerComponent rest = {};               // ∫|f| there

  double place(double distance) const { return breakpoint + sign * distance; }
  double distance(double x) const { return sign * (x - breakpoint); }
};

// Fading a smooth amplitude out leaves an error only at wavenumbers within this many radians, over
// the distance of the edge, of its wave's own.
inline constexpr double fading_radians = 300;
// Up to this part of the phase at its edge, a chirp towards a breakpoint must not be faded.
inline constexpr double unfaded_part_of_head = 0.06;

// ∫|error| over a stretch of an end, and a length that tells its shape.
struct Stretch {
  double length, l1;
};

// An error that is a wave times an amplitude, which changes little over the length of each stretch.
struct Envelope {
  Range wavenumbers;
  int smoothness = 1;    // the derivatives of the amplitude for which that holds
  double remainder = 0;  // ∫|error| beyond the stretches, which may be infinite
  std::vector<Stretch> stretches = {};
  // Of its tail. A stretch lies from 2 to 32 of its lengths beyond the breakpoint.
  double breakpoint = 0;
  int sign = 1;
};

// ∫|error| over a range of x.
struct Spot {
  Range x;
  double l1;
  bool goes_on = false;  // towards infinity, though most of it lies in the range
};

// The errors of one component that belong to no piece.
struct EndErrors {
  double l1 = 0;  // of no known shape
  std::vector<Envelope> envelopes = {};
  std::vector<Stretch> near_zero = {};  // each lies within its length of 0
  // Where `l1` lies, but for the rounding of a Fourier kernel's phases and of the places of jumps.
  std::vector<Spot> spots = {};

  void add(Spot spot) {
    l1 += spot.l1;
    if (spot.l1 != 0) spots.push_back(spot);
  }

  // Half of a real wave has the opposite wavenumbers.
  void add_real_wave(Envelope envelope) {
    const Range mirrored{-envelope.wavenumbers.upper, -envelope.wavenumbers.lower};
    if (mirrored.lower != envelope.wavenumbers.lower) {
      for (Stretch& stretch : envelope.stretches) stretch.l1 /= 2;
      envelopes.push_back(envelope);
      envelope.wavenumbers = mirrored;
    }
    envelopes.push_back(std::move(envelope));
  }
};

struct Model {
  std::size_t components = 1, parts = 1;
  std::vector<Pieces> pieces = {};
  std::vector<PointMass> points = {};
  double point_width = 0;
  double order_at_zero = 0;  // of the kernel, for a point mass there
  std::vector<Tail> tails = {};
  std::vector<OpenEnd> open_ends = {};
  bool has_integral = true;  // unless ∫f diverges at infinity

  // For each component:
  std::vector<EndErrors> errors = {};
  PerComponent allowance = {};  // the error that a kernel may add for fast evaluation
  PerComponent norm = {};       // ∫|f|, up to f's last feature where that diverges
};

}  // namespace trigquad::detail::model
