// 1,000 frequencies of a cosine transform from C++, against GSL's QAWF and Boost's Ooura rule.
// docs/function-benchmarks.md has the command that builds it. It fails if an answer is wrong.
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>

#include <algorithm>
#include <boost/math/quadrature/ooura_fourier_integrals.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <functional>
#include <numbers>
#include <vector>

#include "trigquad/transform.hpp"

namespace {

using std::numbers::pi;
using Values = std::vector<double>;

constexpr double tol = 1e-10;
constexpr std::size_t count = 1000, rounds = 5, most_levels = 30;

// Its workspaces are made once, outside the timing.
class Qawf {
 public:
  explicit Qawf(std::size_t levels)
      : table_(gsl_integration_qawo_table_alloc(1, 1, GSL_INTEG_COSINE, levels)) {}
  Qawf(const Qawf&) = delete;
  ~Qawf() {
    gsl_integration_workspace_free(cycles_);
    gsl_integration_workspace_free(within_);
    gsl_integration_qawo_table_free(table_);
  }

  template <class F>
  double integrate(F f, double omega) {
    gsl_function function{[](double x, void* own) { return (*static_cast<F*>(own))(x); }, &f};
    double value = 0, error = 0;
    // QAWF fills the table itself, for the length of a cycle.
    table_->omega = omega;
    gsl_integration_qawf(&function, 0, tol, limit, cycles_, within_, table_, &value, &error);
    return value;
  }

 private:
  static constexpr std::size_t limit = 1000;
  gsl_integration_workspace* cycles_ = gsl_integration_workspace_alloc(limit);
  gsl_integration_workspace* within_ = gsl_integration_workspace_alloc(limit);
  gsl_integration_qawo_table* table_;
};

struct Contender {
  const char* name;
  std::function<Values()> run;
  double seconds = INFINITY, error = 0;
};

// Whether every contender was right.
template <class F, class Exact>
bool race(const char* name, F f, Exact exact) {
  Values omegas(count);
  for (std::size_t j = 0; j < count; ++j) omegas[j] = 1e-2 * std::pow(1e5, double(j) / (count - 1));
  const auto at_each = [&](auto integral) {
    Values values(count);
    std::ranges::transform(omegas, values.begin(), integral);
    return values;
  };
  // QAWF pays for every level of its table at every frequency, so it gets the fewest that suffice.
  std::size_t levels = 1;
  const auto is_missed = [&](double w) {
    return !(std::abs(Qawf(levels).integrate(f, w) - exact(w)) <= tol);
  };
  while (levels < most_levels && std::ranges::any_of(omegas, is_missed)) ++levels;
  Qawf qawf(levels);
  // Its nodes are made once too. Its tolerance is relative to the value.
  boost::math::quadrature::ooura_fourier_cos<double> ooura(tol);
  const auto frequencies = trigquad::Frequencies::omega(omegas);
  Contender contenders[] = {
      {"trigquad", [&] { return trigquad::cosine_transform(f, {.tol = tol})(frequencies); }},
      {"GSL's QAWF", [&] { return at_each([&](double w) { return qawf.integrate(f, w); }); }},
      {"Boost's Ooura",
       [&] { return at_each([&](double w) { return ooura.integrate(f, w).first; }); }}};
  for (std::size_t round = 0; round < rounds; ++round) {
    for (Contender& each : contenders) {
      // Short runs are repeated, so that they too are timed with warm caches.
      for (double spent = 0; spent < 3e-3;) {
        const auto start = std::chrono::steady_clock::now();
        const Values values = each.run();
        const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
        each.seconds = std::min(each.seconds, took.count());
        spent += took.count();
        for (std::size_t j = 0; j < count; ++j) {
          const double error = std::abs(values[j] - exact(omegas[j]));
          each.error = std::isnan(error) ? INFINITY : std::max(each.error, error);
        }
      }
    }
  }
  std::printf("%s\n", name);
  for (const Contender& each : contenders) {
    std::printf("    %-16s%10.3f ms%10.1e%9.1f×\n", each.name, 1e3 * each.seconds, each.error,
                each.seconds / contenders[0].seconds);
  }
  return contenders[0].error <= tol &&
         std::ranges::all_of(contenders, [](const auto& each) { return each.error <= 10 * tol; });
}

}  // namespace

int main() {
  gsl_set_error_handler_off();
  bool right = race(
      "sech(pi x)", [](double x) { return 1 / std::cosh(pi * x); },
      [](double w) { return 0.5 / std::cosh(w / 2); });
  right &= race(
      "1/(x^2 + 0.01)", [](double x) { return 1 / (x * x + 0.01); },
      [](double w) { return 5 * pi * std::exp(-w / 10); });
  right &= race(
      "exp(-x)", [](double x) { return std::exp(-x); }, [](double w) { return 1 / (1 + w * w); });
  return right ? 0 : 1;
}
