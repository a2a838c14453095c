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
  const SampleOptions plain{.method = SampleMethod::trapezoid};
  cosine_from_samples(y, x, plain).evaluate(Frequencies::v(v), cosines);
  sine_from_samples(y, x, plain).evaluate(Frequencies::v(v), sines);
  std::vector<std::complex<double>> both(v.size());
  fourier_from_samples(y, x, plain).evaluate(Frequencies::v(v), both);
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

// Both are exp(−x) times a factor, interleaved, on a grid that descends.
TEST(integrals, errors_and_deviations_of_samples_by_every_method) {
  const std::vector<double> omega{0, -0.3, 2, 40, 3000}, sigma{0.01};
  for (const bool is_even : {false, true}) {
    std::vector<double> x = uneven_grid(150, 6, 0.1), y;
    for (std::size_t j = 0; j < x.size() && is_even; ++j) x[j] = 5 - double(j) / 32;
    for (const double place : x) y.insert(y.end(), {std::exp(-place), 2 * std::exp(-place)});
    for (const auto method : {SampleMethod::automatic, SampleMethod::linear, SampleMethod::spline,
                              SampleMethod::loglog}) {
      const SampleEnd end{EndLaw::exponential};
      const auto F =
          fourier_from_samples(y, x, {.method = method, .batch = {1, 2}, .head = end, .tail = end});
      std::vector<std::complex<double>> values(2 * omega.size());
      std::vector<double> errors(values.size()), deviations(values.size());
      F.evaluate(Frequencies::omega(omega), values);
      F.error_at(Frequencies::omega(omega), errors, 2);
      for (std::size_t j = 0; j < values.size(); ++j) {
        const auto exact = double(1 + j % 2) / std::complex(1.0, omega[j / 2]);
        CHECK(std::abs(values[j] - exact) <= errors[j] && errors[j] <= F.error());
      }
      CHECK(F.error() < (method == SampleMethod::automatic ? 1 : 1e-3));
      CHECK(std::abs(F.tail(1)->parameters.amplitude - 2) < 1e-6);
      CHECK(std::abs(F.sine().head()->parameters.rate - 1) < 1e-6);

      // At the frequency 0, all methods have about the weights of the trapezoid rule.
      double variance = 0;
      for (std::size_t j = 1; j + 1 < x.size(); ++j)
        variance += std::pow((x[j + 1] - x[j - 1]) / 2, 2);
      const auto G = cosine_from_samples(y, x, {.method = method, .batch = {1, 2}, .sigma = sigma});
      G.standard_deviation(Frequencies::omega(omega), deviations);
      CHECK(std::abs(deviations[1] / (sigma[0] * std::sqrt(variance)) - 1) < 0.05);
      CHECK(!G.tail());
    }
  }
}

TEST(integrals, windows_and_intervals_of_samples) {
  const std::vector<double> x = uneven_grid(400, 0.001, 2), ones(400, 1.0), zero{0};
  const auto integral = [&](SampleOptions options) {
    double value = 0;
    options.method = SampleMethod::spline;
    cosine_from_samples(ones, x, options).evaluate(Frequencies::v(zero), {&value, 1});
    return value;
  };
  const Range part{0.5, 1.5};
  CHECK(std::abs(integral({.interval = part}) - 1) < 1e-13);
  CHECK(std::abs(integral({.interval = part, .window_factors = x}) - 1) < 1e-13);
  CHECK(std::abs(integral({.window = SampleWindow::hann, .window_range = part}) - 0.5) < 1e-6);
  // Si(π)/π
  const double lorch = integral({.window = SampleWindow::lorch, .head = {EndLaw::exponential}});
  CHECK(std::abs(lorch / x.back() - 0.5894898722360836) < 1e-6);
}

TEST(integrals, bad_options_of_samples_are_refused) {
  using List = std::vector<double>;
  const List x{1, 2, 3, 4, 5, 6}, y(6, 1.0), two{1, 1}, negative{-1}, zero{0}, huge(6, 1e308);
  const auto refuses = [&](const SampleOptions& options) {
    return throws<std::invalid_argument>([&] { cosine_from_samples(y, x, options); });
  };
  CHECK(!refuses({.sigma = y, .interval = Range{0.5, 6.5}}));
  CHECK(refuses({.sigma = two}));
  CHECK(refuses({.sigma = negative}));
  CHECK(refuses({.sigma = huge, .window_factors = x}));
  CHECK(refuses({.interval = Range{-1, 6}}));
  CHECK(refuses({.interval = Range{3, 2}}));
  CHECK(refuses({.interval = Range{NAN, 2}}));
  CHECK(refuses({.window_range = Range{2, 3}}));
  CHECK(refuses({.window = SampleWindow::hann, .window_range = Range{7, 8}}));
  CHECK(refuses({.window = SampleWindow::hann, .tail = {EndLaw::constant}}));
  CHECK(refuses({.window_factors = two}));
  CHECK(refuses({.tail = {EndLaw::constant, 2.0}}));
  CHECK(refuses({.tail = {EndLaw::exponential}}));
  CHECK(refuses({.interval = Range{-0.005, 6}, .head = {EndLaw::constant}}));
  const auto F = cosine_from_samples(y, x, {.tail = {EndLaw::constant}});
  List result(1);
  CHECK(throws<std::invalid_argument>([&] { F.evaluate(Frequencies::v(zero), result); }));
  CHECK(throws<std::invalid_argument>(
      [&] { F.standard_deviation(Frequencies::v(negative), result); }));
  CHECK(throws<std::invalid_argument>([&] { F.tail(1); }));
}
