#include "transform/fourier/table/natural_grid.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "base/checks.hpp"
#include "kernels/dct/algorithm.hpp"

namespace trigquad::detail::table {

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

}  // namespace trigquad::detail::table
