// The cosine transform of sech πx at a few frequencies, from C++. The exact answer is ½ sech πv.

#include <cmath>
#include <cstdio>
#include <numbers>
#include <vector>

#include <trigquad/trigquad.hpp>

double sech(double x) { return 1 / std::cosh(std::numbers::pi * x); }

int main() {
  constexpr std::size_t P = 24, L = 24;
  const trigquad::Rule rule(trigquad::Parity::cosine, P, L);
  std::vector<double> samples(rule.size());
  for (std::size_t n = 0; n < samples.size(); ++n) samples[n] = sech(double(n) / P);

  const std::vector<double> v{0, 0.3, 2.5, 11};
  std::vector<double> values(v.size());
  rule.evaluate(samples, v, values);

  for (std::size_t j = 0; j < v.size(); ++j) {
    const double error = std::abs(values[j] - sech(v[j]) / 2);
    std::printf("C(%g) = %.15f, error %.1e\n", v[j], values[j], error);
    if (!(error < 1e-13)) return 1;
  }
}
