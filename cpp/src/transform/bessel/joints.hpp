// Where the far zone matters.
//
// Integrate it by parts. All that is left of a piecewise polynomial are the jumps of its
// derivatives at the joints between panels, as the window leaves nothing at its own start. Where g
// is smooth, those jumps are only the model's error, and the far zone may be faded out before them.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/legendre.hpp"
#include "transform/bessel/zones.hpp"

namespace trigquad::detail::bessel {

class Joints {
 public:
  // The model's open ends have been faded out.
  explicit Joints(const model::Model& model);

  // Beyond this x, the far zone of the octave adds less than each component's allowance, apart
  // from the waves of the tails. It is 0 if all of it does.
  double last_rough(std::span<const Kernel> kernels, double K,
                    std::span<const double> allowances) const;

 private:
  struct Joint {
    double x, unit;
    // For each component, the jumps of the derivatives by x/unit.
    std::vector<std::array<double, panel_terms>> jumps;
  };
  struct Side {
    const Piecewise* series = nullptr;  // if there is a panel
    std::size_t panel = 0;
  };

  void add(double x, Side left, Side right, std::size_t parts);

  std::size_t components_;
  std::vector<Joint> joints_;  // ascending
  double always_rough_ = 0;    // up to here there are waves, a singularity or a table
};

}  // namespace trigquad::detail::bessel
