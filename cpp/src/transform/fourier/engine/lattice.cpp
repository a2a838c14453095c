#include "transform/fourier/engine/lattice.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "base/checks.hpp"
#include "kernels/dct/algorithm.hpp"

namespace trigquad::detail {

double lattice_residuals(std::span<const double> x, double start, double step, double limit,
                         std::span<double> residuals) {
  // An index has at most 29 bits, so its product with the first 24 of the step is exact. Without a
  // fused multiply-add, that is several times as quick as std::fma, and the loop is vectorised.
  const double head = std::bit_cast<double>(std::bit_cast<std::uint64_t>(step) >> 29 << 29);
  const double tail = step - head;
  constexpr std::size_t run = 256;  // between checks
  double largest[4] = {};
  for (std::size_t first = 0; first < x.size(); first += run) {
    const int end = int(std::min(x.size(), first + run));
    for (int j = int(first); j < end; ++j) {
      // Knuth's exact sum: x − start = distance + lost.
      const double distance = x[j] - start, part = distance - x[j];
      const double lost = (x[j] - (distance - part)) - (start + part);
      residuals[j] = ((distance - j * head) - j * tail) + lost;
    }
    int j = int(first);
    for (; j + 4 <= end; j += 4) {
      for (int k = 0; k < 4; ++k) largest[k] = std::max(largest[k], std::abs(residuals[j + k]));
    }
    for (; j < end; ++j) largest[0] = std::max(largest[0], std::abs(residuals[j]));
    if (!(std::ranges::max(largest) <= limit)) return INFINITY;
  }
  return std::ranges::max(largest);
}

bool is_multiples_of(double step, std::span<const double> x, double limit) {
  // The sign bit of any negative margin stays. In this form the loop is vectorised.
  std::uint64_t signs = 0;
  for (int j = 0; j < int(x.size()); ++j) {
    signs |= std::bit_cast<std::uint64_t>(limit - std::abs(x[j] - j * step));
  }
  return signs >> 63 == 0;
}

bool natural_grid(std::span<const double> y, double step, std::span<double> v,
                  std::span<double> cosines, std::span<double> sines, int workers) {
  const std::size_t cells = v.size() - 1;
  const double period = 2 * double(cells) * step;
  for (int k = 0; k < int(v.size()); ++k) v[k] = k / period;
  // The transforms halve their own last term, but not that of a signal which they pad with zeros.
  const bool is_padded = y.size() < v.size();
  const double last = is_padded ? 0.5 : 1;
  if (!cosines.empty()) {
    find_algorithm<double>(Parity::cosine, cells)
        ->run({y.data(), y.size(), 1, last}, cosines.data(), step / 2, workers);
  }
  if (!sines.empty()) {
    sines.front() = sines.back() = 0;
    if (cells > 1) {
      find_algorithm<double>(Parity::sine, cells)
          ->run({&y[1], y.size() - (is_padded ? 1 : 2), 1, last}, &sines[1], step / 2, workers);
    }
  }
  return first_non_finite(cosines) == cosines.size() && first_non_finite(sines) == sines.size();
}

}  // namespace trigquad::detail
