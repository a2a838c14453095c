#include "check.hpp"
#include "trigquad/dct.hpp"

using namespace trigquad;

namespace {

// The relative error, in the 2-norm, of up to 24 outputs of the last signal.
template <class Real>
long double error_of(Parity parity, std::size_t size, DctMethod method, RunOptions options = {}) {
  const std::size_t outer = options.batch.outer, inner = options.batch.inner;
  const auto x = random_vector<Real>(outer * size * inner);
  std::vector<Real> y(x.size()), in_place = x;
  const DctPlan<Real> plan(parity, size, method);
  plan.execute(x, y, options);
  plan.execute(in_place, in_place, options);
  CHECK(in_place == y);

  const std::size_t sine = parity == Parity::sine, N = size - 1 + 2 * sine;
  const auto at = [&](std::size_t j) { return ((outer - 1) * size + j) * inner + inner - 1; };
  std::vector<long double> wave(2 * N);
  for (std::size_t i = 0; i < 2 * N; ++i)
    wave[i] = sine ? std::sin(pi * i / N) : std::cos(pi * i / N);
  long double error = 0, norm = 0;
  for (std::size_t k = 0; k < size; k += size / 24 + 1) {
    long double sum = 0;
    for (std::size_t j = 0; j < size; ++j) {
      const double weight =
          (j == 0 ? options.weights.first : 1) * (j + 1 == size ? options.weights.last : 1);
      sum += ((j + sine) % N == 0 ? 1 : 2) * weight * x[at(j)] *
             wave[(j + sine) * (k + sine) % (2 * N)];
    }
    sum *= options.weights.scale;
    error += (y[at(k)] - sum) * (y[at(k)] - sum);
    norm += sum * sum;
  }
  return std::sqrt(error / norm);
}

void check_size(std::size_t N, DctMethod method, RunOptions options = {}) {
  for (const auto& [parity, size] : {std::pair{Parity::cosine, N + 1}, {Parity::sine, N - 1}}) {
    CHECK(error_of<double>(parity, size, method, options) < 1e-15);
    CHECK(error_of<float>(parity, size, method, options) < 6e-7);
  }
}

}  // namespace

TEST(dct, every_short_size_by_every_method) {
  using enum DctMethod;
  for (std::size_t N = 2; N <= 130; ++N) {
    for (const DctMethod method : {automatic, fftw, split, blocked, chirp}) check_size(N, method);
  }
}

TEST(dct, long_sizes_with_weights_on_threads) {
  for (const std::size_t N :
       {131, 512, 1000, 1009, 2187, 4096, 107 * 12, 17 * 241, 257 * 41, 10'007, 1 << 16, 70'001}) {
    check_size(N, DctMethod::automatic, {.weights = {0.25, 0.5, 2}, .workers = 3});
  }
}

TEST(dct, batches) {
  for (const std::size_t N : {2, 5, 16, 63, 131, 263, 600}) {
    for (const Batch batch : {Batch{35, 1}, {1, 35}, {17, 2}, {2, 3}, {3, 70}}) {
      check_size(N, DctMethod::automatic, {batch, {0.5, 2, 0.5}, 2});
    }
  }
}

TEST(dct, bad_arguments) {
  using std::invalid_argument;
  std::vector<double> three(3), four(4);
  const DctPlan<double> plan(Parity::cosine, 3);
  CHECK(throws<invalid_argument>([] { DctPlan<double>(Parity::cosine, 1); }));
  CHECK(throws<invalid_argument>([] { DctPlan<float>(Parity::sine, 0); }));
  CHECK(throws<invalid_argument>([] { DctPlan<double>(Parity::sine, max_dct_size + 1); }));
  CHECK(throws<invalid_argument>([&] { plan.execute(three, four); }));
  CHECK(throws<invalid_argument>([&] { plan.execute(three, three, {.workers = 0}); }));
  CHECK(throws<invalid_argument>([&] { plan.execute({four.data(), 3}, {&four[1], 3}); }));
}
