#include "base/double_double.hpp"
#include "check.hpp"

using namespace trigquad::detail;

namespace {

bool close(DoubleDouble a, DoubleDouble b) { return std::abs((a - b).high) < 2e-31; }

static_assert(two_sum(0x1p-60, 1) == DoubleDouble{1, 0x1p-60});
static_assert(two_product(1 + 0x1p-30, 1 + 0x1p-30) == DoubleDouble{1 + 0x1p-29, 0x1p-60});
static_assert(phase_of_turns(-0.25).sine == -1 && phase_of_turns(-0.25).cosine == 0);

}  // namespace

TEST(base, double_doubles_keep_31_digits) {
  CHECK(close(square_root(2), {0x1.6a09e667f3bcdp+0, -0x1.bdd3413b26456p-54}));
  CHECK(close(1 / (2 * precise_pi), {0x1.45f306dc9c883p-3, -0x1.6b01ec5417056p-57}));
  for (const int twelfths : {-11, 1, 5, 13}) {
    CHECK(close(phase_of_turns(DoubleDouble(twelfths) / 12).sine, 0.5));
  }
  CHECK(close(phase_of_turns(DoubleDouble(1) / 5).cosine, (square_root(5) - 1) / 4));
  CHECK(close((phase_of_turns(0.125) * phase_of_turns(DoubleDouble(1) / 24)).cosine, 0.5));
}
