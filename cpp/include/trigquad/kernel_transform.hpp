// Hankel, spherical Bessel and Hilbert transforms of a function, to a tolerance:
//
//   const auto H = trigquad::hankel_transform(f, {0, 1}, {.tol = 1e-10});
//   const std::vector<double> values = H(k), errors = H.error_at(k);
//
// f may be all that transform.hpp allows, and the error is an estimate. A result is immutable and
// cheap to copy, and any number of threads may use one at once. A missed tolerance throws
// MissedBy<KernelTransform>.
#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "trigquad/adaptive_types.hpp"
#include "trigquad/integrand.hpp"
#include "trigquad/plan.hpp"

namespace trigquad {

namespace detail {
class ModelTransform;
struct ModelSolution;
}  // namespace detail

// A function of k, of y, or as in laplace.hpp of t. Arrays of results have the shape (orders,
// components, points).
class KernelTransform {
 public:
  // For the functions below.
  explicit KernelTransform(detail::ModelSolution solution);

  // The orders times the components.
  std::size_t outputs() const;
  bool is_complex() const;
  // At any point. It is infinite if the error may pass the tolerance somewhere: see error_at.
  double error() const;
  std::size_t evaluations() const { return evaluations_; }

  // It throws std::domain_error at k = 0 if the integral diverges there.
  void evaluate(std::span<const double> points, std::span<double> values, int workers = 1) const;
  void evaluate(std::span<const double> points, std::span<std::complex<double>> values,
                int workers = 1) const;

  template <class Number = double>
  std::vector<Number> values(std::span<const double> points, int workers = 1) const {
    std::vector<Number> result(outputs() * points.size());
    evaluate(points, result, workers);
    return result;
  }
  std::vector<double> operator()(std::span<const double> points) const { return values(points); }

  std::vector<double> error_at(std::span<const double> points) const;
  // The first of these points at which that passes the tolerance. Evaluation does not check.
  std::optional<Miss> first_miss(std::span<const double> points) const;

  // For a Bessel kernel. Its results have the shape (components, orders, k).
  Plan plan(std::span<const double> k) const;

 private:
  std::shared_ptr<const detail::ModelTransform> impl_;
  std::size_t evaluations_;
};

// ∫f(x)·J_order(kx)·x dx, for orders above −1 and up to 128. The interval is by default (0, ∞), and
// the k that are needed are given as Frequencies::omega.
KernelTransform hankel_transform(const Integrand& f, std::vector<double> orders = {0},
                                 const TransformOptions& options = {});

// ∫f(x)·j_order(kx)·x² dx, for whole orders.
KernelTransform spherical_bessel_transform(const Integrand& f, std::vector<double> orders = {0},
                                           const TransformOptions& options = {});

// With a symmetry, f is given for x > 0 and is mirrored about 0.
enum class Symmetry { none, even, odd };

// (1/π)·PV∫f(x)/(y − x) dx. The interval is by default the whole line, or with a symmetry (0, ∞).
// rtol is relative to the height of f, and there are no frequencies.
KernelTransform hilbert_transform(const Integrand& f, const TransformOptions& options = {},
                                  Symmetry symmetry = Symmetry::none);

}  // namespace trigquad
