#include <algorithm>

#include "base/angles/loops.hpp"
#include "base/batch.hpp"
#include "base/checks.hpp"
#include "kernels/ndct/method.hpp"
#include "trigquad/ndct.hpp"

namespace trigquad {

using namespace detail;

namespace {

// On the grid, values grow by the window's gain and by the sum over the terms. So a signal near the
// end of the range of doubles is scaled down by this power of two, and its result scaled up.
constexpr double headroom = 0x1p64, max_unscaled = 0x1p950;

bool is_moderate(const double* values, std::size_t count) {
  return simd::loops<AngleLoops>().all_within(values, count, max_unscaled);
}

template <class Transform>
void with_headroom(std::span<const double> input, std::span<double> output, Transform transform) {
  Buffer<double> smaller(input.size());
  std::ranges::transform(input, smaller.data(), [](double x) { return x / headroom; });
  transform(smaller.data());
  for (double& value : output) value *= headroom;
}

std::unique_ptr<const NdctMethod> make_method(std::size_t terms, NdctNodes nodes, double eps,
                                              int workers) {
  check_ndct_request(terms, eps);
  check_workers(workers);
  const auto route = find_route(terms, nodes.values.size(), eps);
  if (route->kind == Route::Kind::direct) return make_direct(nodes);
  return make_gridded(nodes, *route, eps, workers);
}

void run_forward(const NdctMethod& method, Parity parity, std::size_t terms, std::size_t node_count,
                 std::span<const double> coefficients, std::span<double> values,
                 const RunOptions& options) {
  check_size("coefficients", coefficients.size(), terms, options.batch);
  check_size("values", values.size(), node_count, options.batch);
  check_apart("coefficients and values", coefficients, values);
  check_workers(options.workers);
  if (terms == 0 || node_count == 0) return void(std::ranges::fill(values, 0.0));
  const Weights weights = options.weights;
  for_each_signal(coefficients.data(), terms, values.data(), node_count, options.batch,
                  options.workers, [&](const double* c, double* y, int workers) {
                    const auto forward = [&](const double* source) {
                      method.forward(parity, {source, terms, weights.first, weights.last},
                                     weights.scale, y, workers);
                    };
                    // The sine ignores its first coefficient, whatever its size.
                    const bool sine = parity == Parity::sine;
                    if (is_moderate(c + sine, terms - sine)) return forward(c);
                    with_headroom({c, terms}, {y, node_count}, forward);
                  });
}

}  // namespace

struct NdctPlan::Impl {
  std::size_t terms;
  std::size_t node_count;
  std::unique_ptr<const NdctMethod> method;
};

NdctPlan::NdctPlan(std::size_t terms, std::span<const double> nodes, double eps, AngleUnit unit,
                   int workers)
    : impl_(new Impl{terms, nodes.size(), make_method(terms, {nodes, unit, true}, eps, workers)}) {}

std::size_t NdctPlan::terms() const { return impl_->terms; }

std::size_t NdctPlan::node_count() const { return impl_->node_count; }

void NdctPlan::execute(Parity parity, std::span<const double> coefficients,
                       std::span<double> values, const RunOptions& options) const {
  run_forward(*impl_->method, parity, terms(), node_count(), coefficients, values, options);
}

void NdctPlan::adjoint(Parity parity, std::span<const double> values,
                       std::span<double> coefficients, const RunOptions& options) const {
  check_size("values", values.size(), node_count(), options.batch);
  check_size("coefficients", coefficients.size(), terms(), options.batch);
  check_apart("values and coefficients", values, coefficients);
  check_workers(options.workers);
  if (terms() == 0 || node_count() == 0) return void(std::ranges::fill(coefficients, 0.0));
  const Weights weights = options.weights;
  for_each_signal(values.data(), node_count(), coefficients.data(), terms(), options.batch,
                  options.workers, [&](const double* y, double* c, int workers) {
                    const auto adjoint = [&](const double* source) {
                      impl_->method->adjoint(parity, source, weights.scale, {c, terms()}, workers);
                    };
                    adjoint(y);
                    // An overflow shows in the result, which is often far shorter than the values.
                    if (!is_moderate(c, terms()))
                      with_headroom({y, node_count()}, {c, terms()}, adjoint);
                    c[0] *= weights.first;
                    c[terms() - 1] *= weights.last;
                  });
}

void ndct(Parity parity, std::span<const double> coefficients, std::span<const double> nodes,
          std::span<double> values, double eps, AngleUnit unit, const RunOptions& options) {
  const std::size_t terms = signal_length("coefficients", coefficients.size(), options.batch);
  check_apart("nodes and values", nodes, values);
  const bool reused = options.batch.count() > 2;
  const auto method = make_method(terms, {nodes, unit, reused}, eps, options.workers);
  run_forward(*method, parity, terms, nodes.size(), coefficients, values, options);
}

}  // namespace trigquad
