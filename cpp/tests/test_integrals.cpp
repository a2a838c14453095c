// The engine's promises, against integrals in long double.

#include <thread>

#include "check.hpp"
#include "exact_integrals.hpp"
#include "transform/fourier/engine/engine.hpp"
#include "transform/fourier/engine/grid.hpp"
#include "transform/fourier/engine/moments.hpp"
#include "trigquad/ndct.hpp"

using namespace trigquad;
using namespace trigquad::detail;

namespace {

// Every second value is multiplied by `sign`.
std::vector<double> log_spaced(std::size_t count, double first, double last, double sign = 1) {
  std::vector<double> values(count);
  for (std::size_t j = 0; j < count; ++j) {
    const double fraction = double(j) / double(count - 1);
    values[j] = std::pow(first, 1 - fraction) * std::pow(last, fraction) * (j % 2 ? sign : 1);
  }
  return values;
}

Piecewise panels_between(const std::vector<double>& edges, std::size_t terms, std::size_t signals) {
  return {0,
          signals,
          terms,
          {edges.begin(), edges.end() - 1},
          {edges.begin() + 1, edges.end()},
          std::vector<double>((edges.size() - 1) * signals * terms)};
}

// Its coefficients fall like decay^k, and it jumps at every edge.
Piecewise rough(const std::vector<double>& edges, double decay, std::size_t terms = panel_terms,
                std::size_t signals = 1) {
  Piecewise p = panels_between(edges, terms, signals);
  p.coefficients = random_vector(p.coefficients.size());
  for (std::size_t i = 0; i < p.coefficients.size(); ++i)
    p.coefficients[i] *= std::pow(decay, i % terms);
  return p;
}

template <class Function>
Piecewise fitted(const std::vector<double>& edges, const Function& f) {
  Piecewise p = panels_between(edges, panel_terms, 1);
  for (std::size_t i = 0; i < p.size(); ++i) {
    double values[panel_terms];
    for (std::size_t j = 0; j < panel_terms; ++j) {
      values[j] = f(p.lower[i] + p.half_width(i) * (1 + gauss_rule(0).nodes[j]));
    }
    legendre_tables().to_series.apply(values, &p.coefficients[i * panel_terms]);
  }
  return p;
}

std::vector<double> masses(const Piecewise& p, std::size_t signal) {
  std::vector<double> result(p.size());
  for (std::size_t i = 0; i < p.size(); ++i) {
    for (int j = 0; j < fejer.size; ++j) {
      const long double value = legendre_sum(p.series(i, signal), p.terms, fejer.nodes[j]);
      result[i] += double(p.half_width(i) * fejer.weights[j] * std::abs(value));
    }
  }
  return result;
}

struct Values {
  std::vector<double> cosines, sines;

  Values(const Engine& engine, const std::vector<double>& omega, bool has_cosines = true,
         bool has_sines = true)
      : cosines(has_cosines * engine.function().signals * omega.size(), NAN),
        sines(has_sines * engine.function().signals * omega.size(), NAN) {
    const auto view = [&](std::vector<double>& values) {
      return View<double>::of(values.data(), omega.size(), {values.size() / omega.size(), 1});
    };
    engine.evaluate(Frequencies::omega(omega), view(cosines), view(sines), 2);
  }
};

// Of the last signal, at some 25 of the frequencies.
void check_promise(const Piecewise& p, const Allowance& allowance,
                   const std::vector<double>& omega) {
  const Engine engine(p, allowance);
  const Values both(engine, omega), only_cosines(engine, omega, true, false),
      only_sines(engine, omega, false, true);
  const std::size_t signal = p.signals - 1;
  const std::vector<double> mass = masses(p, signal);
  for (std::size_t j = 0; j < omega.size(); j += omega.size() / 25 | 1) {
    const double w = std::abs(omega[j]), allowed = allowance(signal, w);
    double rounding = 0, sine_rounding = 0;
    for (std::size_t i = 0; i < p.size(); ++i) {
      const double own = engine_rounding * mass[i] * std::min(1.0, 64 / (w * p.half_width(i)));
      rounding += own;
      sine_rounding += own * (p.origin ? 1 : std::min(1.0, w * std::max(-p.lower[i], p.upper[i])));
    }
    const Exact exact = exact_integral(p, signal, omega[j]);
    const std::size_t at = signal * omega.size() + j;
    for (const double value : {both.cosines[at], only_cosines.cosines[at]}) {
      CHECK(std::abs(value - exact.real()) <= allowed + rounding);
    }
    for (const double value : {both.sines[at], only_sines.sines[at]}) {
      CHECK(std::abs(value - exact.imag()) <= allowed + sine_rounding);
    }
    CHECK(rounding < engine.worst_rounding(signal));
  }
}

// With few frequencies and with many, and with allowances from none to large.
void check_promises(const Piecewise& p, double lowest, double highest) {
  double mass = 0;
  for (const double part : masses(p, p.signals - 1)) mass += part;
  for (const std::size_t count : {31, 40001}) {
    for (const double relative : {0.0, 1e-12, 1e-4}) {
      const auto allowance = [&](std::size_t, double omega) {
        return relative * mass * std::min(1.0, 1e3 * lowest / omega);
      };
      check_promise(
          p, allowance,
          log_spaced(count, count % 5 ? highest : lowest, count % 5 ? lowest : highest, -1));
    }
  }
}

}  // namespace

TEST(integrals, of_smooth_functions) {
  std::vector<double> edges = log_spaced(31, 0x1p-4, 0x1p26);
  edges.insert(edges.begin(), 0);
  check_promises(fitted(edges, [](double x) { return 1 / (x * x + 0.01); }), 1e-9, 1e7);
  edges.resize(11);
  check_promises(fitted(edges, [](double x) { return std::exp(-x); }), 1e-3, 1e17);
}

TEST(integrals, of_rough_panels) {
  for (const double decay : {0.3, 1.0}) {
    check_promises(rough({-2.1, -0.3, 0.2, 0.9, 5}, decay), 1e-2, 1e5);
    check_promises(rough({1e6, 1e6 + 0.3, 1e6 + 2}, decay, 7, 11), 1e-7, 1e4);
  }
  Piecewise apart = rough(log_spaced(12, 1e-3, 3), 0.5);
  apart.upper[4] = apart.lower[4] * 1.001;
  apart.origin = 0.7;
  check_promises(apart, 1e-1, 1e7);
}

TEST(integrals, of_many_panels) {
  std::vector<double> edges(301);
  for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = 0.7 * double(i);
  const Piecewise p = fitted(edges, [](double x) { return std::exp(-x / 90) * std::cos(7 * x); });
  for (const double allowance : {0.0, 1e-10}) {
    for (const std::size_t count : {9, 3001}) {
      check_promise(
          p, [=](std::size_t, double) { return allowance; }, log_spaced(count, 1e-5, 1e4));
    }
  }
}

TEST(integrals, sines_of_a_strong_singularity_keep_their_digits) {
  const Piecewise p =
      fitted(log_spaced(104, 1e-30, 10), [](double x) { return std::pow(x, -1.9); });
  const auto none = [](std::size_t, double) { return 0.0; };
  for (const std::size_t count : {11, 20001}) check_promise(p, none, log_spaced(count, 1e-6, 1e6));
  CHECK(Values(Engine(p, none), {0.0}).sines[0] == 0);
}

TEST(integrals, at_extreme_scales) {
  const auto none = [](std::size_t, double) { return 0.0; };
  check_promise(rough({0, 0x1p-900, 0x1p-899, 0x1p-890}, 0.4), none, log_spaced(25, 1e250, 1e290));
  check_promise(rough({0, 0x1p480, 0x1p490}, 0.4), none, log_spaced(25, 1e-160, 1e100));
}

TEST(integrals, worst_rounding_is_small_and_its_hypothesis_holds) {
  const Piecewise p = fitted({0, 1, 2, 4, 8, 16, 32}, [](double x) { return std::exp(-x); });
  CHECK(Engine(p, [](std::size_t, double) { return 0.0; }).worst_rounding(0) < 1e-12);
  CHECK(std::isinf(Engine(rough({0, 1}, 1, 2)).worst_rounding(0)));
  const std::size_t most_terms = 1 << 25;
  for (double eps = 1e-15; eps < 2e-6; eps *= 1.1) {
    CHECK(ndct_error_bound(most_terms, eps) <= ndct_worst_case_factor * eps);
  }
}

TEST(integrals, do_not_depend_on_earlier_calls_or_other_threads) {
  const Piecewise p = rough(log_spaced(40, 1e-3, 50), 0.3);
  const auto allowance = [](std::size_t, double) { return 1e-11; };
  const auto omega = log_spaced(200, 1e-3, 1e6);
  const Engine shared(p, allowance);
  std::vector<double> results[3];
  std::vector<std::thread> threads;
  for (auto& result : results) {
    threads.emplace_back([&] {
      for (const double w : omega) result.push_back(Values(shared, {w}).sines[0]);
    });
  }
  for (auto& thread : threads) thread.join();
  for (std::size_t j = 0; j < omega.size(); ++j) {
    const double fresh = Values(Engine(p, allowance), {omega[j]}).sines[0];
    for (const auto& result : results) CHECK(result[j] == fresh);
  }
}

TEST(integrals, of_tables) {
  for (const std::size_t terms : {2, 4}) {
    for (const std::size_t edges : {2, 9, 200}) {
      Piecewise p = rough(log_spaced(edges, 1e-4, 20), 1, terms, 2);
      p.origin = terms == 2 ? 0 : -3.3;
      double mass = 0;
      for (const double part : masses(p, 1)) mass += part;
      for (const std::size_t count : {3, 5001}) {
        const auto omega = log_spaced(count, 1e-2, 1e7, -1);
        const Values values(Engine(p), omega);
        for (std::size_t j = 0; j < count; j += count / 20 | 1) {
          const Exact got{values.cosines[count + j], values.sines[count + j]};
          CHECK(std::abs(got - exact_integral(p, 1, omega[j])) < 1e-13 * mass);
        }
      }
    }
  }
}

TEST(integrals, the_adjoint_is_the_transpose) {
  for (const std::size_t terms : {2, 4, 24}) {
    for (const int parities : {1, 2, 3}) {
      Piecewise p = rough(log_spaced(300, 1e-3, 5), 1, terms, 2), gradient = p;
      gradient.origin = p.origin = parities == 1 ? 0 : 0.3;
      std::ranges::fill(gradient.coefficients, 0.0);
      auto omega = log_spaced(400, 1e-2, 1e6, -1);
      omega[7] = 0;
      const Values values(Engine(p), omega);
      const auto weights = random_vector(4 * omega.size());
      const auto view = [&](int parity) {
        return View<const double>::of(&weights[2 * omega.size() * (parity - 1)], omega.size(),
                                      {parities & parity ? 2u : 0u, 1});
      };
      add_adjoint(Frequencies::omega(omega), view(1), view(2), gradient, 2);
      long double difference = 0;
      for (std::size_t i = 0; i < values.sines.size(); ++i) {
        if (parities & 1) difference += weights[i] * values.cosines[i];
        if (parities & 2) difference += weights[values.sines.size() + i] * values.sines[i];
      }
      for (std::size_t i = 0; i < p.coefficients.size(); ++i) {
        difference -= p.coefficients[i] * gradient.coefficients[i];
      }
      CHECK(std::abs(difference) < 1e-12);
    }
  }
}
