#include "transform/fourier/engine/bands.hpp"

#include <numeric>
#include <vector>

#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/loops.hpp"

namespace trigquad::detail {

SortedFrequencies::SortedFrequencies(Frequencies given, int floor)
    : given_(given.values), sorted_(given), floor_(floor) {
  if (given.size() == 1) {
    only_ = std::abs(given_[0]);
    sorted_.values = {&only_, 1};
    return;
  }
  if (!simd::loops<EngineLoops>().ascend(given_.data(), given_.size())) sort();
}

// A counting sort, which keeps the order within an octave.
void SortedFrequencies::sort() {
  const std::size_t count = given_.size();
  Buffer<std::uint16_t> keys(count);
  std::uint16_t highest = 0;
  for (std::size_t j = 0; j < count; ++j) {
    keys[j] = std::uint16_t(octave_of_value(given_[j]) - floor_);
    highest = std::max(highest, keys[j]);
  }
  std::vector<std::uint32_t> ends(highest + 1u);
  for (const std::uint16_t key : keys.span()) ++ends[key];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  copy_ = Buffer<double>(count);
  sources_ = Buffer<std::uint32_t>(count);
  for (std::size_t j = count; j-- > 0;) {
    const std::uint32_t place = --ends[keys[j]];
    copy_[place] = std::abs(given_[j]);
    sources_[place] = std::uint32_t(j);
  }
  sorted_.values = copy_.span();
}

std::size_t SortedFrequencies::start_of(int octave) const {
  const auto is_below = [&](double value) { return octave_of_value(value) < octave; };
  return std::size_t(std::ranges::partition_point(sorted_.values, is_below) -
                     sorted_.values.begin());
}

void SortedFrequencies::store(Parity parity, const double* values, std::size_t first,
                              std::size_t count, View<double> target, std::size_t signal) const {
  if (target.empty()) return;
  double* const row = target[signal];
  const auto store_at = [&](const auto& place_of) {
    if (parity == Parity::cosine) {
      for (std::size_t j = 0; j < count; ++j) row[place_of(first + j) * target.inner] = values[j];
      return;
    }
    for (std::size_t j = 0; j < count; ++j) {
      const std::size_t place = place_of(first + j);
      const double odd = std::copysign(1.0, given_[place]) * values[j];
      row[place * target.inner] = given_[place] == 0 ? 0.0 : odd;
    }
  };
  if (sources_.size() > 0) return store_at([&](std::size_t j) { return sources_[j]; });
  store_at([](std::size_t j) { return j; });
}

}  // namespace trigquad::detail
