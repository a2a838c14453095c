// From the errors of local polynomials to those of the panels, each with its shape.
//
// 1. Every panel has the error of its polynomial: a small bump between the samples.
// 2. Where differences of ever higher order keep showing a step, the panel is rough. It may hold a
//    jump, a kink or a wave that is not resolved, and that step counts too.
// 3. Roughness is noise if σ explains it, or if it is spread evenly and is faint beside y. Errors
//    from noise add as squares.
//
// The constants are empirical. The survey in tests/samples/survey.py sets them.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "approx/table/errors/loops.hpp"
#include "approx/table/grid.hpp"

namespace trigquad::detail::table {

// Positive numbers fall in four classes an octave, which ascend.
inline int size_class(double size) { return int(std::bit_cast<std::uint64_t>(size) >> 50); }
inline double least_of_class(int index) {
  return std::bit_cast<double>(std::uint64_t(index) << 50);
}

// Of one panel, or summed over some of about one width. A kernel tells from these how errors fade.
struct PanelErrors {
  double smooth = 0, rough = 0;  // ∫|error|
  double noise = 0;              // Σ(∫|error|/unit)²
  double norm = 0;               // ∫|y|
  double rises = 0;              // Σ|Δy|·width
  double of_positions = 0;       // what the rounding of x may do to the integral

  void add(const PanelErrors& other, double weight = 1) {
    smooth += weight * other.smooth, rough += weight * other.rough;
    noise += weight * weight * other.noise, norm += weight * other.norm;
    rises += weight * other.rises, of_positions += weight * other.of_positions;
  }
};

// Of one signal.
class ErrorsByWidth {
 public:
  ErrorsByWidth(const Grid& grid, const double* y, bool keeps_panels = false);

  // `sigma` may be null.
  void add(const LocalPolynomials& fits, PanelRange panels, const double* sigma);

  std::size_t class_of(std::size_t panel) const {
    return grid_->lattice ? 0 : std::size_t(size_class(grid_->width(panel) / widest) - first_class);
  }

  // Widths are classed by their ratio to the widest, so that the unit of x does not matter.
  double widest;
  int first_class;
  std::vector<PanelErrors> classes;
  std::vector<PanelErrors> by_panel;  // in the order of adding, if they are kept
  double unit = 1;                    // of the noise, so that its squares do not overflow
  double moment = 0;                  // ∫|error|·|x|

 private:
  const Grid* grid_;
  const double* y_;
  bool keeps_panels_;
};

// Whether the steps differ so little that the table has a spectrum, and a Nyquist frequency.
inline bool is_nearly_even(const Grid& grid) { return grid.widest <= 1.05 * grid.narrowest; }

}  // namespace trigquad::detail::table
