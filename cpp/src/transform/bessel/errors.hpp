// The error of a Bessel integral as a function of k.
//
// As in fourier/function/error_curve.hpp, each stretch costs its ∫|error|, and less if the error is
// smooth. Here that is also weighted by the kernel's envelope on the stretch, for each octave.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "transform/bessel/zones.hpp"
#include "transform/fourier/function/error_curve.hpp"

namespace trigquad::detail::bessel {

// Summing the near zone errs by this part of ∫|g·K|, for the lowest window. The phases are the
// cause.
inline constexpr double kernel_rounding = 16 * model::eps;

// Of one kernel and one component, in one octave.
struct OctaveError {
  double level;
  double allowance;  // the part of the level that the zones may use
  std::optional<ErrorTable> near_waves = {};

  double at(double k) const { return level + (near_waves ? near_waves->at(k) : 0); }
};

class Errors {
 public:
  // It refers to the model, whose open ends are not yet faded out.
  Errors(const model::Model& model, Window window);

  // `end` is end_of_waves().
  OctaveError in_octave(const Kernel& kernel, std::size_t component, double K, double end) const;
  // At any k, for a kernel that stays below 1.
  double largest(std::size_t component) const;

 private:
  struct Spot {
    Range x;
    double length;  // over which the error changes little, or 0 if it is rough
    double l1;
    bool goes_on = false;
  };
  // Errors that are waves of about one wavenumber, as a model::Envelope is.
  struct Group {
    Range wavenumbers;  // of their moduli
    int smoothness = 1;
    double remainder = 0;
    std::vector<Spot> spots = {};
    std::vector<Spot> in_near_zone = {};  // they ascend, and count only there
  };

  void add_rounding(Range x, double width, double norm, double of_model, Group& group) const;
  void add_pieces(const model::Pieces& pieces);
  void add_ends(const model::EndErrors& errors, std::vector<Group>& groups) const;
  double of_points(const Kernel& kernel, std::size_t component, double K) const;
  std::vector<Group> of_tail(const model::Tail& tail, const Kernel& kernel, double K,
                             double end) const;

  const model::Model& model_;
  Window window_;
  double rounding_, reach_ = 0;
  std::vector<std::vector<Group>> groups_;  // for each component
};

}  // namespace trigquad::detail::bessel
