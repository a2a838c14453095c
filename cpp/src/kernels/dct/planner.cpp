// Chooses the algorithm for a size: from wisdom, by timing, or by the cost model.

#include <algorithm>
#include <chrono>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "kernels/dct/recipe.hpp"
#include "kernels/dct/wisdom.hpp"
#include "kernels/fftw.hpp"
#include "kernels/plan_cache.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t max_timed_shapes = 6;
// Above this, FFTW takes seconds to measure its plans, and they have never won.
constexpr std::size_t max_N_timed_with_fftw = 1 << 12;

std::vector<Recipe> recipes_to_time(std::vector<Recipe> likely, const Form& form,
                                    DctMethod method) {
  likely.resize(std::min(likely.size(), max_timed_shapes));
  std::vector<Recipe> recipes = likely;
  for (const Recipe& recipe : likely) {
    const auto [rows, columns, blocks] = recipe.shape;
    if (blocks > 0)
      recipes.push_back({recipe.kind, {rows, columns, std::min<std::size_t>(2 * blocks, 16)}});
    if (blocks > 1) recipes.push_back({recipe.kind, {rows, columns, blocks / 2}});
  }
  if (method == DctMethod::automatic && form.N <= max_N_timed_with_fftw && fftw::is_present()) {
    recipes.push_back({Recipe::Kind::fftw});
    if (form.kind.type == 1)
      recipes.insert(recipes.end(), {{Recipe::Kind::split}, {Recipe::Kind::extension}});
  }
  return recipes;
}

template <class Real>
Recipe fastest(const std::vector<Recipe>& recipes, const Form& form) {
  using Clock = std::chrono::steady_clock;
  if (recipes.size() == 1) return recipes.front();
  const std::size_t size = form.size, repeats = ceil_div(1 << 16, form.N);
  Buffer<Real> input(size), output(size);
  std::ranges::fill(input.span(), Real(1));
  Recipe best = recipes.front();
  auto least = Clock::duration::max();
  for (const Recipe& recipe : recipes) {
    const auto algorithm = follow<Real>(recipe, form, Effort::measure);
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
Recipe choose(const Form& form, DctMethod method, Effort effort) {
  const Problem problem{sizeof(Real), form.code(), form.N};
  const bool automatic = method == DctMethod::automatic;
  // Wisdom may come from a build that has FFTW.
  const auto known = automatic ? recall(problem) : std::nullopt;
  if (known && (fftw::is_present() || !known->needs_fftw())) return *known;
  const std::vector<Recipe> likely = candidates<Real>(form, method);
  if (effort == Effort::estimate) return likely.front();
  const Recipe measured = fastest<Real>(recipes_to_time(likely, form, method), form);
  if (automatic) remember(problem, measured);
  return measured;
}

}  // namespace

template <class Real>
AlgorithmPtr<Real> find_algorithm(const Form& form, DctMethod method, Effort effort) {
  const std::size_t options = 2 * std::size_t(method) + std::size_t(effort);
  return cached<Algorithm<Real>>({form.N, form.code(), options, wisdom_revision()}, [&] {
    return follow<Real>(choose<Real>(form, method, effort), form, effort);
  });
}

template AlgorithmPtr<float> find_algorithm(const Form&, DctMethod, Effort);
template AlgorithmPtr<double> find_algorithm(const Form&, DctMethod, Effort);

}  // namespace trigquad::detail
