// The public Transform.

#include "transform/interface.hpp"
#include "approx/integrand.hpp"
#include "transform/fourier/function/plan.hpp"
#include "trigquad/transform.hpp"

namespace trigquad {
namespace {

using detail::check_real;
using detail::fill_complex;
using detail::reject;
using Complex = std::complex<double>;

}  // namespace

Transform::Transform(Kind kind, const Integrand& f, const TransformOptions& options) : kind_(kind) {
  detail::Solution solution =
      detail::solve(kind, detail::approx::function_of(f), detail::problem_for(kind, options),
                    {.driver = {.trace = options.trace}});
  impl_ = std::move(solution.transform);
  detail::throw_if_failed(solution.status, *this, solution.miss);
}

std::size_t Transform::components() const { return impl_->components(); }
bool Transform::is_complex() const { return impl_->parts(kind_) == 2; }
double Transform::error() const { return impl_->state().error; }
double Transform::max_frequency() const {
  return impl_->state().summands.highest_omega / (2 * std::numbers::pi);
}
std::size_t Transform::evaluations() const { return impl_->state().evaluations; }
std::optional<Range> Transform::probed() const { return impl_->state().probed; }
std::span<const Range> Transform::extrapolated() const { return impl_->state().extrapolated; }

Transform Transform::cosine() const {
  if (kind_ != Kind::fourier) reject("only a Fourier transform has a cosine and a sine part");
  return {Kind::cosine, impl_};
}

Transform Transform::sine() const { return {Kind::sine, cosine().impl_}; }

namespace {

void evaluate_checked(const detail::FunctionTransform& transform, Kind kind,
                      Frequencies frequencies, std::span<double> values, int workers) {
  detail::check_frequencies(frequencies);
  detail::check_workers(workers);
  detail::check_apart("frequencies and values", frequencies.values, values);
  if (transform.diverges(kind, frequencies)) {
    throw std::domain_error(
        "the transform has no value at frequency 0: the integral of f diverges");
  }
  transform.evaluate(kind, frequencies, values, workers);
}

}  // namespace

void Transform::evaluate(Frequencies frequencies, std::span<double> values, int workers) const {
  check_real(impl_->parts(kind_));
  evaluate_checked(*impl_, kind_, frequencies, values, workers);
}

void Transform::evaluate(Frequencies frequencies, std::span<Complex> values, int workers) const {
  fill_complex(values, impl_->parts(kind_), [&](std::span<double> numbers) {
    evaluate_checked(*impl_, kind_, frequencies, numbers, workers);
  });
}

std::vector<double> Transform::error_at(Frequencies frequencies) const {
  detail::check_frequencies(frequencies);
  std::vector<double> errors(components() * frequencies.size());
  impl_->errors(kind_, frequencies, errors);
  return errors;
}

std::optional<Miss> Transform::first_miss(Frequencies frequencies) const {
  detail::check_frequencies(frequencies);
  return impl_->first_miss(kind_, frequencies);
}

Plan Transform::plan(Frequencies frequencies) const {
  detail::check_frequencies(frequencies);
  const detail::TransformState& state = impl_->state();
  if (state.layout.lower.empty()) reject("a transform that has no finite error has no plan");
  auto plan =
      std::make_shared<detail::FunctionPlan>(kind_, *state.problem, state.layout, frequencies);
  return Plan(plan, [plan](const Integrand& g) {
    detail::Solution solution = plan->refined(detail::approx::function_of(g));
    const Transform transform(plan->kind(), std::move(solution.transform));
    detail::throw_if_failed(solution.status, transform, solution.miss);
    return transform.plan(plan->frequencies());
  });
}

}  // namespace trigquad
