#include "check.hpp"
#include "trigquad/rule.hpp"

using namespace trigquad;

namespace {

long double sech(long double x) { return 1 / std::cosh(pi * x); }

}  // namespace

TEST(rule, meromorphic_pairs) {
  for (const Parity parity : {Parity::cosine, Parity::sine}) {
    const bool sine = parity == Parity::sine;
    const auto exact = [&](long double v) { return (sine ? v : 0.5L) * sech(v); };
    const Rule rule(parity, 24, 26);
    std::vector<double> samples(rule.size()), values(rule.size());
    for (std::size_t n = 0; n < rule.size(); ++n) {
      samples[n] = double(sech(n / 24.0L) * (sine ? std::tanh(pi * n / 24) : 1));
    }
    for (const double shift : {0.0, 0.01}) {
      rule.grid(samples, values, shift);
      for (std::size_t j = 0; j < rule.size(); ++j)
        CHECK(std::abs(values[j] - exact(j / 26.0L + shift)) < 1e-14);
    }
    const auto v = random_vector(rule.size(), -12, 12);
    rule.evaluate(samples, v, values);
    for (std::size_t j = 0; j < v.size(); ++j) CHECK(std::abs(values[j] - exact(v[j])) < 1e-14);
    rule.evaluate_angular(samples, v, values);
    for (std::size_t j = 0; j < v.size(); ++j)
      CHECK(std::abs(values[j] - exact(v[j] / (2 * pi))) < 1e-14);
  }
}

TEST(rule, bad_arguments) {
  using std::invalid_argument;
  std::vector<double> three(3), other(3), four(4);
  CHECK(throws<invalid_argument>([] { Rule(Parity::cosine, 3, 2); }));
  CHECK(throws<invalid_argument>([] { Rule(Parity::cosine, 2, 0); }));
  CHECK(throws<invalid_argument>([] { Rule(Parity::cosine, 1ull << 40, 1ull << 40); }));
  CHECK(throws<invalid_argument>([&] { Rule(Parity::sine, 2, 2).grid(four, three); }));
  CHECK(
      throws<invalid_argument>([&] { Rule(Parity::sine, 2, 2).grid(three, other, std::nan("")); }));
}
