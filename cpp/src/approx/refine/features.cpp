#include "approx/refine/features.hpp"

#include <algorithm>
#include <cmath>

namespace trigquad::detail::approx {
namespace {

// A search cuts its range into this many sections, and zooms in on one or two.
constexpr std::size_t peak_sections = 8;
constexpr int most_peak_zooms = 21;
// A peak is this much higher than f is a panel's width away.
constexpr double peak_contrast = 1.2;
// Even a logarithm rises by more than this factor over the last so many doubles before its peak.
constexpr double flat_contrast = 1.01, jump_reach = 256;

// Relative to |x|. The first spans a few steps of a float32. The second is for roughness as large
// as f itself, which is more likely a wave. The third leaves room for the nodes.
constexpr double wide_sliver = 0x1p-20, narrow_sliver = 0x1p-38, narrowest_sliver = 0x1p-45;
constexpr double faint_roughness = 0.05, slivers_per_panel = 512, same_roughness = 16;
constexpr double golden_section = 0.382;

struct PeakSearch {
  std::size_t panel;
  double left, right;
};

double height(const Known& known, std::size_t point, const PerComponent& units) {
  if (!known.is_finite(point)) return infinity;
  double most = 0;
  for (std::size_t c = 0; c < known.components; ++c) {
    most = std::max(most, known.sizes_of(c)[point] / units[c]);
  }
  return most;
}

// The indices of sections + 1 even points across each search.
std::vector<std::size_t> cut_into_sections(Store& store, const std::vector<PeakSearch>& searches) {
  std::vector<double> points;
  for (const PeakSearch& search : searches) {
    for (std::size_t j = 0; j < peak_sections; ++j) {
      points.push_back(search.left + (search.right - search.left) * (double(j) / peak_sections));
    }
    points.push_back(search.right);
  }
  return store.at(points);
}

}  // namespace

std::vector<double> find_peaks(Store& store, std::span<const Range> panels,
                               const PerComponent& units) {
  std::vector<PeakSearch> searches;
  for (const auto [lower, upper] : panels) {
    searches.push_back({searches.size(), 2 * lower - upper, 2 * upper - lower});
  }
  std::vector<double> peaks(panels.size(), NAN), feet(panels.size());
  for (int zoom = 0; zoom < most_peak_zooms && !panels.empty(); ++zoom) {
    const std::vector<std::size_t> indices = cut_into_sections(store, searches);
    const Known known = store.known();
    for (PeakSearch& search : searches) {
      const std::size_t* at = &indices[search.panel * (peak_sections + 1)];
      const auto height_of = [&](std::size_t point) { return height(known, point, units); };
      if (zoom == 0) feet[search.panel] = std::max(height_of(at[0]), height_of(at[peak_sections]));
      const std::size_t* top = std::ranges::max_element(at, at + peak_sections + 1, {}, height_of);
      search.left = known.x[top == at ? *top : top[-1]];
      search.right = known.x[top == at + peak_sections ? *top : top[1]];
      const bool is_sharp = height_of(*top) > peak_contrast * feet[search.panel];
      peaks[search.panel] = is_sharp ? known.x[*top] : NAN;
    }
  }
  std::vector<double> beside;
  for (const double peak : peaks) {
    const double step = jump_reach * ulp(peak);
    if (!std::isnan(peak)) beside.insert(beside.end(), {peak - step, peak, peak + step});
  }
  const std::vector<std::size_t> indices = store.at(beside);
  for (const std::size_t* at = indices.data(); double& peak : peaks) {
    if (std::isnan(peak)) continue;
    const auto height_of = [&](int side) { return height(store.known(), at[1 + side], units); };
    const auto [low, high] = std::minmax({height_of(-1), height_of(1)});
    // The top of a jump is flat on one side, and f is bounded there.
    const bool is_one_sided = peak_contrast * low < high;
    if (height_of(0) < flat_contrast * high && is_one_sided) peak = NAN;
    // A singularity that f has on one side only lies at the last double of the other.
    if (is_one_sided && height_of(0) < infinity)
      peak = std::nextafter(peak, height_of(-1) == low ? -infinity : infinity);
    at += 3;
  }
  return peaks;
}

std::vector<bool> find_noise(Store& store, std::span<const Panel* const> panels) {
  const std::size_t components = store.components();
  std::vector<Range> slivers;
  std::vector<double> points;
  for (const Panel* panel : panels) {
    bool is_faint = true;
    for (std::size_t c = 0; c < components; ++c) {
      is_faint &= panel->error(c) <= faint_roughness * panel->norm(c);
    }
    const double start = panel->lower() + golden_section * panel->width(), size = std::abs(start);
    const double wanted = std::min(size * (is_faint ? wide_sliver : narrow_sliver),
                                   panel->width() / slivers_per_panel);
    const double width = std::min(std::max(wanted, size * narrowest_sliver), panel->width() / 2);
    slivers.push_back({start, start + width});
    append_nodes(start, start + width, points);
  }
  store.add(points);
  std::vector<bool> noisy;
  for (std::size_t i = 0; i < panels.size(); ++i) {
    const Panel sliver(slivers[i].lower, slivers[i].upper, store.known());
    for (std::size_t c = 0; c < components; ++c) {
      const double whole = panels[i]->error(c) / panels[i]->width();
      noisy.push_back(sliver.error(c) / sliver.width() * same_roughness > whole);
    }
  }
  return noisy;
}

}  // namespace trigquad::detail::approx
