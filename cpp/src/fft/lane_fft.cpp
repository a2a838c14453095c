#include "fft/lane_fft.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

#include "angles/roots.hpp"

namespace trigquad::detail {
namespace {

// In the order of the passes. The first needs no twiddles, so the largest radix gains most there.
std::vector<std::size_t> radices(std::size_t size) {
  std::vector<std::size_t> found;
  int twos = std::countr_zero(size);
  size >>= twos;
  while (twos > 0) {
    const int step = twos == 4 ? 2 : std::min(twos, 3);
    found.push_back(std::size_t{1} << step);
    twos -= step;
  }
  for (std::size_t factor = 3; size > 1; factor += 2) {
    for (; size % factor == 0; size /= factor) found.push_back(factor);
  }
  std::ranges::sort(found, std::greater{});
  return found;
}

}  // namespace

double lane_fft_cost(std::size_t size) {
  double cost = 0;
  for (const std::size_t radix : radices(size)) {
    constexpr double unrolled[] = {0, 0, 8, 10, 10, 13, 0, 16, 13};
    cost += radix <= 8 ? unrolled[radix] : 14 + 2.2 * double(radix);
  }
  return cost * double(size);
}

template <class Real>
LaneFft<Real>::LaneFft(std::size_t size) : position_(size + 1) {
  const std::vector<std::size_t> order = radices(size);
  std::size_t span = 1, table_size = 0;
  for (const std::size_t radix : order) {
    table_size += 2 * (span * (radix - 1) + radix);
    span *= radix;
  }
  tables_.resize(table_size);

  const UnitRoots root(size);
  Real* next = tables_.data();
  const auto append = [&](std::size_t k) { put_complex(std::exchange(next, next + 2), root(k)); };
  span = 1;
  for (const std::size_t radix : order) {
    passes_.push_back({radix, span, next, next + 2 * span * (radix - 1)});
    for (std::size_t k = 0; k < span; ++k) {
      for (std::size_t r = 1; r < radix; ++r) append(k * r * (size / (span * radix)));
    }
    for (std::size_t r = 0; r < radix; ++r) append(r * (size / radix));
    // Input j of the longer transform is input j / radix of its part j % radix.
    for (std::size_t j = span; j-- > 0;) {
      for (std::size_t r = radix; r-- > 0;)
        position_[j * radix + r] = std::uint32_t(position_[j] + r * span);
    }
    span *= radix;
  }
}

template class LaneFft<float>;
template class LaneFft<double>;

}  // namespace trigquad::detail
