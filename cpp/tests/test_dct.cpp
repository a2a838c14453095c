#include "check.hpp"
#include "trigquad/dct.hpp"

using namespace trigquad;

namespace {

const std::vector<long double>& cosines(std::size_t period) {
  static std::vector<long double> table;
  if (table.size() == period) return table;
  table.resize(period);
  for (std::size_t i = 0; i < period; ++i) table[i] = std::cos(2 * pi * i / period);
  return table;
}

// The relative error, in the 2-norm, of up to 24 outputs of the last signal.
template <class Real>
long double error_of(DctKind kind, std::size_t size, DctMethod method, RunOptions options = {}) {
  const std::size_t outer = options.batch.outer, inner = options.batch.inner;
  const auto x = random_vector<Real>(outer * size * inner);
  std::vector<Real> y(x.size()), in_place = x;
  const DctPlan<Real> plan(kind, size, method);
  plan.execute(x, y, options);
  plan.execute(in_place, in_place, options);
  CHECK(in_place == y);

  const std::size_t sine = kind.parity == Parity::sine;
  const std::size_t N = kind.type == 1 ? size - 1 + 2 * sine : size;
  // Twice the position of the first input, and of the first output.
  const std::size_t first_in = kind.type % 2 == 0 ? 1 : 2 * sine,
                    first_out = kind.type > 2 ? 1 : 2 * sine;
  const auto at = [&](std::size_t j) { return ((outer - 1) * size + j) * inner + inner - 1; };
  const std::vector<long double>& cosine = cosines(8 * N);
  long double error = 0, norm = 0;
  for (std::size_t k = 0; k < size; k += size / 24 + 1) {
    long double sum = 0;
    for (std::size_t j = 0; j < size; ++j) {
      const double weight =
          (j == 0 ? options.weights.first : 1) * (j + 1 == size ? options.weights.last : 1);
      const std::size_t turn = (2 * j + first_in) * (2 * k + first_out) + 6 * N * sine;
      sum +=
          ((2 * j + first_in) % (2 * N) == 0 ? 1 : 2) * weight * x[at(j)] * cosine[turn % (8 * N)];
    }
    sum *= options.weights.scale;
    error += (y[at(k)] - sum) * (y[at(k)] - sum);
    norm += sum * sum;
  }
  return std::sqrt(error / norm);
}

void check_size(std::size_t N, DctMethod method, RunOptions options = {}) {
  for (int type = 1; type <= (method == DctMethod::split ? 1 : 4); ++type) {
    for (const Parity parity : {Parity::cosine, Parity::sine}) {
      const std::size_t size = type > 1 ? N : parity == Parity::cosine ? N + 1 : N - 1;
      if (size == 0) continue;
      CHECK(error_of<double>({parity, type}, size, method, options) < 1e-15);
      CHECK(error_of<float>({parity, type}, size, method, options) < 6e-7);
    }
  }
}

}  // namespace

TEST(dct, short_sizes_by_every_method) {
  using enum DctMethod;
  for (std::size_t N = 1; N <= 130; N += N < 40 ? 1 : 5) {
    for (const DctMethod method : {automatic, fftw, split, blocked, chirp}) check_size(N, method);
  }
}

TEST(dct, long_sizes_with_weights_on_threads) {
  for (const std::size_t N :
       {131, 512, 1000, 1009, 2187, 4096, 107 * 12, 17 * 241, 257 * 41, 10'007, 1 << 16, 70'001}) {
    check_size(N, DctMethod::automatic, {.weights = {0.25, 0.5, 2}, .workers = 3});
  }
}

TEST(dct, a_size_whose_blocks_share_coarse_twiddles) {
  for (const DctMethod method : {DctMethod::blocked, DctMethod::chirp}) {
    CHECK(error_of<double>({Parity::sine, 2}, 3 << 17, method) < 1e-15);
  }
}

TEST(dct, batches) {
  for (const std::size_t N : {1, 2, 5, 8, 16, 30, 63, 96, 131, 263, 600}) {
    for (const Batch batch : {Batch{35, 1}, {1, 35}, {17, 2}, {2, 3}, {3, 70}, {1, 300}}) {
      check_size(N, DctMethod::automatic, {batch, {0.5, 2, 0.5}, 2});
    }
  }
}

TEST(dct, several_axes_equal_one_after_another) {
  const std::size_t shape[] = {9, 3, 40, 17, 2}, axes[] = {3, 0, 2};
  const auto x = random_vector(9 * 3 * 40 * 17 * 2);
  for (int type = 1; type <= 4; ++type) {
    const DctKind kind{Parity::sine, type};
    std::vector<double> found(x.size()), wanted = x;
    DctnPlan<double>(kind, shape, axes, {.scale = 0.5}).execute(x, found, 3);
    DctPlan<double>(kind, 9, DctMethod::fftw).execute(wanted, wanted, {{1, 3 * 40 * 34}});
    DctPlan<double>(kind, 40, DctMethod::fftw).execute(wanted, wanted, {{27, 34}});
    DctPlan<double>(kind, 17, DctMethod::fftw).execute(wanted, wanted, {{27 * 40, 2}, {0.5}});
    for (std::size_t i = 0; i < x.size(); ++i) CHECK(std::abs(found[i] - wanted[i]) < 3e-13);
  }
}

TEST(dct, bad_shapes) {
  using Sizes = std::vector<std::size_t>;
  const auto refused = [](int type, const Sizes& shape, const Sizes& axes) {
    return throws<std::invalid_argument>(
        [&] { DctnPlan<float>({Parity::cosine, type}, shape, axes); });
  };
  CHECK(!refused(2, {0, 1}, {1}));
  CHECK(refused(5, {4}, {0}) && refused(1, {1}, {0}) && refused(2, {0}, {0}));
  CHECK(refused(2, {4}, {}) && refused(2, {4}, {1}) && refused(2, {4, 4}, {1, 1}));
  CHECK(refused(2, {1ul << 40, 1ul << 40, 4}, {2}));
}

TEST(dct, bad_arguments) {
  using std::invalid_argument;
  std::vector<double> three(3), four(4);
  const DctPlan<double> plan({Parity::cosine, 1}, 3);
  CHECK(throws<invalid_argument>([] { DctPlan<double>({Parity::cosine, 1}, 1); }));
  CHECK(throws<invalid_argument>([] { DctPlan<float>({Parity::sine, 1}, 0); }));
  CHECK(throws<invalid_argument>([] { DctPlan<double>({Parity::sine, 1}, max_dct_size + 1); }));
  CHECK(throws<invalid_argument>([&] { plan.execute(three, four); }));
  CHECK(throws<invalid_argument>([&] { plan.execute(three, three, {.workers = 0}); }));
  CHECK(throws<invalid_argument>([&] { plan.execute({four.data(), 3}, {&four[1], 3}); }));
}
