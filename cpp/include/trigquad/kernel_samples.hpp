// Hankel, spherical Bessel and Hilbert transforms of a table of samples on any grid:
//
//   const auto H = trigquad::hankel_from_samples(y, x, {0, 1}, {.tail = {EndLaw::power}});
//   const std::vector<double> values = H(k), errors = H.error_at(k);
//
// The integrals are those of kernel_transform.hpp, and the options those of samples.hpp.
// SampleMethod::automatic is the spline.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "trigquad/kernel_transform.hpp"
#include "trigquad/sample_types.hpp"

namespace trigquad {

namespace detail::table {
class KernelOfTable;
}

// A function of k, or of y. It is immutable and cheap to copy, and any number of threads may use
// one at once. Results have the shape (orders, signals, points).
class SampledKernelTransform {
 public:
  // For the functions below.
  explicit SampledKernelTransform(std::shared_ptr<const detail::table::KernelOfTable> core)
      : core_(std::move(core)) {}

  // It throws std::domain_error at k = 0 if the integral diverges there.
  std::vector<double> operator()(std::span<const double> points, int workers = 1) const;
  // An estimate: from the spacing of x, and from head and tail.
  std::vector<double> error_at(std::span<const double> points, int workers = 1) const;
  // What `sigma` gives each value. The time goes as the samples times the points.
  std::vector<double> standard_deviation(std::span<const double> points, int workers = 1) const;

  std::optional<EndFit> head(std::size_t signal = 0) const;
  std::optional<EndFit> tail(std::size_t signal = 0) const;

 private:
  std::shared_ptr<const detail::table::KernelOfTable> core_;
};

SampledKernelTransform hankel_from_samples(std::span<const double> y, std::span<const double> x,
                                           std::vector<double> orders = {0},
                                           const SampleOptions& options = {});

SampledKernelTransform spherical_bessel_from_samples(std::span<const double> y,
                                                     std::span<const double> x,
                                                     std::vector<double> orders = {0},
                                                     const SampleOptions& options = {});

SampledKernelTransform hilbert_from_samples(std::span<const double> y, std::span<const double> x,
                                            const SampleOptions& options = {},
                                            Symmetry symmetry = Symmetry::none);

}  // namespace trigquad
