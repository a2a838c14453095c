// The rules and the numerical parts of the adaptive driver, each alone.

#include <numeric>

#include "approx/audit/audit.hpp"
#include "approx/driver.hpp"
#include "approx/ends/expansion/fit.hpp"
#include "approx/ends/waves/oscillation.hpp"
#include "approx/ends/waves/track.hpp"
#include "approx/integrand.hpp"
#include "approx/refine/breaks.hpp"
#include "approx/refine/features.hpp"
#include "approx/refine/wave_fit.hpp"
#include "approx/scan/lines.hpp"
#include "approx/validity/round_off.hpp"
#include "approx/validity/validity.hpp"
#include "check.hpp"
#include "transform/fourier/function/error_curve.hpp"
#include "transform/fourier/function/tail_integral.hpp"

namespace {

using namespace trigquad;
using namespace trigquad::detail::approx;

using detail::Band, detail::ErrorTable;

const Problem half_line = make_problem({}, {.interval = Range{0, infinity}});

// A function with its store, which has seen one value and so knows its shape.
struct Sampled {
  Integrand f;
  Store store{function_of(f), 1'000'000};

  explicit Sampled(Integrand function) : f(std::move(function)) { store.add(std::array{1.0}); }
  Side side(Screened screened = {}) {
    Side own = sample_sides(store, half_line).sides.at(0);
    find_valid_ranges(store, half_line, {&own, 1}, screened);
    return own;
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
  CHECK(store.add_and_find_fault(std::array{0.0}) == 0.0 && !store.all_finite());
  CHECK(throws<BudgetSpent>([&] { store.add(std::array{5.0, 6.0}); }) && count == 4);
  CHECK(throws<std::logic_error>([&] { store.add(std::array{double(NAN)}); }));
}

TEST(adaptive, a_jump_is_found_to_the_double) {
  Sampled step([](double x) { return std::sin(x) + (x > 0.3 ? 1 : 0); });
  std::vector<double> nodes;
  append_nodes(0.1, 1, nodes);
  append_nodes(1, 2, nodes);
  step.store.add(nodes);
  const std::array sites{Site{{0.1, 1}, false, false, 0, true},
                         Site{{1, 2}, false, false, 0, true}};
  const std::vector<Break> jumps = find_breaks(step.store, sites, {1});
  CHECK(jumps[0].x == std::nextafter(0.3, 1) && jumps[1].type == Break::Type::none);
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
                .breakpoint = 0,
                .sign = 1,
                .beyond = End::Beyond::negligible,
                .edge = 100,
                .rest = {0}};
  return audit(sampled.store, half_line, {}, {&cut, 1}, 1, {1e-12})[0].error;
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

TEST(adaptive, a_side_ends_where_cancellation_begins) {
  const auto typed = [](double x) { return std::log(1 + 1 / (x * x)); };
  const Limit far = Sampled(typed).side().far;
  CHECK(far.reason == Limit::Reason::noise && 1e3 < far.distance && far.distance < 1e8);
  CHECK(std::abs(std::log10(far.noise.at(1e4) / far.noise.at(1e2)) - 4) < 1);
  CHECK(Sampled(typed).side({.tails = false}).far.reason != Limit::Reason::noise);
  const auto sound = [](double x) { return std::log1p(1 / (x * x)); };
  CHECK(Sampled(sound).side().far.reason == Limit::Reason::none);
}

TEST(adaptive, a_side_ends_where_exponentials_cancel) {
  const Limit far =
      Sampled([](double x) { return std::exp(x * x) * (1 - std::erf(x)); }).side().far;
  CHECK(far.reason == Limit::Reason::noise);
  // There erfc x is 1e-11, which the rounding of erf x spoils to 1e-5.
  CHECK(std::abs(far.distance - 4.8) < 0.3 && near(far.noise.at(far.distance), 1e-5, 1e-12));
}

TEST(adaptive, endless_waves_are_told_from_the_steps_of_rounding) {
  const auto head_chirp =
      Sampled([](double x) { return std::sin(2 / (x * x)) / x; }).side().head_chirp;
  CHECK(head_chirp && std::abs(head_chirp->waves.chirp + 3) < 0.05 &&
        std::abs(head_chirp->exponent + 1) < 0.1);
  CHECK(std::abs(head_chirp->waves.phase(0.02) / 5000 - 1) < 0.1);
  CHECK(!Sampled([](double x) { return x * std::log(1 + 1 / x) - 1; }).side().head_chirp);
  CHECK(!Sampled([](double x) { return (1 - std::cos(x)) / (x * x); }).side().head_chirp);
}

TEST(adaptive, a_racing_wave_is_followed_to_where_a_window_ends) {
  Sampled racing([](double x) { return std::cos(std::exp(x)); });
  const auto waves = find_oscillation(racing.store, racing.side(), {0.1, 600});
  CHECK(waves && waves->races() && std::abs(std::log(waves->wavenumber) - waves->place) < 0.05);
}

TEST(adaptive, a_faint_wave_is_found_beside_a_strong_one) {
  constexpr Range tail{1, 1e12};
  Sampled smooth([](double x) { return 1 / (1 + x); });
  CHECK(!find_oscillation(smooth.store, smooth.side(), tail));

  Sampled waves([](double x) { return (std::cos(3 * x) + 1e-6 * std::sin(5 * x)) / (1 + x); });
  const Side side = waves.side();
  const auto oscillation = find_oscillation(waves.store, side, tail);
  CHECK(oscillation && oscillation->chirp == 0 && std::abs(oscillation->wavenumber - 3) < 1.5);
  const std::vector<Term> lines = first_spectrum(waves.store, side, 0, *oscillation).lines;
  CHECK(lines.size() == 2);
  for (const double k : {3, 5}) {
    CHECK(std::ranges::any_of(lines, [&](auto& line) { return near(line.wavenumber, k, 1e-3); }));
  }
}

TEST(adaptive, the_imaginary_parts_of_a_late_complex_value_are_kept) {
  std::vector<double> numbers;
  Store store(
      [&](std::span<const double> x) {
        const std::size_t parts = x[0] < 2 ? 1 : 2;
        numbers.assign(parts * x.size(), x[0]);
        return Values{detail::View<const double>::of(numbers.data(), x.size(), {1, parts})};
      },
      9);
  store.add(std::array{1.0});
  CHECK(!store.take_up_imaginary_parts());
  store.add(std::array{3.0});
  CHECK(store.parts() == 1 && store.take_up_imaginary_parts() && store.parts() == 2);
  CHECK(store.known().value(0, 0) == 1.0 && store.known().value(0, 1) == Complex(3, 3));
}

TEST(adaptive, a_zoom_tells_round_off_from_a_wave_and_from_kinks) {
  const auto steps = [](Integrand f) {
    Sampled sampled(std::move(f));
    return find_round_off(sampled.store, std::array{Range{1000, 1010}})[0].steps[0];
  };
  // The steps of 1 + 1/x² are eps high.
  const double typed = steps([](double x) { return std::log(1 + 1 / (x * x)); });
  CHECK(eps / 8 < typed && typed < 2 * eps);
  CHECK(steps([](double x) { return std::log1p(1 / (x * x)); }) == 0);
  CHECK(steps([](double x) { return 1 + 1e-7 * std::sin(1e5 * x); }) == 0);
  CHECK(steps([](double x) { return std::abs(std::sin(x)); }) == 0);
}

TEST(adaptive, zeros_are_false_only_where_f_leaves_the_range_of_doubles) {
  const auto last = [](Integrand f, double zero) {
    Sampled sampled(std::move(f));
    return last_before_false_zeros(sampled.store, 0, 0, 1, zero);
  };
  CHECK(near(last([](double x) { return std::exp(-x); }, 1000).value_or(0), 745.13, 0.01));
  CHECK(!last([](double x) { return x < 500 ? 1 / x : 0; }, 1000));
}

TEST(adaptive, one_panel_holds_the_amplitudes_of_a_million_waves) {
  const auto f = [](double x) {
    return std::cos(3 * x) / x + std::sin(3.0001 * x) / (x * x) + 1 / std::sqrt(x);
  };
  Sampled sampled(f);
  const auto fitted = [&](std::vector<double> wavenumbers) {
    const WaveFit fit({1e6, 2e6}, std::move(wavenumbers));
    sampled.store.add(fit.x());
    return fit(sampled.store.known());
  };
  const Panel panel = fitted({0, 3, 3.0001});
  CHECK(panel.is_round_off(0, 0) &&
        near(panel.values_of_waves(std::array{1.2345e6})[0], f(1.2345e6), 1e-14));
  // The root mean square of 1/x there is 1e-6/√2.
  CHECK(near(panel.amplitude_norm(3, 0), std::sqrt(0.5), 1e-6));
  CHECK(!fitted({0, 3}).is_round_off(0, 0));
  CHECK(distinct_wavenumbers({2, 1e-3, 2.001, 5}, 100) == std::vector<double>{0, 2, 5});
}

TEST(adaptive, sparse_samples_give_a_wavenumber_with_all_its_digits) {
  Sampled waves([](double x) { return (std::cos(37.1 * x) + 1e-4 * std::sin(0.013 * x)) / x; });
  const auto found = wavenumbers_on_doubling(waves.store, waves.side(), 0x1p20, std::array{0.0});
  CHECK(found.size() == 4);
  for (const double k : {37.1, 0.013})
    CHECK(std::ranges::count_if(found, [=](double own) { return near(own, k, 1e-6); }) == 2);
}

TEST(adaptive, a_track_sees_one_wave_die_and_another_last) {
  Sampled waves(
      [](double x) { return std::cos(5 * x) * std::exp(-x / 1e3) + std::sin(0.3 * x) / x; });
  const Side side = waves.side();
  const std::optional<Track> track = follow_waves(waves.store, side, {64, 1e8}, {}, {0});
  CHECK(track && track->settled < 1e6);
  const Spectrum lasting = track->lasting_waves(side, 0, 1);
  CHECK(lasting.lines.size() == 1 && near(lasting.lines[0].wavenumber, 0.3, 1e-8));
  CHECK(near(lasting.lines[0].exponent, -1, 1e-3));
  Sampled square([](double x) { return (std::sin(x) > 0 ? 1 : -1) / x; });
  CHECK(!follow_waves(square.store, square.side(), {64, 1e8}, {}, {0}));
}

TEST(adaptive, the_weight_decides_which_ends_have_an_integral) {
  const auto cause = [](Weight weight, const Integrand& f) {
    return Driver(function_of(f), make_problem(weight, {.interval = Range{0, infinity}}))
        .run()
        .status.cause;
  };
  const Integrand pole([](double x) { return std::exp(-x) / x; });
  CHECK(cause({}, pole) == Cause::diverges_at_point);
  CHECK(cause({.order_at_zero = 1}, pole) == Cause::none);
  const Integrand slow([](double x) { return 1 / (1 + x); });
  CHECK(cause({}, slow) == Cause::none && cause({.oscillates = false}, slow) == Cause::slow_tail);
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
  ExpansionData data;
  for (double d = 8; d < 4000; d *= 1.07) {
    data.distances.push_back(d);
    data.values.push_back(f(d));
    data.weights.push_back(1e12 * std::pow(d, 0.7));
  }
  const Expansion guess = reshaped({.terms = {{.wavenumber = 2.00001, .exponent = -0.69}}}, 8, 1);
  CHECK(misfit(fit_expansion(guess, data, {}, 12), data) > 1e6);
  const Expansion expansion = fit_expansion(guess, data, {.exponent = true}, 12);
  CHECK(near(expansion.terms[0].exponent, -0.7, 1e-11) &&
        near(expansion.terms[0].wavenumber, 2, 1e-13));
  CHECK(misfit(expansion, data) < 1 && near(expansion(1e5), f(1e5), 1e-11));
}

TEST(adaptive, an_error_table_is_the_sum_of_its_bands) {
  const std::vector<double> corners{4, 0.1, 30}, sizes{1, 2, 3};
  for (const int order : {-1, 1, 2}) {
    Band band{.from = 5, .to = 6, .order = order, .within = 7};
    for (std::size_t i = 0; i < corners.size(); ++i) band.add(corners[i], sizes[i]);
    const ErrorTable table({.level = 0.5, .bands = {band}});
    for (const double omega : {0.0, 4.95, 5.5, 8.0, 20.0, 1e4}) {
      const double gap = std::max({5 - omega, omega - 6, 0.0});
      double sum = gap == 0 ? 7.5 : 0.5;
      for (std::size_t i = 0; i < corners.size(); ++i) {
        sum += sizes[i] * std::min(1.0, std::pow(gap / corners[i], -order));
      }
      CHECK(near(table.at(omega), sum, 1e-12));
    }
  }
}

TEST(adaptive, a_tail_integral_is_abels_limit) {
  // f = x·exp(3ix) from 2 on, whose antiderivative with exp(−iωx) is exp(iνx)·(1/ν² − ix/ν).
  const Term term{.wavenumber = 3, .exponent = 1, .coefficients = {2}};
  const Tail tail{0, 1, 2, 0, {.is_real = false, .unit = 2, .terms = {term}}};
  const std::vector<double> omegas{-40, 0, 2.999, 3.5, 1000};
  std::vector<Complex> sums(omegas.size());
  detail::TailIntegral(tail).add(Frequencies::omega(omegas), 1, sums);
  for (std::size_t j = 0; j < omegas.size(); ++j) {
    const double nu = 3 - omegas[j];
    const Complex exact = std::polar(1.0, 2 * nu) * Complex(-1 / (nu * nu), 2 / nu);
    CHECK(near(sums[j], exact, 1e-12 * std::abs(exact)));
  }
}
