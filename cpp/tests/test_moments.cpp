// The moments of Legendre polynomials, against composite Gauss rules.

#include "check.hpp"
#include "exact_integrals.hpp"
#include "transform/fourier/engine/moments.hpp"

using namespace trigquad;
using namespace trigquad::detail;

TEST(integrals, moments_are_right_at_every_angle) {
  std::vector<double> omega{0, 1e-200, -1e-9, 3.999, 4, 23.999, 24, -24.001};
  for (double w = 0.01; w < 1e7; w *= 1.17) omega.push_back(omega.size() % 3 ? w : -w);
  for (const std::size_t terms : {1, 2, 4, 11, 24}) {
    const Piecewise panels{terms == 4 ? 0.5 : 0, 1, terms, {-1, 1.25}, {1, 3.5}, {}};
    const Batch batch{panels.size() * terms, 1};
    std::vector<double> cosines(batch.count() * omega.size()), sines(cosines);
    panel_moments(panels, Frequencies::omega(omega),
                  View<double>::of(cosines.data(), omega.size(), batch),
                  View<double>::of(sines.data(), omega.size(), batch));
    for (std::size_t row = 0; row < batch.count(); ++row) {
      Piecewise unit = panels;
      unit.coefficients.assign(batch.count(), 0.0);
      unit.coefficients[row] = 1;
      for (std::size_t j = 0, at = row * omega.size(); j < omega.size(); ++j, ++at) {
        const Exact got{cosines[at], sines[at]};
        CHECK(std::abs(got - exact_integral(unit, 0, omega[j])) <
              2e-15 * std::min(1.0, 24 / std::abs(omega[j])));
      }
    }
  }
}
