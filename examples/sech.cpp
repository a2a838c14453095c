// The cosine transform of sech x at a few frequencies, from C++. The exact answer is ½π sech ½πω.

#include <cmath>
#include <cstdio>
#include <numbers>
#include <vector>

#include <trigquad/trigquad.hpp>

int main() {
  const auto sech = [](double x) { return 1 / std::cosh(x); };
  const auto F = trigquad::cosine_transform(sech, {.tol = 1e-12});
  const std::vector<double> omega{0, 0.3, 2.5, 11};
  const std::vector<double> values = F(trigquad::Frequencies::omega(omega));
  for (const double value : values) std::printf("%.15f ± %.1e\n", value, F.error());

  constexpr double half_pi = std::numbers::pi / 2;
  for (std::size_t j = 0; j < omega.size(); ++j) {
    if (!(std::abs(values[j] - half_pi * sech(half_pi * omega[j])) <= F.error())) return 1;
  }
}
