// The public transforms of tables, against closed forms and plain sums.

#include <array>
#include <complex>

#include "check.hpp"
#include "trigquad/samples.hpp"

using namespace trigquad;

namespace {

using Complex = std::complex<long double>;

std::vector<double> uneven_grid(std::size_t count, double first, double last) {
  std::vector<double> x = random_vector(count, 0, 1);
  for (std::size_t j = 0; j < count; ++j) {
    x[j] = first + (last - first) * (double(j) + x[j] / 2) / double(count);
  }
  return x;
}

// ∫(x − shift)^degree·exp(−iωx) dx between the least and the greatest x.
Complex power_integral(const std::vector<double>& x, double shift, int degree, long double omega) {
  const auto primitive = [&](long double end) {
    Complex sum = 0, factor(0, 1 / omega);
    for (int d = degree; d >= 0; --d) {
      sum += factor * std::pow(end - shift, d);
      factor *= Complex(0, -d / omega);
    }
    return sum * std::polar(1.0L, -omega * end);
  };
  return primitive(std::ranges::max(x)) - primitive(std::ranges::min(x));
}

}  // namespace

TEST(integrals, interpolants_of_samples_are_exact_for_their_degree) {
  std::vector<double> omega{-0.5, 1, 4096};
  for (int k = 1; k < 900; ++k) omega.push_back(k * 0.75);
  for (const std::size_t count : {2, 3, 4, 5, 1000}) {
    for (const auto& [first, last] : {std::pair{-1.0, 2.0}, {1003.0, 1000.0}}) {
      for (const SampleMethod method : {SampleMethod::linear, SampleMethod::spline}) {
        const int degree = method == SampleMethod::linear ? 1 : std::min(int(count) - 1, 3);
        const std::vector<double> x = uneven_grid(count, first, last);
        std::vector<double> y;
        for (const double place : x) y.insert(y.end(), {1, std::pow(place - first, degree)});
        std::vector<std::complex<double>> values(2 * omega.size());
        fourier_from_samples(y, x, {method, {1, 2}}).evaluate(Frequencies::omega(omega), values, 2);
        for (std::size_t j = 0; j < values.size(); ++j) {
          const Complex exact = power_integral(x, first, j % 2 ? degree : 0, omega[j / 2]);
          CHECK(std::abs(Complex(values[j]) - exact) < 2e-12);
        }
      }
    }
  }
}

TEST(integrals, the_trapezoid_rule_is_the_plain_sum) {
  const auto x = uneven_grid(3000, 5, 9), y = random_vector(3000),
             v = random_vector(2000, -90, 200);
  std::vector<double> cosines(v.size()), sines(v.size());
  cosine_from_samples(y, x).evaluate(Frequencies::v(v), cosines);
  sine_from_samples(y, x).evaluate(Frequencies::v(v), sines);
  std::vector<std::complex<double>> both(v.size());
  fourier_from_samples(y, x).evaluate(Frequencies::v(v), both);
  for (std::size_t k = 0; k < v.size(); k += 97) {
    const auto term = [&](std::size_t j) {
      return std::polar(1.0L, -2 * pi * v[k] * x[j]) * Complex(y[j]);
    };
    Complex sum = 0;
    for (std::size_t j = 1; j < x.size(); ++j)
      sum += (term(j - 1) + term(j)) * Complex((x[j] - x[j - 1]) / 2);
    CHECK(std::abs(Complex(cosines[k], -sines[k]) - sum) < 2e-13);
    CHECK(std::abs(Complex(both[k]) - sum) < 2e-13);
  }
}

TEST(integrals, bad_tables_are_refused) {
  using List = std::vector<double>;
  const auto refuses = [](const List& y, const List& x, const List& omega, std::size_t results = 1,
                          int workers = 1) {
    return std::ranges::all_of(std::array{SampleMethod::trapezoid, SampleMethod::spline},
                               [&](SampleMethod method) {
                                 return throws<std::invalid_argument>([&] {
                                   List values(results);
                                   cosine_from_samples(y, x, {method})
                                       .evaluate(Frequencies::omega(omega), values, workers);
                                 });
                               });
  };
  CHECK(!refuses({1, 2}, {0, 1}, {1}));
  CHECK(!refuses({1, 2}, {0, 1}, {}, 0));
  CHECK(refuses({1}, {0}, {1}));
  CHECK(refuses({1, 2, 3}, {0, 1}, {1}));
  CHECK(refuses({1, 2, 3}, {0, 1, 1}, {1}));
  CHECK(refuses({1, 2, 3}, {0, 2, 1}, {1}));
  CHECK(refuses({1, NAN}, {0, 1}, {1}));
  CHECK(refuses({1, 2}, {0, INFINITY}, {1}));
  CHECK(refuses({1, 2}, {0, 1e290}, {0}));
  CHECK(refuses({1, 2}, {0, 1}, {NAN}));
  CHECK(refuses({1, 2}, {0, 1e200}, {1e100}));
  CHECK(refuses({1e300, 1e300}, {0, 1e100}, {0}));
  CHECK(refuses({1, 2}, {0, 1}, {1}, 2));
  CHECK(refuses({1, 2}, {0, 1}, {1}, 1, 0));
}
