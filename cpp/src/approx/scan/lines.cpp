#include "approx/scan/lines.hpp"

#include <algorithm>

#include "approx/loops.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

// A line's differences are this many times those a stencil or two away, and this far above
// rounding.
constexpr double prominence = 30, least_relative_height = 64 * eps;
constexpr std::size_t nearest_comparison = difference_order, farthest_comparison = 14;
// A zoom spans this many steps to either side of the top, with this many new probes.
constexpr std::size_t zoom_reach = 2, zoom_probes = 41;
// A wing grows as a zoom nears the top. A jump stays as it is, and a kink or a resolved line falls.
constexpr double least_growth = 1.5;
constexpr int most_zooms = 12;

// The size of the high differences of one component, centred on probe j + difference_order/2.
std::vector<double> differences(const Known& known, std::span<const std::size_t> probes,
                                std::size_t component) {
  constexpr std::size_t block = 512;
  double values[block + difference_order];
  std::vector<double> sums(probes.size() - difference_order);
  for (std::size_t part = 0; part < known.parts; ++part) {
    const double* signal = known.signal(component * known.parts + part);
    for (std::size_t first = 0; first < sums.size(); first += block) {
      const std::size_t count = std::min(block, sums.size() - first);
      for (std::size_t j = 0; j < count + difference_order; ++j)
        values[j] = signal[probes[first + j]];
      simd::loops<ApproxLoops>().add_differences(values, count, &sums[first]);
    }
  }
  return sums;
}

Line line_at(const Known& known, std::span<const std::size_t> probes, std::size_t j,
             std::size_t component, double height) {
  const std::size_t top = j + difference_order / 2;
  return {known.x[probes[top - zoom_reach]], known.x[probes[top + zoom_reach]], component, height};
}

bool stands_out(std::span<const double> heights, std::size_t j) {
  const auto around = heights.subspan(j - farthest_comparison, 2 * farthest_comparison + 1);
  const std::size_t flank = farthest_comparison - nearest_comparison + 1;
  const auto is_low = [&](double height) { return prominence * height < heights[j]; };
  // Another line may be near on one side.
  return (std::ranges::all_of(around.first(flank), is_low) ||
          std::ranges::all_of(around.last(flank), is_low)) &&
         std::ranges::all_of(around.subspan(flank, 2 * nearest_comparison - 1),
                             [&](double height) { return height <= heights[j]; });
}

}  // namespace

std::vector<Line> find_lines(const Known& known, std::span<const std::size_t> probes) {
  std::vector<Line> lines;
  if (probes.size() <= difference_order + 2 * farthest_comparison) return lines;
  for (std::size_t c = 0; c < known.components; ++c) {
    const std::vector<double> heights = differences(known, probes, c);
    const double* sizes = known.sizes_of(c);
    for (std::size_t j = farthest_comparison; j + farthest_comparison < heights.size(); ++j) {
      const double floor = least_relative_height * sizes[probes[j + difference_order / 2]] + tiny;
      if (heights[j] > floor && heights[j] > heights[j - 1] && stands_out(heights, j)) {
        lines.push_back(line_at(known, probes, j, c, heights[j]));
      }
    }
  }
  return lines;
}

void follow_lines(Store& store, std::vector<Line> lines) {
  for (int zoom = 0; zoom < most_zooms && !lines.empty(); ++zoom) {
    if (lines.size() * zoom_probes > store.remaining() / 4) return;
    std::vector<double> points;
    for (const Line& line : lines) {
      for (std::size_t j = 0; j < zoom_probes; ++j) {
        points.push_back(line.lower + (line.upper - line.lower) * double(j) / (zoom_probes - 1));
      }
    }
    const std::vector<std::size_t> indices = store.at(points);
    std::vector<Line> growing;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const auto probes = std::span(indices).subspan(i * zoom_probes, zoom_probes);
      const std::vector<double> heights = differences(store.known(), probes, lines[i].component);
      const auto top = std::size_t(std::ranges::max_element(heights) - heights.begin());
      if (!(heights[top] > least_growth * lines[i].height)) continue;
      growing.push_back(line_at(store.known(), probes, top, lines[i].component, heights[top]));
    }
    lines = std::move(growing);
  }
}

}  // namespace trigquad::detail::approx
