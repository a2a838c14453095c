// From a noisy table to its cosine transform, with an error and a standard deviation for each
// value.

#include <cmath>
#include <cstdio>
#include <random>
#include <vector>

#include <trigquad/trigquad.hpp>

int main() {
  using namespace trigquad;

  // exp(−x) at uneven x up to 4, with uniform noise.
  const double sigma[] = {0.001};
  std::minstd_rand random;
  std::vector<double> x, y;
  for (int j = 0; j <= 200; ++j) {
    const double uniform = double(random()) / std::minstd_rand::modulus;
    x.push_back(j * j / 1e4);
    y.push_back(std::exp(-x.back()) + sigma[0] * std::sqrt(12) * (uniform - 0.5));
  }

  const auto F = cosine_from_samples(
      y, x, {.method = SampleMethod::spline, .sigma = sigma, .tail = {EndLaw::exponential}});

  const std::vector<double> omega{0, 1, 3, 10};
  std::vector<double> values(omega.size()), errors(omega.size()), deviations(omega.size());
  F.evaluate(Frequencies::omega(omega), values);
  F.error_at(Frequencies::omega(omega), errors);
  F.standard_deviation(Frequencies::omega(omega), deviations);

  for (std::size_t k = 0; k < omega.size(); ++k) {
    std::printf("omega %g: value %.8f, error %.8f, standard deviation %.8f\n", omega[k], values[k],
                errors[k], deviations[k]);
  }
}
