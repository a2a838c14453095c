#include "transform/fourier/table/errors/aliasing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/dct/sizes.hpp"
#include "transform/fourier/table/point_sums.hpp"

namespace trigquad::detail::table {
namespace {

// Of the spectrum up to Nyquist's frequency.
constexpr double narrowest_band = 0.05, widest_band = 0.5;
// A band of δ radians a step has the factor level_safety + slope_safety/δ. The spectrum of a step
// at the end of a sine transform needs 4/π for the second.
constexpr double level_safety = 1.5, slope_safety = 1.5;

}  // namespace

std::vector<double> alias_levels(const Grid& grid, View<const double> y, Parities parities,
                                 int workers) {
  // About a sample at x = 0, the cosine and the sine each have a spectrum of their own: that of the
  // even or the odd continuation. Anywhere else they mix, and only the modulus counts.
  const bool is_mirrored = grid.x(grid.points[0]) == 0 && grid.ends.lower == grid.points[0];
  if (!is_mirrored) parities = both_parities;
  // A real part swings between the natural frequencies, and takes more of them.
  const std::size_t cells = next_smooth(parities.are_both() ? grid.size() : 3 * grid.size() / 2);
  const std::size_t first = grid.lattice ? 0 : std::size_t(double(cells) * (1 - widest_band));
  require_memory(8.0 * double(cells), "the spectrum");
  Buffer<double> v(cells + 1 - first);
  const double spacing = 0.5 / grid.widest / double(cells);
  for (std::size_t k = 0; k < v.size(); ++k) v[k] = double(first + k) * spacing;
  Waves waves(Frequencies::v(v.span()), parities, workers);
  waves.are_harmonics = grid.lattice.has_value();
  const auto sums = grid.lattice ? lattice_sums : point_sums;
  const Sums spectrum = sums(grid, waves, times_weights(grid.weights().span(), y).view());

  std::vector<double> levels(y.signals, HUGE_VAL);
  for (std::size_t row = 0; row < levels.size(); ++row) {
    double largest = 0;
    std::size_t seen = 0;
    for (double band = narrowest_band; band <= widest_band; band *= 1.25) {
      for (; double(seen) < band * double(cells) + 1; ++seen) {
        largest = std::max(largest, spectrum.modulus(row, v.size() - 1 - seen));
      }
      const double factor = level_safety + slope_safety / (std::numbers::pi * band);
      levels[row] = std::min(levels[row], factor * largest);
    }
  }
  return levels;
}

}  // namespace trigquad::detail::table
