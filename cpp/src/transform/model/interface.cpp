// The public KernelTransform.

#include "transform/interface.hpp"

#include "approx/integrand.hpp"
#include "transform/bessel/plan.hpp"
#include "transform/bessel/solve.hpp"
#include "transform/hilbert/solve.hpp"
#include "trigquad/kernel_transform.hpp"

namespace trigquad {
namespace {

void evaluate_checked(const detail::ModelTransform& transform, std::span<const double> points,
                      std::span<double> values, int workers) {
  transform.check_points(points);
  detail::check_workers(workers);
  detail::check_apart("points and values", points, values);
  if (transform.diverges(points))
    throw std::domain_error("the transform has no value at k = 0: the integral diverges");
  transform.evaluate(points, values, workers);
}

}  // namespace

KernelTransform::KernelTransform(detail::ModelSolution solution)
    : impl_(std::move(solution.transform)), evaluations_(solution.outcome.evaluations) {
  detail::throw_if_failed(solution.status, *this, solution.miss);
}

std::size_t KernelTransform::outputs() const { return impl_->outputs(); }
bool KernelTransform::is_complex() const { return impl_->parts() == 2; }
double KernelTransform::error() const { return impl_->error(); }

void KernelTransform::evaluate(std::span<const double> points, std::span<double> values,
                               int workers) const {
  detail::check_real(impl_->parts());
  evaluate_checked(*impl_, points, values, workers);
}

void KernelTransform::evaluate(std::span<const double> points,
                               std::span<std::complex<double>> values, int workers) const {
  detail::fill_complex(values, impl_->parts(), [&](std::span<double> numbers) {
    evaluate_checked(*impl_, points, numbers, workers);
  });
}

std::vector<double> KernelTransform::error_at(std::span<const double> points) const {
  impl_->check_points(points);
  std::vector<double> errors(outputs() * points.size());
  impl_->errors(points, errors);
  return errors;
}

std::optional<Miss> KernelTransform::first_miss(std::span<const double> points) const {
  impl_->check_points(points);
  return impl_->first_miss(points);
}

Plan KernelTransform::plan(std::span<const double> k) const {
  if (impl_->state().layout.lower.empty())
    detail::reject("only a Bessel transform that has a finite error has a plan");
  const auto& own = static_cast<const detail::bessel::Transform&>(*impl_);
  if (own.diverges(k))
    throw std::domain_error("the transform has no value at k = 0: the integral diverges");
  auto plan = std::make_shared<detail::bessel::Plan>(own.orders(), own.state(), k);
  return Plan(plan, [plan](const Integrand& g) {
    return KernelTransform(plan->refined(detail::approx::function_of(g))).plan(plan->k());
  });
}

KernelTransform hankel_transform(const Integrand& f, std::vector<double> orders,
                                 const TransformOptions& options) {
  return KernelTransform(
      detail::bessel::solve({false, std::move(orders)}, detail::approx::function_of(f), options));
}

KernelTransform spherical_bessel_transform(const Integrand& f, std::vector<double> orders,
                                           const TransformOptions& options) {
  return KernelTransform(
      detail::bessel::solve({true, std::move(orders)}, detail::approx::function_of(f), options));
}

KernelTransform hilbert_transform(const Integrand& f, const TransformOptions& options,
                                  Symmetry symmetry) {
  return KernelTransform(detail::hilbert::solve(symmetry, detail::approx::function_of(f), options));
}

}  // namespace trigquad
