#include <atomic>
#include <future>

#include "base/parallel.hpp"
#include "check.hpp"
#include "trigquad/dct.hpp"
#include "trigquad/ndct.hpp"
#include "trigquad/runtime.hpp"

using namespace trigquad;

namespace {

template <class Work>
void on_eight_threads(const Work& work) {
  std::vector<std::future<void>> threads;
  for (std::size_t i = 0; i < 8; ++i) threads.push_back(std::async(std::launch::async, work, i));
  for (auto& thread : threads) thread.get();
}

}  // namespace

TEST(threads, plans_are_shared) {
  const auto x = random_vector(20'001), nodes = random_vector(40'000, 0, 3);
  const DctPlan<double> dct({Parity::cosine, 1}, x.size());
  const NdctPlan series(x.size(), nodes);
  const auto run = [&] {
    std::vector<double> y(x.size()), values(nodes.size());
    dct.execute(x, y, {.workers = 3});
    series.execute(Parity::sine, y, values, {.workers = 3});
    series.adjoint(Parity::cosine, values, y, {.workers = 2});
    return y;
  };
  std::vector<double> results[8];
  on_eight_threads([&](std::size_t thread) { results[thread] = run(); });
  const auto alone = run();
  for (const auto& result : results) CHECK(result == alone);
}

TEST(threads, planning_measuring_and_clearing_at_once) {
  on_eight_threads([](std::size_t thread) {
    for (std::size_t round = 0; round < 24; ++round) {
      const std::size_t N = round % 6 == 5 ? 20'011 : 12 + 4 * ((round + thread) % 9);
      const DctMethod method = round % 3 == 1 ? DctMethod::split : DctMethod::automatic;
      std::vector<double> x(N + 1, 1);
      DctPlan<double>({Parity::cosine, 1}, N + 1, method,
                      round == 0 ? Effort::measure : Effort::estimate)
          .execute(x, x, {.workers = 2});
      CHECK(std::abs(x[0] / double(2 * N) - 1) < 1e-14 && std::abs(x[1]) < 1e-14 * double(N));
      if (round % 8 == thread) clear_cache();
      if (round == thread) import_wisdom(export_wisdom());
    }
  });
}

TEST(threads, an_exception_reaches_the_caller_and_the_pool_lives_on) {
  CHECK(throws<std::range_error>([] {
    detail::parallel_for(4, 1000, 1, [](std::size_t begin, std::size_t) {
      if (begin == 500) throw std::range_error("from a task");
    });
  }));
  std::atomic<std::size_t> covered = 0;
  detail::parallel_for(4, 1000, 7,
                       [&](std::size_t begin, std::size_t end) { covered += end - begin; });
  CHECK(covered == 1000);
}
