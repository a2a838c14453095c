// Fits f = Σ_k Re(A_k(x)·exp(ikx)) on a panel, for given wavenumbers k and polynomial amplitudes.
// The cost does not grow with the number of wavelengths, so panels may double as they do where f is
// smooth.
//
// The fit is by least squares on nodes that are far too sparse to resolve the waves. They are
// uneven, so each wave meets them at random phases, and that tells the waves apart. Waves that are
// close make the problem singular. A small ridge keeps the amplitudes bounded, and their sum is as
// accurate as ever (Adcock and Huybrechs, SIAM Review 61, 2019).
#pragma once

#include <span>
#include <vector>

#include "approx/least_squares.hpp"
#include "approx/refine/panel.hpp"

namespace trigquad::detail::approx {

// One amplitude takes up two waves that drift apart by less than this many radians over a panel.
inline constexpr double shared_radians = 6;

// Ascending, without those that share the amplitude of another. A slow wave is 0.
std::vector<double> distinct_wavenumbers(std::vector<double> wavenumbers, double width);

class WaveFit {
 public:
  // The wavenumbers are distinct.
  WaveFit(Range panel, std::vector<double> wavenumbers);

  // Ascending.
  static std::vector<double> nodes(Range panel, std::span<const double> wavenumbers);
  const std::vector<double>& x() const { return x_; }

  // f must be known at the nodes.
  Panel operator()(const Known& known) const;

  // It has a real component for each unknown, in which that one is 1 and the others are 0.
  Panel basis() const;
  // The weights w with w·values = y·unknowns.
  std::vector<double> weights_for(std::span<const double> y) const;

 private:
  void set_series(std::span<const double> unknowns, std::size_t signal, Panel& panel) const;

  Range range_;
  std::vector<double> wavenumbers_, x_;
  LeastSquares solver_;
};

}  // namespace trigquad::detail::approx
