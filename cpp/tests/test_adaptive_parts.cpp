// Some of the detectors and numerical parts of the adaptive driver, each alone.

#include <numeric>

#include "approx/audit/audit.hpp"
#include "approx/error_curve.hpp"
#include "approx/features.hpp"
#include "approx/integrand.hpp"
#include "approx/law_fit.hpp"
#include "approx/lines.hpp"
#include "approx/waves.hpp"
#include "check.hpp"
#include "transform/function/tail_integral.hpp"

namespace {

using namespace trigquad;
using namespace trigquad::detail::approx;

// A function with its store, which has seen one value and so knows its shape.
struct Sampled {
  Integrand f;
  Store store{function_of(f), 1'000'000};

  explicit Sampled(Integrand function) : f(std::move(function)) { store.add(std::array{1.0}); }
  Ray ray(bool heed_noise = true) {
    return cast_rays(store, make_problem(Kind::cosine, {}), heed_noise).at(0);
  }
};

bool near(Complex a, Complex b, double tolerance) { return std::abs(a - b) <= tolerance; }

}  // namespace

TEST(adaptive, the_store_computes_no_value_twice) {
  std::size_t count = 0;
  const Integrand f([&](double x) { return ++count, 1 / x; });
  Store store(function_of(f), 5);
  store.add(std::array{4.0, 1.0, 4.0});
  CHECK(store.at(std::array{4.0, 2.0, 1.0}) == std::vector<std::size_t>{2, 1, 0});
  CHECK(count == 3 && store.remaining() == 2 && store.known().value(0, 1) == 0.5);
  CHECK(store.known().between(4, 1).size() == 1);
  CHECK(throws<Fault>([&] { store.add_finite(std::array{0.0}); }) && !store.all_finite());
  CHECK(throws<Hopeless>([&] { store.add(std::array{5.0, 6.0}); }) && count == 4);
  CHECK(throws<std::logic_error>([&] { store.add(std::array{double(NAN)}); }));
}

TEST(adaptive, a_jump_is_found_to_the_double) {
  Sampled step([](double x) { return std::sin(x) + (x > 0.3 ? 1 : 0); });
  std::vector<double> nodes;
  append_nodes(0.1, 1, nodes);
  append_nodes(1, 2, nodes);
  step.store.add(nodes);
  const auto jumps = find_jumps(step.store, std::array{Range{0.1, 1}, Range{1, 2}}, {1});
  CHECK(jumps[0] == std::nextafter(0.3, 1) && std::isnan(jumps[1]));
}

TEST(adaptive, a_peak_is_found_to_the_double) {
  Sampled peak([](double x) { return 1 / std::sqrt(std::abs(x - 0.3)); });
  const std::array panels{Range{0.3 - 1e-13, 0.3 + 2e-13}, Range{0.5, 0.5 + 3e-13}};
  const auto peaks = find_peaks(peak.store, panels, {1});
  CHECK(peaks[0] == 0.3 && std::isnan(peaks[1]));
}

TEST(adaptive, the_top_of_a_jump_is_no_peak) {
  Sampled step([](double x) { return x > 0.3 ? 1 / x : 0; });
  CHECK(std::isnan(find_peaks(step.store, std::array{Range{0.3 - 1e-9, 0.3 + 2e-9}}, {1})[0]));
}

// What the audit adds if f is said to be 0 from x = 100 on.
static double audit_of_cut(Integrand f) {
  Sampled sampled(std::move(f));
  std::vector<double> probes;
  for (double x = 1; x < 1e12; x *= 1.01) probes.push_back(x);
  sampled.store.add(probes);
  const End cut{.outward = true,
                .knot = 0,
                .sign = 1,
                .closure = End::Closure::cut,
                .edge = 100,
                .rest = {0}};
  return audit(sampled.store, make_problem(Kind::cosine, {}), {}, {&cut, 1}, 1, {1e-12})[0].error;
}

TEST(adaptive, the_audit_excuses_round_off_and_nothing_else) {
  const auto zero = [](double x) { return std::log(1 + 1 / (x * x)) - std::log1p(1 / (x * x)); };
  CHECK(audit_of_cut(zero) < 1e-12);
  // The bump, the wave and the box each have an L1 norm of 1e-3 or more.
  CHECK(audit_of_cut([=](double x) {
          return zero(x) + 1e-11 * std::exp(-std::pow(x / 1e8 - 10, 2));
        }) > 1e-3);
  CHECK(audit_of_cut([](double x) { return 1e-8 * std::cos(x) * std::exp(-x / 2e5); }) > 1e-3);
  CHECK(audit_of_cut([](double x) { return 1e6 < x && x < 2e6 ? 1e-9 : 0; }) > 1e-3);
}

TEST(adaptive, noise_is_told_from_an_unresolved_wave) {
  const auto is_noisy = [](Integrand f) -> bool {
    Sampled sampled(std::move(f));
    const Panel panel = fit_alone(function_of(sampled.f), 1, 2);
    return find_noise(sampled.store, std::array{&panel})[0];
  };
  std::mt19937 generator;
  CHECK(is_noisy([&](double x) { return x + 1e-16 * double(generator()); }));
  CHECK(!is_noisy([](double x) { return x + 1e-7 * std::sin(300 * x); }));
}

TEST(adaptive, a_grazed_line_is_followed_to_its_top) {
  for (const double height : {0.0, 1.0}) {
    Sampled line([=](double x) { return x + height / (1 + std::pow((x - 1.503) / 1e-5, 2)); });
    std::vector<double> x;
    for (int j = 0; j < 100; ++j) x.push_back(1 + j / 100.0);
    const std::vector<std::size_t> probes = line.store.at(x);
    const std::vector<Line> lines = find_lines(line.store.known(), probes);
    CHECK(lines.size() == std::size_t(height));
    follow_lines(line.store, lines);
    const Known known = line.store.known();
    CHECK((*std::max_element(known.values, known.values + known.x.size()) > 2.4) == (height > 0));
  }
}

TEST(adaptive, a_ray_ends_where_cancellation_begins) {
  const auto typed = [](double x) { return std::log(1 + 1 / (x * x)); };
  const Limit far = Sampled(typed).ray().far;
  CHECK(far.reason == Limit::Reason::noise && 1e3 < far.distance && far.distance < 1e8);
  CHECK(std::abs(far.ramp.power - 2) < 0.5);
  CHECK(Sampled(typed).ray(false).far.reason != Limit::Reason::noise);
  const auto sound = [](double x) { return std::log1p(1 / (x * x)); };
  CHECK(Sampled(sound).ray().far.reason == Limit::Reason::none);
}

TEST(adaptive, a_ray_ends_where_exponentials_cancel) {
  const Limit far = Sampled([](double x) { return std::exp(x * x) * (1 - std::erf(x)); }).ray().far;
  CHECK(far.reason == Limit::Reason::noise && far.ramp.bend == 2);
  // There erfc x is 1e-11, which the rounding of erf x spoils to 1e-5.
  CHECK(std::abs(far.distance - 4.8) < 0.3 && near(far.ramp.at(far.distance), 1e-5, 1e-12));
  CHECK(!Sampled([](double x) { return 1 - std::tanh(x); }).ray().far.ramp.explodes());
}

TEST(adaptive, endless_waves_are_told_from_the_steps_of_rounding) {
  const auto swing = Sampled([](double x) { return std::sin(2 / (x * x)) / x; }).ray().swing;
  CHECK(swing && std::abs(swing->waves.chirp + 3) < 0.05 && std::abs(swing->exponent + 1) < 0.1);
  CHECK(std::abs(swing->waves.phase(0.02) / 5000 - 1) < 0.1);
  CHECK(!Sampled([](double x) { return x * std::log(1 + 1 / x) - 1; }).ray().swing);
  CHECK(!Sampled([](double x) { return (1 - std::cos(x)) / (x * x); }).ray().swing);
}

TEST(adaptive, a_racing_wave_is_followed_to_where_a_window_ends) {
  Sampled racing([](double x) { return std::cos(std::exp(x)); });
  const auto waves = find_oscillation(racing.store, racing.ray(), {0.1, 600});
  CHECK(waves && waves->races() && std::abs(std::log(waves->wavenumber) - waves->place) < 0.05);
}

TEST(adaptive, a_faint_wave_is_found_beside_a_strong_one) {
  constexpr Range tail{1, 1e12};
  Sampled smooth([](double x) { return 1 / (1 + x); });
  CHECK(!find_oscillation(smooth.store, smooth.ray(), tail));

  Sampled waves([](double x) { return (std::cos(3 * x) + 1e-6 * std::sin(5 * x)) / (1 + x); });
  const Ray ray = waves.ray();
  const auto oscillation = find_oscillation(waves.store, ray, tail);
  CHECK(oscillation && oscillation->chirp == 0 && std::abs(oscillation->wavenumber - 3) < 1.5);
  const std::vector<Term> lines = find_waves(waves.store, ray, 0, *oscillation, 0).lines;
  CHECK(lines.size() == 2);
  for (const double k : {3, 5}) {
    CHECK(std::ranges::any_of(lines, [&](auto& line) { return near(line.wavenumber, k, 1e-3); }));
  }
}

TEST(adaptive, least_squares_leaves_out_a_dependent_column) {
  // The line through (0, 1), (1, 2), (2, 2), (3, 4) is 0.9 + 0.9x.
  const LeastSquares solver({1, 1, 1, 1, 0, 1, 2, 3, 1, 2, 3, 4}, 4);
  const std::vector<double> data{1, 2, 2, 4}, solution = solver.solve(data);
  CHECK(near(solution[0], 0.9, 1e-14) && near(solution[1], 0.9, 1e-14) && solution[2] == 0);
  const std::vector<double> weights = solver.solve_transposed(std::array{1.0, 10.0, 0.0});
  CHECK(near(std::inner_product(data.begin(), data.end(), weights.begin(), 0.0), 9.9, 1e-13));
}

TEST(adaptive, a_fit_finds_the_exponent_and_the_wavenumber) {
  const auto f = [](double d) { return std::cos(2 * d + 1) * std::pow(d, -0.7) * (1 + 3 / d); };
  LawData data;
  for (double d = 8; d < 4000; d *= 1.07) {
    data.distances.push_back(d);
    data.values.push_back(f(d));
    data.weights.push_back(1e12 * std::pow(d, 0.7));
  }
  const Law guess = reshaped({.terms = {{.wavenumber = 2.00001, .exponent = -0.69}}}, 8, 1);
  CHECK(misfit(fit_law(guess, data, {}, 12), data) > 1e6);
  const Law law = fit_law(guess, data, {.exponent = true}, 12);
  CHECK(near(law.terms[0].exponent, -0.7, 1e-11) && near(law.terms[0].wavenumber, 2, 1e-13));
  CHECK(misfit(law, data) < 1 && near(law(1e5), f(1e5), 1e-11));
}

TEST(adaptive, an_error_table_is_the_sum_of_its_bands) {
  const std::vector<double> corners{4, 0.1, 30}, masses{1, 2, 3};
  for (const int order : {-1, 1, 2}) {
    Band band{.from = 5, .to = 6, .order = order, .within = 7};
    for (std::size_t i = 0; i < corners.size(); ++i) band.add(corners[i], masses[i]);
    const ErrorTable table({.level = 0.5, .bands = {band}});
    for (const double omega : {0.0, 4.95, 5.5, 8.0, 20.0, 1e4}) {
      const double gap = std::max({5 - omega, omega - 6, 0.0});
      double sum = gap == 0 ? 7.5 : 0.5;
      for (std::size_t i = 0; i < corners.size(); ++i) {
        sum += masses[i] * std::min(1.0, std::pow(gap / corners[i], -order));
      }
      CHECK(near(table.at(omega), sum, 1e-12));
    }
  }
}

TEST(adaptive, a_tail_integral_is_abels_limit) {
  // f = x·exp(3ix) from 2 on, whose antiderivative with exp(−iωx) is exp(iνx)·(1/ν² − ix/ν).
  const Term term{.wavenumber = 3, .exponent = 1, .coefficients = {2}};
  const TailLaw tail{0, 1, 2, 0, {.is_real = false, .unit = 2, .terms = {term}}};
  const std::vector<double> omegas{-40, 0, 2.999, 3.5, 1000};
  std::vector<Complex> sums(omegas.size());
  detail::TailIntegral(tail).add(Frequencies::omega(omegas), 1, sums);
  for (std::size_t j = 0; j < omegas.size(); ++j) {
    const double nu = 3 - omegas[j];
    const Complex exact = std::polar(1.0, 2 * nu) * Complex(-1 / (nu * nu), 2 / nu);
    CHECK(near(sums[j], exact, 1e-12 * std::abs(exact)));
  }
}
