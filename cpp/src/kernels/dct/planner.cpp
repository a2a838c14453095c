// Chooses the algorithm for a size: from wisdom, by timing, or by the cost model.

#include <algorithm>
#include <chrono>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/dct/recipe.hpp"
#include "kernels/dct/sizes.hpp"
#include "kernels/dct/wisdom.hpp"
#include "kernels/plan_cache.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t max_timed_shapes = 6;
// Above this, FFTW takes seconds to measure its plans, and they have never won.
constexpr std::size_t max_N_timed_with_fftw = 1 << 12;

std::vector<Recipe> recipes_to_time(std::vector<Recipe> likely, std::size_t N, DctMethod method) {
  likely.resize(std::min(likely.size(), max_timed_shapes));
  std::vector<Recipe> recipes = likely;
  for (const Recipe& recipe : likely) {
    const auto [rows, columns, blocks] = recipe.shape;
    if (blocks > 0)
      recipes.push_back({recipe.kind, {rows, columns, std::min<std::size_t>(2 * blocks, 16)}});
    if (blocks > 1) recipes.push_back({recipe.kind, {rows, columns, blocks / 2}});
  }
  if (method == DctMethod::automatic && N <= max_N_timed_with_fftw) {
    recipes.push_back({Recipe::Kind::split});
    recipes.push_back({Recipe::Kind::extension});
    recipes.push_back({Recipe::Kind::fftw});
  }
  return recipes;
}

template <class Real>
Recipe fastest(const std::vector<Recipe>& recipes, Parity parity, std::size_t N) {
  using Clock = std::chrono::steady_clock;
  if (recipes.size() == 1) return recipes.front();
  const std::size_t size = transform_size(parity, N), repeats = ceil_div(1 << 16, N);
  Buffer<Real> input(size), output(size);
  std::ranges::fill(input.span(), Real(1));
  Recipe best = recipes.front();
  auto least = Clock::duration::max();
  for (const Recipe& recipe : recipes) {
    const auto algorithm = follow<Real>(recipe, parity, N, Effort::measure);
    for (int trial = 0; trial < 4; ++trial) {
      const auto start = Clock::now();
      for (std::size_t i = 0; i < repeats; ++i)
        algorithm->run({input.data(), size}, output.data(), 1, 1);
      const auto elapsed = Clock::now() - start;
      if (elapsed < least) best = recipe;
      least = std::min(least, elapsed);
    }
    poll_interrupt();
  }
  return best;
}

template <class Real>
Recipe choose(Parity parity, std::size_t N, DctMethod method, Effort effort) {
  const Problem problem{sizeof(Real), parity, N};
  const bool automatic = method == DctMethod::automatic;
  if (const auto known = automatic ? recall(problem) : std::nullopt) return *known;
  const std::vector<Recipe> likely = candidates<Real>(N, method);
  if (effort == Effort::estimate) return likely.front();
  const Recipe measured = fastest<Real>(recipes_to_time(likely, N, method), parity, N);
  if (automatic) remember(problem, measured);
  return measured;
}

}  // namespace

template <class Real>
AlgorithmPtr<Real> find_algorithm(Parity parity, std::size_t N, DctMethod method, Effort effort) {
  const std::size_t options =
      4 * std::size_t(method) + 2 * std::size_t(effort) + std::size_t(parity);
  return cached<Algorithm<Real>>({N, options, wisdom_revision(), 0}, [&] {
    return follow<Real>(choose<Real>(parity, N, method, effort), parity, N, effort);
  });
}

template AlgorithmPtr<float> find_algorithm(Parity, std::size_t, DctMethod, Effort);
template AlgorithmPtr<double> find_algorithm(Parity, std::size_t, DctMethod, Effort);

}  // namespace trigquad::detail
