#include "approx/ends/rest.hpp"

#include <algorithm>

#include "approx/loops.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {

double rest_beyond(double density, double power) {
  if (density == 0) return 0;
  return power > least_power ? sparse_safety * density / std::min(power, 1.0) : infinity;
}

PerComponent rest_by_decay(Store& store, double breakpoint, int sign, double limit) {
  constexpr std::size_t probes = 40;
  constexpr double safety = 1.5;
  const auto part = [](std::size_t j) { return 0.5 + 0.5 * double(j) / probes; };
  std::vector<double> points;
  for (std::size_t j = 0; j <= probes; ++j) points.push_back(breakpoint + sign * limit * part(j));
  const std::vector<std::size_t> at = store.at(points);
  const Known known = store.known();
  PerComponent rests;
  for (std::size_t c = 0; c < known.components; ++c) {
    const auto size = [&](std::size_t j) { return known.sizes_of(c)[at[j]]; };
    // The logarithm of the fall from the highest of so many probes to the highest of the last ones.
    const auto fall = [&](std::size_t count) {
      double earlier = 0, later = 0;
      for (std::size_t j = 0; j < count; ++j) {
        earlier = std::max(earlier, size(probes - 2 * count + j));
        later = std::max(later, size(probes - count + j));
      }
      return later > 0 ? std::log(earlier / later) : infinity;
    };
    // Over the whole half, a wave on its way to a zero does not pass for a decay. Over the last
    // fifth, a slower term shows that has only just taken over.
    double power = infinity, height = size(probes);
    for (const std::size_t count : {probes / 2, probes / 5})
      power = std::min(power,
                       fall(count) / std::log(part(probes - count) / part(probes - 2 * count)) - 1);
    const double rate = 4 * fall(probes / 2);
    for (std::size_t j = 0; j < probes; ++j)
      height = std::max(height, size(j) * std::exp(-rate * (1 - part(j))));
    rests.push_back(power > least_power ? safety * height * limit / power : infinity);
  }
  return rests;
}

Rest::Rest(const Known& known, double breakpoint, int sign, double limit,
           const PerComponent& beyond) {
  constexpr double step = 0.84;  // about a quarter of a doubling
  constexpr std::size_t stride = 8;
  const auto upper_sum = simd::loops<ApproxLoops>().upper_sum;
  const Indices inside =
      known.between(breakpoint, std::nextafter(breakpoint + sign * limit, sign * infinity));
  // The probe that is `back` places from the limit.
  const auto index = [&](std::size_t back) {
    return sign > 0 ? inside.end - 1 - back : inside.begin + back;
  };
  const auto distance = [&](std::size_t back) {
    return sign * (known.x[index(back)] - breakpoint);
  };
  std::vector<std::size_t> marks{0};
  marks.reserve(inside.size() / stride + 64), distances_.reserve(marks.capacity());
  distances_.push_back(limit);
  for (std::size_t back = 1; back < inside.size(); ++back) {
    const double wanted = step * distances_.back();
    while (back + stride < inside.size() && distance(back + stride) > wanted) back += stride;
    while (back + 1 < inside.size() && distance(back) > wanted) ++back;
    marks.push_back(back);
    distances_.push_back(distance(back));
  }
  for (std::size_t c = 0; c < known.components; ++c) {
    std::vector<double>& rests = rests_.emplace_back(marks.size(), beyond[c]);
    for (std::size_t m = 1; m < marks.size(); ++m) {
      const std::size_t first = std::min(index(marks[m - 1]), index(marks[m]));
      const std::size_t count = marks[m] - marks[m - 1] + 1;
      const double *x = &known.x[first], *sizes = known.sizes_of(c) + first;
      const double sum =
          count == 2 ? std::max(sizes[0], sizes[1]) * (x[1] - x[0]) : upper_sum(x, sizes, count);
      rests[m] = rests[m - 1] + sparse_safety * sum;
    }
  }
}

double Rest::cut(std::size_t c, double budget) const {
  const auto too_much = std::ranges::upper_bound(rests_[c], budget) - rests_[c].begin();
  return distances_[std::size_t(std::max<std::ptrdiff_t>(too_much - 1, 0))];
}

double Rest::at(std::size_t c, double distance) const {
  const auto nearer = std::ranges::lower_bound(distances_, distance, std::greater{});
  return rests_[c][std::min(std::size_t(nearer - distances_.begin()), distances_.size() - 1)];
}

}  // namespace trigquad::detail::approx
