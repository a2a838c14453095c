// A long call polls for an interrupt all along, so only a small part of its result is written
// between two polls.

#include <utility>

#include "approx/integrand.hpp"
#include "base/parallel.hpp"
#include "check.hpp"
#include "transform/fourier/function/plan.hpp"

using namespace trigquad;
using namespace trigquad::detail;

namespace {

// Of the numbers in `result`, the largest part that `call` changes without a poll.
template <class Call>
double most_between_polls(std::vector<double>& result, const Call& call) {
  constexpr std::size_t samples = 211;
  static const std::vector<double>* watched;
  static std::vector<double> seen;
  static std::size_t most;
  std::ranges::fill(result, 1.0);
  watched = &result, seen.assign(samples, 1.0), most = 0;
  const auto poll = [] {
    std::size_t changed = 0;
    for (std::size_t j = 0; j < samples; ++j) {
      const double now = (*watched)[j * watched->size() / samples];
      changed += now != std::exchange(seen[j], now);
    }
    most = std::max(most, changed);
  };
  const InterruptScope scope(poll);
  call();
  poll();
  CHECK(most > 0);
  return double(most) / samples;
}

// It has a law for its tail, and complex values.
FunctionPlan plan_for(std::size_t count) {
  const Integrand f([](double x) { return 1 / (1 + x); });
  const TransformOptions options{.tol = 1e-6, .interval = Range{0, infinity}};
  const TransformState state =
      solve(Kind::fourier, approx::function_of(f), problem_for(Kind::fourier, options))
          .transform->whole_state();
  const std::vector<double> omega = random_vector(count, 1, 9);
  return {Kind::fourier, *state.problem, state.layout, Frequencies::omega(omega)};
}

}  // namespace

TEST(base, the_matrix_of_a_plan_polls_all_along) {
  const FunctionPlan plan = plan_for(600);
  std::vector<double> matrix(2 * 600 * plan.nodes().x().size());
  CHECK(most_between_polls(matrix, [&] { plan.matrix(matrix); }) < 0.05);
}

TEST(base, the_adjoint_of_a_plan_polls_all_along) {
  const FunctionPlan plan = plan_for(1);
  const std::size_t nodes = plan.nodes().x().size();
  const Batch batch{(std::size_t{1} << 22) / nodes, 2};
  const std::vector<double> values = random_vector(batch.count());
  std::vector<double> result(batch.count() * nodes);
  const auto adjoint = [&] {
    plan.adjoint(View<const double>::of(values.data(), 1, batch),
                 View<double>::of(result.data(), nodes, batch), 1);
  };
  CHECK(most_between_polls(result, adjoint) < 0.3);
}
