#include "kernels/dct/sizes.hpp"

#include <algorithm>
#include <bit>

#include "base/checks.hpp"
#include "base/memory.hpp"
#include "trigquad/dct.hpp"

namespace trigquad {

bool detail::is_smooth(std::size_t n, std::size_t limit) {
  for (std::size_t factor = 2; factor <= limit && n > limit; ++factor) {
    while (n % factor == 0) n /= factor;
  }
  return n <= limit;
}

std::size_t detail::next_smooth(std::size_t n) {
  std::size_t best = std::bit_ceil(n);
  for (std::size_t fives = 1; fives < best; fives *= 5) {
    for (std::size_t odd = fives; odd < best; odd *= 3) {
      best = std::min(best, odd * std::bit_ceil(ceil_div(n, odd)));
    }
  }
  return best;
}

std::size_t next_fast_size(Parity parity, std::size_t size) {
  using namespace detail;
  if (size < 1 || size > std::size_t{1} << 60) reject("size must be from 1 to 2^60, not ", size);
  return transform_size(parity, next_smooth(half_period(parity, size)));
}

}  // namespace trigquad
