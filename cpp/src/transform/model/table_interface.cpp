// The public SampledKernelTransform.

#include "base/checks.hpp"
#include "transform/bessel/table.hpp"
#include "transform/hilbert/table.hpp"
#include "trigquad/kernel_samples.hpp"

namespace trigquad {
namespace {

using detail::table::KernelOfTable;

template <class Transform, class Kernel>
SampledKernelTransform from_samples(std::span<const double> y, std::span<const double> x,
                                    SampleOptions options, const Kernel& kernel) {
  if (options.method == SampleMethod::automatic) options.method = SampleMethod::spline;
  return SampledKernelTransform(std::make_shared<const Transform>(
      detail::table::make_table(y, x, options, Transform::weight_for(kernel).zeros()), kernel));
}

std::vector<double> computed(const KernelOfTable& core, decltype(&KernelOfTable::evaluate) compute,
                             std::span<const double> points, int workers) {
  core.check_points(points);
  detail::check_workers(workers);
  if (compute != &KernelOfTable::errors && core.diverges(points))
    throw std::domain_error("the transform has no value at k = 0: the integral diverges");
  const std::size_t rows = core.orders() * core.table.y.rows();
  detail::require_memory(8.0 * double(rows) * double(points.size()), "the result");
  std::vector<double> results(rows * points.size());
  (core.*compute)(points, results, workers);
  return results;
}

}  // namespace

std::vector<double> SampledKernelTransform::operator()(std::span<const double> points,
                                                       int workers) const {
  return computed(*core_, &KernelOfTable::evaluate, points, workers);
}

std::vector<double> SampledKernelTransform::error_at(std::span<const double> points,
                                                     int workers) const {
  return computed(*core_, &KernelOfTable::errors, points, workers);
}

std::vector<double> SampledKernelTransform::standard_deviation(std::span<const double> points,
                                                               int workers) const {
  return computed(*core_, &KernelOfTable::deviations, points, workers);
}

std::optional<EndFit> SampledKernelTransform::head(std::size_t signal) const {
  return core_->table.description(false, signal);
}

std::optional<EndFit> SampledKernelTransform::tail(std::size_t signal) const {
  return core_->table.description(true, signal);
}

SampledKernelTransform hankel_from_samples(std::span<const double> y, std::span<const double> x,
                                           std::vector<double> orders,
                                           const SampleOptions& options) {
  return from_samples<detail::bessel::TableTransform>(
      y, x, options, detail::bessel::Orders{false, std::move(orders)});
}

SampledKernelTransform spherical_bessel_from_samples(std::span<const double> y,
                                                     std::span<const double> x,
                                                     std::vector<double> orders,
                                                     const SampleOptions& options) {
  return from_samples<detail::bessel::TableTransform>(
      y, x, options, detail::bessel::Orders{true, std::move(orders)});
}

SampledKernelTransform hilbert_from_samples(std::span<const double> y, std::span<const double> x,
                                            const SampleOptions& options, Symmetry symmetry) {
  return from_samples<detail::hilbert::TableTransform>(y, x, options, symmetry);
}

}  // namespace trigquad
