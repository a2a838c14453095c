#include "transform/bands.hpp"

#include <numeric>
#include <vector>

namespace trigquad::detail {
namespace {

constexpr auto magnitude = [](double value) { return std::abs(value); };

}  // namespace

SortedFrequencies::SortedFrequencies(Frequencies given, int floor) : sorted_(given), floor_(floor) {
  if (!std::ranges::is_sorted(given.values, {}, magnitude)) {
    sort();
  }
}

// A counting sort, which keeps the order within an octave.
void SortedFrequencies::sort() {
  const auto given = sorted_.values;
  const auto key = [&](double value) { return std::size_t(octave_of_value(value) - floor_); };
  std::vector<std::uint32_t> ends(key(std::ranges::max(given, {}, magnitude)) + 1);
  for (const double value : given) ++ends[std::min(key(value), ends.size() - 1)];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  copy_ = Buffer<double>(given.size());
  sources_ = Buffer<std::uint32_t>(given.size());
  for (std::size_t j = given.size(); j-- > 0;) {
    const std::uint32_t place = --ends[std::min(key(given[j]), ends.size() - 1)];
    copy_[place] = given[j];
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
  const double* const frequencies = &sorted_.values[first];
  const auto store_all = [&](const auto& value_at) {
    if (sources_.size() > 0) {
      for (std::size_t j = 0; j < count; ++j) row[sources_[first + j] * target.inner] = value_at(j);
    } else {
      for (std::size_t j = 0; j < count; ++j) row[(first + j) * target.inner] = value_at(j);
    }
  };
  if (parity == Parity::cosine) return store_all([&](std::size_t j) { return values[j]; });
  store_all([&](std::size_t j) {
    const double odd = std::copysign(1.0, frequencies[j]) * values[j];
    return frequencies[j] == 0 ? 0.0 : odd;
  });
}

}  // namespace trigquad::detail
