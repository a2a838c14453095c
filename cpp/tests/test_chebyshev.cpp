#include "check.hpp"
#include "trigquad/chebyshev.hpp"

using namespace trigquad;

namespace {

constexpr chebyshev::Interval interval{1, 4};

std::vector<double> series_of_sine(double frequency, std::size_t P) {
  std::vector<double> values(P + 1), coefficients(P + 1);
  chebyshev::points(values, interval);
  for (double& x : values) x = std::sin(frequency * x);
  chebyshev::interpolate(values, coefficients);
  return coefficients;
}

}  // namespace

TEST(chebyshev, an_interpolant_matches_its_function) {
  using enum chebyshev::Method;
  for (const std::size_t P : {40, 131, 1024}) {
    const auto coefficients = series_of_sine(3, P);
    for (const std::size_t count : {1, 7, 3001}) {
      auto x = random_vector(count, interval.lower, interval.upper);
      x.back() = interval.upper;
      std::vector<double> values(count);
      for (const chebyshev::Method method : {automatic, clenshaw, ndct}) {
        chebyshev::evaluate(coefficients, x, values,
                            {.interval = interval, .method = method, .workers = 2});
        for (std::size_t j = 0; j < count; ++j)
          CHECK(std::abs(values[j] - std::sin(3.0L * x[j])) < 1e-14);
      }
    }
  }
}

TEST(chebyshev, a_coarser_or_finer_grid) {
  const auto coefficients = series_of_sine(3, 64);
  for (const std::size_t P : {1, 9, 64, 200}) {
    std::vector<double> x(P + 1), values(P + 1);
    chebyshev::points(x, interval);
    chebyshev::evaluate_on_grid(coefficients, values);
    for (std::size_t j = 0; j <= P; ++j) CHECK(std::abs(values[j] - std::sin(3.0L * x[j])) < 1e-14);
  }
}

TEST(chebyshev, roots_at_high_degree) {
  const auto roots = chebyshev::roots(series_of_sine(200, 512), interval);
  CHECK(roots.size() == 191);  // kπ/200 for k = 64..254
  for (std::size_t i = 0; i < roots.size(); ++i)
    CHECK(std::abs(roots[i] - (64 + i) * pi / 200) < 1e-13);
}

TEST(chebyshev, a_point_outside_is_an_error) {
  const std::vector<double> coefficients{1, 2}, x{1.5};
  std::vector<double> values(1);
  CHECK(throws<std::invalid_argument>([&] { chebyshev::evaluate(coefficients, x, values); }));
  chebyshev::evaluate(coefficients, x, values, {.extrapolate = true});
  CHECK(values[0] == 4);
}
