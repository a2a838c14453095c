#include "approx/validity/round_off.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace trigquad::detail::approx {
namespace {

// A frame has so many gaps. A zoom keeps those of one difference, and so narrows it four times.
constexpr std::size_t gaps = 16, order = 4, differences = gaps + 1 - order;
// A formula rounds x and its value up to about this many times.
constexpr double roundings = 8;
// A zoom ends with so many doubles in a gap. With fewer, noise would pass for a steep slope.
constexpr double finest_gap_ulps = 128;
// It ends sooner if a step stands alone in so many frames, as no kink or peak would at its height.
constexpr int lone_frames_of_a_step = 3;

using Places = std::array<double, gaps + 1>;
// Of each divided difference, scaled to leave white noise as large as it is.
using Stencils = std::array<std::array<double, order + 1>, differences>;

// At even steps the roundings within f would often lie on a line, and leave no difference.
const Places frame_parts = [] {
  Places parts;
  for (std::size_t j = 0; j <= gaps; ++j) {
    const double scattered = std::fmod(double(j * j) * std::numbers::phi, 1) - 0.5;
    parts[j] = (double(j) + (j % gaps == 0 ? 0 : 0.4 * scattered)) / gaps;
  }
  return parts;
}();

Stencils stencils_for(const Places& parts) {
  Stencils stencils;
  for (std::size_t first = 0; first < differences; ++first) {
    auto& own = stencils[first];
    own.fill(1);
    for (std::size_t j = 0; j <= order; ++j) {
      for (std::size_t k = 0; k <= order; ++k)
        own[j] /= k == j ? 1 : parts[first + j] - parts[first + k];
    }
    const double length = std::sqrt(std::inner_product(own.begin(), own.end(), own.begin(), 0.0));
    for (double& weight : own) weight /= length;
  }
  return stencils;
}

// They leave the rounding of the places in the differences, which a zoom allows for anyway.
const Stencils frame_stencils = stencils_for(frame_parts);

std::vector<std::size_t> sample_frames(Store& store, std::span<const Range> ranges) {
  std::vector<double> points;
  points.reserve(ranges.size() * (gaps + 1));
  for (const auto [from, to] : ranges) {
    for (std::size_t j = 0; j < gaps; ++j) points.push_back(from + (to - from) * frame_parts[j]);
    points.push_back(to);
  }
  return store.at(points);
}

double size_of(Complex value) { return std::abs(value.real()) + std::abs(value.imag()); }

std::array<double, differences> differences_of(const Known& known, std::size_t c,
                                               const Stencils& stencils, const std::size_t* at) {
  std::array<Complex, gaps + 1> values;
  for (std::size_t j = 0; j <= gaps; ++j) values[j] = known.value(c, at[j]);
  std::array<double, differences> sizes;
  for (std::size_t first = 0; first < differences; ++first) {
    Complex sum = 0;
    for (std::size_t j = 1; j <= order; ++j)
      sum += stencils[first][j] * (values[first + j] - values[first]);
    sizes[first] = size_of(sum);
  }
  return sizes;
}

// It is a median, which a step does not change.
double typical_change(const Known& known, std::size_t c, const std::size_t* at) {
  std::array<double, gaps> changes;
  for (std::size_t j = 0; j < gaps; ++j)
    changes[j] = size_of(known.value(c, at[j + 1]) - known.value(c, at[j]));
  std::ranges::nth_element(changes, changes.begin() + gaps / 2);
  return changes[gaps / 2];
}

struct Zoom {
  RoundOff* found;
  PerComponent changes;  // the most that f has been seen to change from one double to the next
  PerComponent earlier;  // the steps of the frame before the last
  int lone_frames = 0;   // in a row, in which f is smooth but for one step
};

// Reads one frame, and narrows the range to its roughest part. It is false if the zoom has ended.
bool zoom_in(const Known& known, const std::size_t* at, Zoom& zoom, Range& range) {
  RoundOff& found = *zoom.found;
  if (!std::all_of(at, at + gaps + 1, [&](std::size_t j) { return known.is_finite(j); })) {
    std::ranges::fill(found.heights, 0);
    return false;
  }
  const double gap_ulps = std::abs(range.upper - range.lower) / gaps / ulp(range.upper);
  double roughest = 0;
  bool is_lone = false;
  const bool is_last = gap_ulps <= gaps / order * finest_gap_ulps;
  for (std::size_t c = 0; c < known.components; ++c) {
    for (std::size_t j = 0; j <= gaps; ++j)
      found.heights[c] = std::max(found.heights[c], known.sizes_of(c)[at[j]]);
    zoom.changes[c] = std::max(zoom.changes[c], typical_change(known, c, at) / gap_ulps);
    found.of_x = std::fmax(found.of_x, zoom.changes[c] / found.heights[c]);
    const auto sizes = differences_of(known, c, frame_stencils, at);
    const auto top = std::size_t(std::ranges::max_element(sizes) - sizes.begin());
    const double explained = roundings * (2 * known.roundoff * found.heights[c] + zoom.changes[c]);
    const double before = found.steps[c];
    found.steps[c] = sizes[top] > explained + tiny ? sizes[top] : 0;
    // At a kink they fall four times with each zoom, and never vanish.
    const bool is_falling = 6 * sizes[top] < std::exchange(zoom.earlier[c], before);
    if (is_last && is_falling) found.steps[c] = 0;
    if (!(found.steps[c] > roughest * found.heights[c])) continue;
    roughest = found.steps[c] / found.heights[c];
    const auto is_high = [&](double size) { return size > 1e-3 * sizes[top]; };
    is_lone =
        std::ranges::count_if(sizes, is_high) <= std::ptrdiff_t(order) && 2 * sizes[top] > before;
    range = {known.x[at[top]], known.x[at[top + order]]};
  }
  zoom.lone_frames = is_lone ? zoom.lone_frames + 1 : 0;
  return roughest > 0 && zoom.lone_frames < lone_frames_of_a_step && !is_last;
}

}  // namespace

std::vector<double> measure_noise(Store& store, std::span<const Range> slivers) {
  const std::vector<std::size_t> at = sample_frames(store, slivers);
  std::vector<double> noise;
  for (std::size_t i = 0; i < slivers.size(); ++i) {
    Places parts;
    for (std::size_t j = 0; j <= gaps; ++j) {
      parts[j] = (store.known().x[at[i * (gaps + 1) + j]] - slivers[i].lower) /
                 (slivers[i].upper - slivers[i].lower);
    }
    const Stencils stencils = stencils_for(parts);
    for (std::size_t c = 0; c < store.components(); ++c) {
      const auto sizes = differences_of(store.known(), c, stencils, &at[i * (gaps + 1)]);
      noise.push_back(std::accumulate(sizes.begin(), sizes.end(), 0.0) / differences);
    }
  }
  return noise;
}

double RoundOff::relative() const {
  double worst = NAN;
  for (std::size_t c = 0; c < steps.size(); ++c)
    worst = heights[c] > 0 ? std::fmax(worst, steps[c] / heights[c]) : worst;
  return worst;
}

std::vector<RoundOff> find_round_off(Store& store, std::span<const Range> sites) {
  const PerComponent zeros(store.components());
  std::vector<RoundOff> found(sites.size(), {zeros, zeros});
  std::vector<Range> ranges(sites.begin(), sites.end());
  std::vector<Zoom> zooms;
  for (RoundOff& each : found) zooms.push_back({&each, zeros, zeros});
  while (!zooms.empty()) {
    const std::vector<std::size_t> at = sample_frames(store, ranges);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < zooms.size(); ++i) {
      if (!zoom_in(store.known(), &at[i * (gaps + 1)], zooms[i], ranges[i])) continue;
      std::swap(zooms[kept], zooms[i]);
      ranges[kept++] = ranges[i];
    }
    zooms.resize(kept), ranges.resize(kept);
  }
  return found;
}

}  // namespace trigquad::detail::approx
