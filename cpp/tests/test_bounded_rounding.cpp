// Certificates count on the planner to take no convolution where has_bounded_rounding() holds.

#include "check.hpp"
#include "kernels/dct/recipe.hpp"
#include "kernels/dct/sizes.hpp"

using namespace trigquad;
using namespace trigquad::detail;

TEST(dct, sizes_with_a_rounding_bound_take_no_convolution) {
  CHECK(has_bounded_rounding(2 * 3 * 5 * 7 * 11 * 13) && !has_bounded_rounding(17 * 64));
  std::vector<std::size_t> sizes{371293, 1771561, 3 << 24};  // 13⁵ and 11⁶ are the least efficient
  for (std::size_t N = 2; N < 3000; ++N) sizes.push_back(N);
  for (const std::size_t N : sizes) {
    if (!has_bounded_rounding(N)) continue;
    for (const Parity parity : {Parity::cosine, Parity::sine}) {
      const Form form = Form::with_half_period({parity, 1}, N);
      for (const Recipe& recipe : candidates<double>(form, DctMethod::automatic)) {
        CHECK(recipe.kind != Recipe::Kind::chirp);
      }
      // Nor may a wisdom file bring one in.
      CHECK(!is_valid<double>(candidates<double>(form, DctMethod::chirp).front(), form));
    }
  }
}
