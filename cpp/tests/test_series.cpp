#include <cmath>
#include <numbers>

#include "approx/refine/breaks.hpp"
#include "check.hpp"
#include "trigquad/approximate.hpp"

using namespace trigquad;

TEST(series, a_lambda_becomes_a_series_with_its_calculus) {
  const auto s = chebyshev::approximate([](double x) { return std::sin(x) / x; }, {-4, 4});
  CHECK(std::abs(s(0) - 1) <= s.error() && s.error() < 1e-13);
  CHECK(std::abs(s.roots().at(1) - std::numbers::pi) < 1e-13);
  CHECK(std::abs(s.extremes().greatest.x) < 1e-13);
  CHECK(std::abs(s.derivative()(1) - (std::cos(1) - std::sin(1))) < 1e-12);
  CHECK(std::abs(s.integral(1, 0) + 0.946083070367183) < 1e-14);
}

TEST(series, pieces_cover_a_kink_a_singularity_and_a_tail) {
  const auto kink = chebyshev::piecewise([](double x) { return std::abs(x - 0.3); });
  CHECK(kink.pieces().size() == 2 && kink.pieces()[0].upper == 0.3);
  const auto p =
      chebyshev::piecewise([](double x) { return std::sqrt(x) / (1 + x * x); }, {0, infinity});
  CHECK(std::abs(p.integral() - std::numbers::pi / std::sqrt(2)) < 1e-13);
  CHECK(std::abs(p.antiderivative()(infinity) - p.integral()) < 1e-13);
  const double x[] = {4, 1e-9, 1e9, 0.25};
  double values[4];
  p.evaluate(x, values);
  for (int j = 0; j < 4; ++j)
    CHECK(std::abs(values[j] - std::sqrt(x[j]) / (1 + x[j] * x[j])) <= p.error());
}

TEST(series, a_piece_may_have_a_power) {
  const auto p =
      chebyshev::piecewise([](double x) { return 1 / (std::sqrt(x) * (1 + x)); }, {0, infinity});
  CHECK(std::abs(p.integral() - std::numbers::pi) < 1e-13 && p.error() == infinity);
  CHECK(std::abs(p(1e-40) - 1e20) <= p.error_at(1e-40) && p.error_at(1e-40) < 1e10);
}

TEST(series, an_end_without_a_power_or_an_integral_is_refused) {
  CHECK(says("no integrable power",
             [] { chebyshev::piecewise([](double x) { return 1 / x; }, {0, 1}); }));
  CHECK(says("follows no power",
             [] { chebyshev::piecewise([](double x) { return std::sin(x); }, {0, infinity}); }));
  CHECK(says("the power -1", [] {
    chebyshev::piecewise([](double x) { return 1 / x; }, {1, infinity}).integral();
  }));
  CHECK(says("must be logarithmic", [] { chebyshev::Series({{0, 1, 0, 0, {1}, 0, 0.5}}); }));
  CHECK(says("if it is terminal", [] { chebyshev::Series({{0, 1, 0, 1, {1, 2}}}); }));
}

TEST(series, a_missed_tolerance_holds_the_best_series) {
  double error = 0;
  try {
    chebyshev::approximate([](double x) { return std::abs(x); }, {}, {.max_samples = 257});
  } catch (const chebyshev::ConvergenceError& failure) {
    CHECK(std::abs(failure.result()(0)) <= failure.result().error());
    error = failure.result().error();
  }
  CHECK(error > 1e-4 && error < 0.1);
}

TEST(series, the_break_finder_places_a_jump_in_any_low_derivative) {
  using namespace detail::approx;
  const double place = 1 / std::numbers::e;
  for (int order = 0; order <= 3; ++order) {
    std::vector<double> y;
    Store store(
        [&](std::span<const double> x) {
          y.clear();
          for (const double t : x)
            y.push_back(t < place ? 0 : std::pow(t - place, order) * std::exp(t));
          return Values{detail::View<const double>::of(y.data(), y.size())};
        },
        10'000);
    const Site site{{0, 1}, false, false, 0};
    const Break found = find_breaks(store, {&site, 1}, {1}).front();
    CHECK(found.type == Break::Type::inside && std::abs(found.x - place) < 1e-14);
  }
}
