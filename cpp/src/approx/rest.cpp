#include "approx/rest.hpp"

#include <algorithm>

#include "approx/loops.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {

double rest_beyond(double density, double power) {
  if (density == 0) return 0;
  return power > least_power ? sparse_safety * density / std::min(power, 1.0) : infinity;
}

Rest::Rest(const Known& known, double knot, int sign, double limit, const PerComponent& beyond) {
  constexpr double step = 0.84;  // about a quarter of a doubling
  constexpr std::size_t stride = 8;
  const auto upper_sum = simd::loops<ApproxLoops>().upper_sum;
  const Indices inside = known.between(knot, std::nextafter(knot + sign * limit, sign * infinity));
  // The probe that is `back` places from the limit.
  const auto index = [&](std::size_t back) {
    return sign > 0 ? inside.end - 1 - back : inside.begin + back;
  };
  const auto distance = [&](std::size_t back) { return sign * (known.x[index(back)] - knot); };
  std::vector<std::size_t> marks{0};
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
      rests[m] = rests[m - 1] +
                 sparse_safety * upper_sum(&known.x[first], known.sizes_of(c) + first, count);
    }
  }
}

double Rest::cut(std::size_t c, double allowed) const {
  const auto too_much = std::ranges::upper_bound(rests_[c], allowed) - rests_[c].begin();
  return distances_[std::size_t(std::max<std::ptrdiff_t>(too_much - 1, 0))];
}

double Rest::at(std::size_t c, double distance) const {
  const auto nearer = std::ranges::lower_bound(distances_, distance, std::greater{});
  return rests_[c][std::min(std::size_t(nearer - distances_.begin()), distances_.size() - 1)];
}

}  // namespace trigquad::detail::approx
