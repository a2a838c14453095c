#include <string>

#include "check.hpp"
#include "trigquad/kernel_transform.hpp"

using namespace trigquad;

namespace {

template <class Exact>
void check_within(const KernelTransform& transform, const std::vector<double>& points, double tol,
                  const Exact& exact) {
  const std::vector<double> values = transform(points), errors = transform.error_at(points);
  for (std::size_t j = 0; j < values.size(); ++j) {
    CHECK(std::abs(values[j] - exact(j / points.size(), points[j % points.size()])) <= errors[j]);
    CHECK(errors[j] <= tol);
  }
  CHECK(!transform.first_miss(points));
}

double decay(double x) { return std::exp(-x); }

}  // namespace

TEST(adaptive, bessel_kernels) {
  const std::vector<double> k = random_vector(300, 0.01, 500);
  check_within(hankel_transform(decay, {0, 9}, {.tol = 1e-11}), k, 1e-11,
               [](std::size_t j, double own) {
                 const double order = 9 * double(j), s = std::hypot(1, own);
                 return std::pow(own / (1 + s), order) * (1 + order * s) / (s * s * s);
               });
  check_within(spherical_bessel_transform([](double x) { return x < 1 ? 1 / x : 0; }), k, 1e-10,
               [](std::size_t, double own) { return 2 * std::pow(std::sin(own / 2) / own, 2); });
  check_within(hankel_transform([](double x) { return std::sin(x) / x; }, {0}, {.tol = 1e-9}),
               {0.6, 2}, 1e-9, [](std::size_t, double own) { return own < 1 ? 1.25 : 0; });
}

TEST(adaptive, hilbert_kernel) {
  const std::vector<double> y = random_vector(300, -40, 40);
  const auto sinc = [](double x) { return std::sin(x) / x; };
  for (const Symmetry symmetry : {Symmetry::none, Symmetry::even}) {
    check_within(hilbert_transform(sinc, {.tol = 1e-9}, symmetry), y, 1e-9,
                 [](std::size_t, double own) { return 2 * std::pow(std::sin(own / 2), 2) / own; });
  }
}

TEST(adaptive, refusals_of_other_kernels) {
  using Bad = std::invalid_argument;
  const std::vector<double> zero{0};
  CHECK(says<Bad>("needs the k", [] { hankel_transform(decay, {0}, {.pointwise = true}); }));
  CHECK(says<Bad>("no factor",
                  [&] { hankel_transform(decay, {0}, {.frequencies = Frequencies::v(zero)}); }));
  CHECK(says<Bad>("no frequencies", [] { hilbert_transform(decay, {.pointwise = true}); }));
  CHECK(says<std::domain_error>("k = 0", [&] { hankel_transform(decay, {-0.5})(zero); }));
  CHECK(says<MissedBy<KernelTransform>>("rounding",
                                        [] { hankel_transform(decay, {0}, {.tol = 1e-17}); }));
}
