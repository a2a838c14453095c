#include "approx/table/errors/stencils.hpp"

#include <algorithm>

#include "base/simd/dispatch.hpp"

namespace trigquad::detail::table {
namespace {

// Of a panel's width. Closer neighbours are skipped, as a tight cluster would extrapolate its
// noise.
constexpr double least_spacing = 0.2;
// Of the width between its samples, for a panel that the interval hardly enters.
constexpr double least_width = 1e-17;

// The samples of a stencil come from below and from above by turns: 0, 1, −1, 2, −2, and so on.
constexpr std::ptrdiff_t regular_offset(std::size_t k) {
  return k % 2 ? std::ptrdiff_t(k + 1) / 2 : -std::ptrdiff_t(k / 2);
}

}  // namespace

void StencilBlock::choose(const Grid& grid, PanelRange panels) {
  stencils_.panels = panels.size();
  stencils_.samples = std::min(stencil_samples, grid.size());
  const bool was_regular = is_regular_;
  constexpr std::size_t side = stencil_samples / 2;
  is_regular_ = grid.lattice && panels.begin >= grid.panels.begin + side &&
                panels.end + side <= grid.panels.end;
  for (std::size_t k = 0; k < stencil_samples && is_regular_; ++k) {
    samples_[k][0] = std::uint32_t(std::ptrdiff_t(panels.begin) + regular_offset(k));
    if (!was_regular) std::ranges::fill(stencils_.nodes[k], double(2 * regular_offset(k) - 1));
  }
  for (std::size_t lane = 0; lane < panels.size() && !is_regular_; ++lane) {
    choose_for(grid, panels.begin + lane, lane);
  }
}

void StencilBlock::choose_for(const Grid& grid, std::size_t panel, std::size_t lane) {
  const double* x = grid.points.data();
  const std::size_t last = grid.size() - 1;
  // With no longer strides, the samples cannot run out.
  const std::size_t longest_stride = std::max<std::size_t>(grid.size() / (stencil_samples + 2), 1);
  const double width = x[panel + 1] - x[panel], spacing = least_spacing * width;
  const double start = grid.lower(panel);
  const double scale = 2 / std::max(grid.upper(panel) - start, least_width * width);
  std::size_t low = panel, high = panel + 1;
  for (std::size_t k = 0; k < stencils_.samples; ++k) {
    const bool is_below = k < 2 ? k == 0 : low > 0 && (k % 2 == 0 || high == last);
    // One step more is taken without a branch, as on a random grid it is needed at random.
    if (k >= 2 && is_below) {
      const double limit = x[low] - spacing, *least = x + low - std::min(low, longest_stride);
      low -= 1 + ((x[low - 1] > limit) & (x + low - 1 > least));
      if (x[low] > limit)
        low = std::size_t(std::upper_bound(least + 1, x + low + 1, limit) - x) - 1;
    } else if (k >= 2) {
      const double limit = x[high] + spacing, *most = x + std::min(high + longest_stride, last);
      high += 1 + ((x[high + 1] < limit) & (x + high + 1 < most));
      if (x[high] < limit) high = std::size_t(std::lower_bound(x + high, most, limit) - x);
    }
    const std::size_t sample = is_below ? low : high;
    samples_[k][lane] = std::uint32_t(sample);
    stencils_.nodes[k][lane] = (x[sample] - start) * scale - 1;
  }
}

void StencilBlock::fit(const double* y, bool is_fixed, bool wants_series,
                       LocalPolynomials& result) {
  for (std::size_t k = 0; k < stencils_.samples; ++k) {
    if (is_regular_) {
      std::copy_n(y + samples_[k][0], stencils_.panels, stencils_.values[k]);
      continue;
    }
    for (std::size_t lane = 0; lane < stencils_.panels; ++lane) {
      stencils_.values[k][lane] = y[samples_[k][lane]];
    }
  }
  simd::loops<StencilLoops>().fit(stencils_, is_fixed, wants_series, result);
}

}  // namespace trigquad::detail::table
