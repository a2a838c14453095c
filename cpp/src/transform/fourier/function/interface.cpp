// The public Transform and Plan.

#include "transform/interface.hpp"
#include "approx/integrand.hpp"
#include "transform/fourier/function/plan.hpp"
#include "trigquad/transform.hpp"

namespace trigquad {
namespace {

using detail::check_real;
using detail::fill_complex;
using detail::numbers_of;
using detail::parts_of;
using detail::reject;
using detail::View;
using Complex = std::complex<double>;

template <class Number>
auto view_of(const char* name, std::span<Number> values, std::size_t length) {
  if (length == 0 ? !values.empty() : values.size() % length != 0) {
    reject(name, " has ", values.size(), " numbers, which is no multiple of ", length);
  }
  const auto numbers = numbers_of(values);
  using Real = typename decltype(numbers)::element_type;
  return View<Real>::of(numbers.data(), length,
                        {length ? values.size() / length : 0, parts_of<Number>});
}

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
  return Plan(
      std::make_shared<detail::FunctionPlan>(kind_, *state.problem, state.layout, frequencies));
}

std::span<const double> Plan::x() const { return impl_->nodes().x(); }
std::size_t Plan::frequency_count() const { return impl_->frequencies().size(); }

void Plan::apply(std::span<const double> g, std::span<double> values,
                 std::span<double> errors) const {
  check_real(impl_->parts(1));
  impl_->apply(view_of("g", g, x().size()), values, errors, 1);
}

void Plan::apply(std::span<const double> g, std::span<Complex> values,
                 std::span<double> errors) const {
  fill_complex(values, impl_->parts(1), [&](std::span<double> numbers) {
    impl_->apply(view_of("g", g, x().size()), numbers, errors, 1);
  });
}

void Plan::apply(std::span<const Complex> g, std::span<Complex> values,
                 std::span<double> errors) const {
  impl_->apply(view_of("g", g, x().size()), numbers_of(values), errors, 1);
}

template <class Number>
Plan::Result<Number> Plan::apply(const Integrand& g) const {
  const std::size_t size = g.components() * frequency_count();
  Result<Number> result{std::vector<Number>(size), std::vector<double>(size)};
  const detail::approx::Function function = detail::approx::function_of(g);
  const View<const double> values = function(x()).view;
  const auto fill = [&](std::span<double> numbers) {
    impl_->apply(values, numbers, result.errors, 1);
  };
  if constexpr (parts_of<Number> == 2) {
    fill_complex(result.values, impl_->parts(values.inner), fill);
  } else {
    check_real(impl_->parts(values.inner));
    fill(result.values);
  }
  return result;
}

template <class Number>
std::vector<Number> Plan::matrix() const {
  std::vector<Number> result(frequency_count() * x().size());
  const auto fill = [&](std::span<double> numbers) { impl_->matrix(numbers); };
  if constexpr (parts_of<Number> == 2) {
    fill_complex(result, impl_->parts(1), fill);
  } else {
    check_real(impl_->parts(1));
    fill(result);
  }
  return result;
}

template <class Number>
std::vector<Number> Plan::adjoint(std::span<const Number> values) const {
  if (parts_of<Number> == 1) check_real(impl_->parts(1));
  const auto view = view_of("values", values, frequency_count());
  std::vector<Number> result(view.signals / view.inner * x().size());
  impl_->adjoint(view, view_of("the result", std::span(result), x().size()), 1);
  return result;
}

Plan Plan::refined(const Integrand& g) const {
  detail::Solution solution = impl_->refined(detail::approx::function_of(g));
  const Transform transform(impl_->kind(), std::move(solution.transform));
  detail::throw_if_failed(solution.status, transform, solution.miss);
  return transform.plan(impl_->frequencies());
}

template Plan::Result<double> Plan::apply(const Integrand&) const;
template Plan::Result<Complex> Plan::apply(const Integrand&) const;
template std::vector<double> Plan::matrix() const;
template std::vector<Complex> Plan::matrix() const;
template std::vector<double> Plan::adjoint(std::span<const double>) const;
template std::vector<Complex> Plan::adjoint(std::span<const Complex>) const;

}  // namespace trigquad
