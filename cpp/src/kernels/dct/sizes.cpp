#include "kernels/dct/sizes.hpp"

#include <algorithm>
#include <bit>

#include "base/checks.hpp"
#include "base/memory.hpp"
#include "kernels/dct/form.hpp"

namespace trigquad {
namespace {

void check_type(DctKind kind) {
  if (kind.type < 1 || kind.type > 4) detail::reject("type must be 1, 2, 3 or 4, not ", kind.type);
}

}  // namespace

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

detail::Form detail::checked_form(DctKind kind, std::size_t size) {
  check_type(kind);
  const std::size_t min_size = kind.type == 1 && kind.parity == Parity::cosine ? 2 : 1;
  if (size < min_size || size > max_dct_size) {
    reject("size must be from ", min_size, " to ", max_dct_size, ", not ", size);
  }
  return Form::with_size(kind, size);
}

std::size_t next_fast_size(DctKind kind, std::size_t size) {
  using namespace detail;
  check_type(kind);
  if (size < 1 || size > std::size_t{1} << 60) reject("size must be from 1 to 2^60, not ", size);
  return Form::with_half_period(kind, next_smooth(Form::with_size(kind, size).N)).size;
}

}  // namespace trigquad
