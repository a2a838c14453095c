#include <limits>

#include "check.hpp"
#include "trigquad/ndct.hpp"

using namespace trigquad;

namespace {

long double wave(Parity parity, long double angle) {
  return parity == Parity::sine ? std::sin(angle) : std::cos(angle);
}

// A single term is the worst case. The nodes are floats, so that k·θ is exact in a long double.
void check_top_term(Parity parity, std::size_t terms, std::size_t count, double eps) {
  const auto floats = random_vector<float>(count, -7, 7);
  const std::vector<double> nodes(floats.begin(), floats.end());
  const NdctPlan plan(terms, nodes, eps);
  std::vector<double> c(terms), values(count), once(count);
  c.back() = 1;
  plan.execute(parity, c, values, {.workers = 2});
  ndct(parity, c, nodes, once, eps);
  CHECK(once == values);
  long double sum = 0;
  for (std::size_t j = 0; j < count; ++j) {
    const long double wanted = wave(parity, (terms - 1.0L) * nodes[j]);
    CHECK(std::abs(values[j] - wanted) <= eps);
    sum += wanted;
  }
  plan.adjoint(parity, std::vector<double>(count, 1), c, {.workers = 2});
  CHECK(std::abs(c.back() - sum) <= eps * double(count));
}

}  // namespace

TEST(ndct, tolerance_sweep) {
  const std::pair<std::size_t, std::size_t> sizes[] = {
      {1, 99}, {3, 5}, {2500, 3}, {33, 3001}, {700, 501}};
  for (const double eps : {1e-2, 1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13, 1e-14, 1e-15}) {
    for (const auto& [terms, count] : sizes) {
      for (const Parity parity : {Parity::cosine, Parity::sine})
        check_top_term(parity, terms, count, eps);
    }
  }
}

TEST(ndct, tables_past_the_cache) {
  check_top_term(Parity::cosine, 40'000, 35'001, 1e-13);
  check_top_term(Parity::sine, 2'000, 150'001, 1e-13);
}

TEST(ndct, units_of_angle) {
  const std::vector<double> c{0, 0, 0, 1};
  for (const std::size_t count : {2, 500}) {
    for (const double reach : {3.0, 1e6}) {
      const auto nodes = random_vector(count, -reach, reach);
      std::vector<double> values(count);
      for (const AngleUnit unit : {AngleUnit::radians(-0.1, 3), AngleUnit::turns(0.7, 6)}) {
        ndct(Parity::sine, c, nodes, values, 1e-13, unit);
        const long double factor = 3.0L * unit.step / unit.divisor * (unit.in_turns ? 2 * pi : 1);
        for (std::size_t j = 0; j < count; ++j) {
          CHECK(std::abs(values[j] - std::sin(factor * nodes[j])) <= 1e-13 + 1e-18 * reach);
        }
      }
    }
  }
}

TEST(ndct, bad_arguments) {
  using std::invalid_argument;
  for (const std::size_t count : {1, 5000}) {
    std::vector<double> nodes(count), c(4);
    CHECK(throws<invalid_argument>([&] { NdctPlan(4, nodes, 1e-16); }));
    CHECK(throws<invalid_argument>([&] { NdctPlan(max_ndct_terms + 1, nodes); }));
    CHECK(throws<invalid_argument>([&] { NdctPlan(5, nodes).execute(Parity::sine, c, nodes); }));
    CHECK(throws<invalid_argument>([&] { ndct(Parity::sine, c, nodes, nodes); }));
    for (const double bad : {std::nan(""), std::numeric_limits<double>::infinity()}) {
      nodes.back() = bad;
      CHECK(throws<invalid_argument>([&] { NdctPlan(4, nodes); }));
    }
  }
}
