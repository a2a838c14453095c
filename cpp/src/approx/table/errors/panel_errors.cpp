#include "approx/table/errors/panel_errors.hpp"

#include <algorithm>
#include <cmath>

#include "model/numbers.hpp"

namespace trigquad::detail::table {
namespace {

// Of a step. It is 0.57 for a wave of four samples a period.
constexpr double rough_persistence = 0.5;
// From the size of the next terms, and from that of a step, to ∫|error| over the width.
constexpr double smooth_safety = 2.5, step_safety = 0.75;
// The panels at an end share their samples, and a kink among those may cancel in two orders at
// once.
constexpr double end_safety = 0.5;
// With these, noise gives about one standard deviation of the integral if σ is known, and otherwise
// four.
constexpr double known_noise_safety = 0.25, noise_safety = 1;

// A block needs this many panels to tell whether its roughness is spread evenly.
constexpr std::size_t least_noisy_panels = 24;
// Noise shows steps of about 2.5σ. One counts as noise up to so many times σ, or else up to this
// part of |y|.
constexpr double max_deviations = 14, faint = 0.05;

bool is_rough(double persistence) { return !(persistence <= rough_persistence); }

}  // namespace

ErrorsByWidth::ErrorsByWidth(const Grid& grid, const double* y, bool keeps_panels)
    : widest(grid.widest),
      first_class(size_class(grid.narrowest / widest)),
      grid_(&grid),
      y_(y),
      keeps_panels_(keeps_panels) {
  classes.resize(std::size_t(size_class(1) - first_class + 1));
  double largest = 0;
  for (std::size_t j = 0; j < grid.size(); ++j) largest = std::max(largest, std::abs(y[j]));
  unit = std::clamp(largest * grid.widest, model::tiny, 1 / model::tiny);
}

void ErrorsByWidth::add(const LocalPolynomials& fits, PanelRange panels, const double* sigma) {
  const Grid& grid = *grid_;
  const std::size_t count = panels.size();
  const bool is_short = grid.size() < stencil_samples;
  const bool is_noisy =
      2 * std::size_t(std::count_if(fits.persistence, fits.persistence + count, is_rough)) > count;
  // On an even grid, the spectrum tells noise from a wave near Nyquist's frequency.
  const bool may_guess = is_noisy && count >= least_noisy_panels && !is_nearly_even(grid);
  const double moved = grid.lattice ? grid.lattice->largest_residual : 0, inverse_unit = 1 / unit;
  for (std::size_t lane = 0, panel = panels.begin; lane < count; ++lane, ++panel) {
    const double lower = grid.lower(panel), upper = grid.upper(panel), width = upper - lower;
    const double size = std::max(std::abs(y_[panel]), std::abs(y_[panel + 1]));
    const double rise = std::abs(y_[panel + 1] - y_[panel]);
    const double furthest = std::max(-grid.x(lower), grid.x(upper));
    // So few samples show nothing of their own error, and no digit counts as known.
    const double step = fits.step[lane] + (grid.size() <= 3 ? 2 * size : 0);
    const bool has_step = is_short || is_rough(fits.persistence[lane]);
    const bool is_known =
        sigma && step <= max_deviations * std::max(sigma[panel], sigma[panel + 1]);
    const bool is_outermost = panel == 0 || panel + 2 == grid.size();
    const double smooth =
        (smooth_safety * fits.error[lane] + (is_outermost ? end_safety * step : 0)) * width;
    const double rough = has_step ? step_safety * step * width : 0;
    PanelErrors own{.norm = size * width,
                    .rises = rise * width,
                    .of_positions = rise * (model::eps / 2 * furthest + moved)};
    if ((is_noisy || has_step) && (is_known || (may_guess && step < faint * size))) {
      const double safety = is_known ? known_noise_safety : noise_safety;
      own.noise = std::pow(safety * step * width * inverse_unit, 2);
    } else {
      // Where the interval ends between two samples, a bump ends with a jump.
      const bool is_cut = lower != grid.points[panel] || upper != grid.points[panel + 1];
      (is_cut ? own.rough : own.smooth) = smooth;
      own.rough += rough;
    }
    moment += (smooth + rough) * furthest;
    classes[class_of(panel)].add(own);
    if (keeps_panels_) by_panel.push_back(own);
  }
}

}  // namespace trigquad::detail::table
