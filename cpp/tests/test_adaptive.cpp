// The public Transform and Plan, against closed forms, and each error that they throw.

#include <complex>
#include <string_view>

#include <sstream>

#include "check.hpp"
#include "trigquad/transform.hpp"

namespace {

using namespace trigquad;
using Complex = std::complex<double>;

constexpr double tol = 1e-8, half_pi = std::numbers::pi / 2;
const std::vector<double> omegas{0.05, 0.4, 0.99, 1.01, 3, 50}, zero{0}, one{1};
const Frequencies omega = Frequencies::omega(omegas);

double decay(double x) { return std::exp(-x); }
double lorentz(double x) { return 1 / (1 + x * x); }
Complex damped_wave(double x) { return std::exp(Complex(-x, 2 * x)); }

template <class Number, class Exact>
bool covers(const std::vector<Number>& values, const std::vector<double>& errors, Exact exact,
            double limit = tol) {
  bool holds = values.size() == omegas.size() && errors.size() == omegas.size();
  for (std::size_t j = 0; holds && j < omegas.size(); ++j) {
    holds = std::abs(values[j] - exact(omegas[j])) <= errors[j] + 1e-15 && errors[j] <= limit;
  }
  return holds;
}

template <class Exact>
bool matches(const Transform& F, Exact exact) {
  return covers(F.values<Complex>(omega), F.error_at(omega), exact);
}

ConvergenceError failure_of(const Integrand& f, const TransformOptions& options = {}) {
  try {
    cosine_transform(f, options);
  } catch (const ConvergenceError& failure) {
    return failure;
  }
  throw std::logic_error("the transform did not fail");
}

bool fails(Cause cause, std::string_view words, const Integrand& f,
           const TransformOptions& options = {}) {
  const ConvergenceError failure = failure_of(f, options);
  return failure.status().cause == cause &&
         std::string_view(failure.what()).find(words) != std::string_view::npos;
}

}  // namespace

TEST(adaptive, a_fourier_transform_has_both_parts) {
  const auto F = fourier_transform(decay, {.tol = tol, .interval = Range{0, infinity}});
  CHECK(F.is_complex() && !F.sine().is_complex() && F.cosine().kind() == Kind::cosine);
  CHECK(matches(F, [](double w) { return 1.0 / Complex(1, w); }));
  CHECK(matches(F.cosine(), lorentz));
  CHECK(matches(F.sine(), [](double w) { return w * lorentz(w); }));
  CHECK(F.error() <= tol && F.max_frequency() == infinity && F.extrapolated().empty());
  CHECK(F.probed()->lower <= 1e-6 && F.probed()->upper >= 1e3);
  CHECK(std::abs(F.cosine()(Frequencies::v(one))[0] - lorentz(4 * half_pi)) <= tol);
}

TEST(adaptive, relative_accuracy_at_given_frequencies) {
  const std::vector<double> omega{1e6, 0, 1e-9, -3};
  const Frequencies asked = Frequencies::omega(omega);
  double farthest = 0;
  const auto watched = [&](double x) {
    return farthest = std::max(farthest, x), x / (1 + x * x) / (1 + x * x);
  };
  for (const std::optional<double> resolution : {std::optional<double>{}, {0.01}}) {
    const TransformOptions options{
        .rtol = 1e-7, .resolution = resolution, .frequencies = asked, .pointwise = true};
    const auto F = sine_transform(decay, options);
    const auto [planned, planned_errors] = F.plan(asked).refined(decay).apply(decay);
    const std::vector<double> values = F(asked), errors = F.error_at(asked);
    for (std::size_t j = 0; j < omega.size(); ++j) {
      const double exact = omega[j] * lorentz(omega[j]);
      CHECK(std::abs(values[j] - exact) <= errors[j] && errors[j] <= 1e-7 * std::abs(exact));
      CHECK(std::abs(planned[j] - exact) <= planned_errors[j] &&
            planned_errors[j] <= 1e-6 * std::abs(exact));
    }
  }
  const auto G = sine_transform(
      watched, {.tol = 1e-10, .resolution = {}, .frequencies = Frequencies::omega(one)});
  CHECK(std::abs(G(Frequencies::omega(one))[0] - half_pi / 2 * std::exp(-1.0)) <= 1e-10);
  CHECK(farthest <= 500);
}

TEST(adaptive, a_miss_at_a_given_frequency_is_named) {
  const std::vector<double> omega{1, 50};
  std::optional<Miss> miss;
  try {
    cosine_transform([](double x) { return std::exp(-x * x); },
                     {.frequencies = Frequencies::omega(omega), .pointwise = true});
  } catch (const ConvergenceError& error) {
    CHECK(error.status().cause == Cause::below_rounding);
    miss = error.miss();
  }
  CHECK(miss && miss->index == 1 && miss->error > miss->tolerance);
  CHECK(says("pointwise needs", [] { cosine_transform(decay, {.pointwise = true}); }));
}

TEST(adaptive, complex_and_batched_functions) {
  CHECK(matches(sine_transform(damped_wave, {.tol = tol}),
                [](double w) { return w / (Complex(-3, -4) + w * w); }));
  std::size_t count = 0;
  const auto pair = [&](std::span<const double> x, std::span<double> values) {
    count += x.size();
    for (std::size_t j = 0; j < x.size(); ++j) {
      values[j] = decay(x[j]);
      values[x.size() + j] = lorentz(x[j]);
    }
  };
  const auto F = cosine_transform({pair, 2}, {.tol = tol});
  const std::vector<double> values = F(Frequencies::omega(one));
  CHECK(F.components() == 2 && F.evaluations() == count);
  CHECK(std::abs(values[0] - 0.5) <= tol && std::abs(values[1] - half_pi * decay(1)) <= tol);
}

TEST(adaptive, a_bessel_function_has_a_resonance) {
  const auto F = cosine_transform([](double x) { return j0(x); }, {.tol = tol});
  CHECK(matches(F, [](double w) { return w < 1 ? 1 / std::sqrt((1 - w) * (1 + w)) : 0; }));
  CHECK(F.error() == infinity && F.error_at(Frequencies::omega(one))[0] == infinity);
  const std::vector<double> across{0.5, 1, 2};
  const std::optional<Miss> miss = F.first_miss(Frequencies::omega(across));
  CHECK(!F.first_miss(omega) && miss && miss->index == 1 && miss->error == infinity &&
        miss->tolerance == tol);
}

TEST(adaptive, the_sine_tames_one_over_x) {
  const auto F = sine_transform([](double x) { return 1 / x; }, {.tol = tol});
  CHECK(matches(F, [](double) { return half_pi; }));
}

TEST(adaptive, f_is_called_only_where_it_is_trusted) {
  const auto f = [](double x) {
    CHECK(1e-3 <= x && x <= 100);
    return lorentz(x);
  };
  const auto F = cosine_transform(f, {.tol = tol, .trusted = Range{1e-3, 100}});
  CHECK(matches(F, [](double w) { return half_pi * decay(w); }));
  CHECK(F.extrapolated().size() == 2 && F.extrapolated()[1].upper == infinity);
}

TEST(adaptive, regularize_gives_limits_and_principal_values) {
  const TransformOptions options{.tol = tol, .regularize = true};
  CHECK(matches(sine_transform([](double) { return 1; }, options), [](double w) { return 1 / w; }));
  CHECK(matches(cosine_transform([](double x) { return 1 / (1 - x * x); }, options),
                [](double w) { return half_pi * std::sin(w); }));
}

TEST(adaptive, an_exception_from_f_passes_through) {
  struct Mine {};
  const std::size_t all = cosine_transform(lorentz).evaluations();
  for (std::size_t left : {std::size_t{0}, all / 2, all - 1}) {
    const auto f = [&](double x) { return left-- == 0 ? throw Mine{} : lorentz(x); };
    CHECK(throws<Mine>([&] { cosine_transform(f); }));
  }
}

TEST(adaptive, a_failure_names_its_cause) {
  using enum Cause;
  CHECK(fails(too_few_probes, "too few", decay, {.max_evaluations = 5}));
  CHECK(fails(all_zero, "zero at every probe", [](double) { return 0; }));
  CHECK(fails(norm_overflows, "|f| overflows", [](double x) { return 1e305 * decay(x); }));
  CHECK(fails(diverges_at_point, "diverges (at x = 0)", [](double x) { return decay(x) / x; }));
  CHECK(fails(simple_pole, "value (at x = 2)", [](double x) { return decay(x) / (x - 2); }));
  CHECK(fails(tail_does_not_fall, "Abel's limit", [](double) { return 1; }));
  CHECK(fails(tail_overflows, "and f overflows", [](double x) { return std::exp(x); }));
  CHECK(fails(tail_unknown, "nor a few steady waves", [](double x) { return std::tan(x) / x; }));
  CHECK(fails(round_off, "loses its digits",
              [](double x) { return std::log(1 + 1 / (x * x)) / std::log(2 + x); },
              {.tol = 1e-13}));
  CHECK(fails(untrusted, "trusted range", decay,
              {.interval = Range{0, 1}, .trusted = Range{0.9, 1}}));
  CHECK(fails(budget_spent, "is spent", [](double x) { return std::sin(1 / (x + 1e-4)); },
              {.interval = Range{0, 1}, .max_evaluations = 20'000}));
  CHECK(fails(noise, "noisy", [](double x) { return double(float(decay(x))); }, {.tol = 1e-11}));
  CHECK(fails(too_narrow, "spacing of doubles",
              [](double x) { return decay(1e28 * (x - 1) * (x - 1)); },
              {.interval = Range{1 - 1e-13, 1 + 1e-13}}));
  CHECK(fails(jumps, "has jumps", [](double x) { return x > 1e9 + 0.3 ? 1 : 0; },
              {.interval = Range{1e9, 1e9 + 1}}));
  CHECK(fails(singular_end, "its singularity (at x = 1)",
              [](double x) { return 1 / std::sqrt(1 - x + 1e-17); },
              {.rtol = 1e-12, .interval = Range{0, 1}}));
  CHECK(fails(
      slow_tail, "decays too slowly",
      [](double x) { return std::sin(x) / std::sqrt(x) + 1e-7 * decay(std::pow(x / 1e7 - 10, 2)); },
      {.tol = 1e-12}));
  CHECK(fails(unexplained_values, "departs from the model",
              [](double x) { return std::sin(x) / x * (x < 1e14 ? 1 : 4); }));
  CHECK(fails(mixed_waves, "more than the one chirp",
              [](double x) { return std::cos(x * x) + decay((x - 100) * (x - 100) / 25); }));
  CHECK(fails(long_tail, "more waves or kinks",
              [](double x) { return std::abs(std::cos(x)) * decay(x / 1e4); },
              {.tol = 1e-8, .max_evaluations = 200'000}));
  CHECK(fails(endless_oscillation, "without end",
              [](double x) { return std::pow(std::sin(1 / x), 2) / std::sqrt(x); },
              {.tol = tol, .max_evaluations = 50'000}));
  CHECK(fails(below_rounding, "below rounding", decay, {.tol = 1e-20}));
  CHECK(matches(failure_of(decay, {.tol = 1e-20}).result(), lorentz));
  CHECK(says("not finite (at x = 2",
             [] { cosine_transform([](double x) { return std::sqrt(2 - x); }); }));
}

TEST(adaptive, a_trace_has_a_line_for_each_stage) {
  std::ostringstream trace;
  cosine_transform(decay, {.trace = &trace});
  for (const char* stage : {"scan", "validity", "ends", "refine", "audit", "verdict   met"})
    CHECK(trace.str().find(stage) != std::string::npos);
}

TEST(adaptive, bad_options_are_rejected) {
  const auto rejects = [](std::string_view words, const TransformOptions& options) {
    return says(words, [&] { cosine_transform(decay, options); });
  };
  CHECK(rejects("tol must be finite", {.tol = NAN}));
  CHECK(rejects("rtol must be positive", {.rtol = -1}));
  CHECK(rejects("interval must be (a, b) with a < b", {.interval = Range{1, 1}}));
  CHECK(rejects("rescale x", {.interval = Range{0, 1e300}}));
  CHECK(rejects("breakpoints has -1, outside", {.breakpoints = {-1}}));
  CHECK(rejects("resolution must be from", {.resolution = 0}));
  CHECK(rejects("trusted must be (a, b)", {.trusted = Range{2, 1}}));
  CHECK(rejects("lies outside the interval", {.trusted = Range{-2, -1}}));
  CHECK(rejects("must reach past x = 3", {.breakpoints = {3}, .trusted = Range{0, 2}}));
  CHECK(rejects("max_evaluations must be at least 1", {.max_evaluations = 0}));
}

TEST(adaptive, bad_calls_are_rejected) {
  const auto F = cosine_transform([](double x) { return 1 / (1 + x); });
  std::vector<double> bad{NAN}, values{1, 2};
  CHECK(says<std::domain_error>("no value at frequency 0", [&] { F(Frequencies::v(zero)); }));
  CHECK(says("only a Fourier transform", [&] { F.sine(); }));
  CHECK(says("need std::complex", [] { cosine_transform(damped_wave)(omega); }));
  CHECK(says("v[0] is nan", [&] { F(Frequencies::v(bad)); }));
  CHECK(says("v[0] is nan", [&] { F.error_at(Frequencies::v(bad)); }));
  CHECK(says("v[0] is nan", [&] { F.plan(Frequencies::v(bad)); }));
  CHECK(says("values", [&] { F.evaluate(omega, values); }));
  CHECK(says("frequencies and values", [&] { F.evaluate(Frequencies::v(values), values); }));
  CHECK(says("workers", [&] { F.values(omega, 0); }));
  CHECK(says("has no plan", [] { failure_of([](double) { return 1; }).result().plan(omega); }));

  const Plan plan = cosine_transform(decay).plan(omega);
  CHECK(says("g has 2 numbers, which is no multiple", [&] { plan.apply(values, bad, bad); }));
  CHECK(says("values has 2 numbers", [&] { plan.adjoint<double>(values); }));
  CHECK(says("g is not finite at the node", [&] { plan.apply([](double) { return NAN; }); }));
  CHECK(says("need std::complex", [&] { plan.apply(damped_wave); }));
  CHECK(says<ConvergenceError>("does not fall", [&] { plan.refined([](double) { return 1; }); }));
}

TEST(adaptive, a_plan_is_its_matrix) {
  const Plan plan = fourier_transform(decay, {.tol = tol, .interval = Range{0, 60}}).plan(omega);
  const auto g = [](double x) { return decay(1.25 * x); };
  const auto [values, errors] = plan.apply<Complex>(g);
  CHECK(covers(values, errors, [](double w) { return 1.0 / Complex(1.25, w); }, 1e-6));

  const std::span<const double> x = plan.x();
  const std::vector<Complex> matrix = plan.matrix<Complex>(), back = plan.adjoint<Complex>(values);
  std::vector<Complex> product(plan.frequency_count());
  for (std::size_t n = 0; n < x.size(); ++n) {
    Complex column = 0;
    for (std::size_t j = 0; j < product.size(); ++j) {
      product[j] += matrix[j * x.size() + n] * g(x[n]);
      column += std::conj(matrix[j * x.size() + n]) * values[j];
    }
    CHECK(std::abs(column - back[n]) < 1e-12);
  }
  for (std::size_t j = 0; j < product.size(); ++j) CHECK(std::abs(product[j] - values[j]) < 1e-12);
}

TEST(adaptive, a_plan_notices_an_unlike_function_until_it_is_refined) {
  const Plan plan = cosine_transform(decay, {.tol = tol}).plan(omega);
  const auto g = [](double x) { return decay(x) * std::cos(40 * x); };
  const auto exact = [](double w) { return (lorentz(w - 40) + lorentz(w + 40)) / 2; };
  const auto rough = plan.apply(g), fine = plan.refined(g).apply(g);
  CHECK(rough.errors[0] > tol && covers(rough.values, rough.errors, exact, infinity));
  CHECK(covers(fine.values, fine.errors, exact));
}
