#include <string>

#include "check.hpp"
#include "trigquad/kernel_samples.hpp"
#include "trigquad/laplace.hpp"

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

TEST(adaptive, bessel_plans) {
  const std::vector<double> k{0, 1, 50};
  const auto slower = [](double x) { return decay(x / 9); };
  const Plan plan = hankel_transform(decay, {0, 1}, {.tol = 1e-10}).plan(k).refined(slower);
  const auto [values, errors] = plan.apply(slower);
  const std::vector<double> matrix = plan.matrix();
  for (std::size_t j = 0; j < 6; ++j) {
    const double own = k[j % 3],
                 exact = (j < 3 ? 1.0 / 9 : own) / std::pow(1.0 / 81 + own * own, 1.5);
    double sum = 0;
    for (std::size_t n = 0; const double x : plan.x())
      sum += matrix[j * plan.x().size() + n++] * slower(x);
    CHECK(std::abs(values[j] - exact) <= errors[j] && errors[j] < 1e-9);
    CHECK(std::abs(sum - exact) < 1e-9);
  }
  CHECK(says<std::invalid_argument>("only a Bessel",
                                    [&] { hilbert_transform(decay, {}, Symmetry::even).plan(k); }));
  CHECK(says<std::domain_error>("k = 0", [&] { hankel_transform(decay, {-0.5}).plan(k); }));
}

TEST(adaptive, tables_under_other_kernels) {
  std::vector<double> x, y, line;
  for (int j = 0; j <= 400; ++j) {
    x.push_back(std::pow(10, j / 50.0 - 4));
    y.push_back(decay(x.back())), line.push_back(x.back() / (1 + x.back() * x.back()));
  }
  const std::vector<double> at{0, 0.5, 3}, sigma{1e-9};
  const auto check = [&](const SampledKernelTransform& transform, const auto& exact) {
    const std::vector<double> values = transform(at), errors = transform.error_at(at);
    for (std::size_t j = 0; j < at.size(); ++j)
      CHECK(std::abs(values[j] - exact(1 + at[j] * at[j])) <= errors[j] && errors[j] < 1e-4);
  };
  const SampleOptions options{.sigma = sigma, .head = {EndLaw::exponential}};
  check(hankel_from_samples(y, x, {0}, options), [](double s) { return std::pow(s, -1.5); });
  check(spherical_bessel_from_samples(y, x), [](double s) { return 2 / s / s; });
  const auto G = hilbert_from_samples(line, x, {.head = {EndLaw::power}, .tail = {EndLaw::power}},
                                      Symmetry::odd);
  check(G, [](double s) { return -1 / s; });
  CHECK(std::abs(G.tail()->parameters.exponent + 1) < 1e-4 && G.head());
  CHECK(hankel_from_samples(y, x, {0, 1}, options).standard_deviation(at)[3] == 0);
  CHECK(says<std::invalid_argument>("no uncertainties", [&] { G.standard_deviation(at); }));
  CHECK(says<std::domain_error>("k = 0", [&] { hankel_from_samples(y, x, {-0.5})(at); }));
}

TEST(adaptive, inverse_laplace) {
  using Complex = std::complex<double>;
  const std::vector<double> t = random_vector(100, 0.1, 50), late{1.5, 2.5};
  check_within(inverse_laplace([](Complex s) { return 1.0 / (s * s + 1.0); }, t, {.tol = 1e-10}), t,
               1e-10, [](std::size_t, double own) { return std::sin(own); });
  check_within(inverse_laplace([](Complex s) { return 1.0 / (s * (1.0 + std::exp(-s))); }, late,
                               {.tol = 1e-9}),
               late, 1e-9, [](std::size_t, double own) { return own < 2 ? 0 : 1; });
  const auto growing = [](Complex s) { return 1.0 / (s - Complex(1, 2)); };
  const Complex value = inverse_laplace(growing, late, {.abscissa = 1}).values<Complex>(late)[1];
  CHECK(std::abs(value / std::exp(Complex(2.5, 5)) - 1.0) < 1e-10);
  CHECK(says<MissedBy<KernelTransform>>("abscissa", [&] { inverse_laplace(growing, t); }));
  CHECK(says<std::invalid_argument>(
      "only a Bessel", [&] { inverse_laplace(growing, late, {.abscissa = 1}).plan(t); }));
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
