// Fourier integrals of a function at any real frequencies, to a tolerance:
//
//   const auto F = trigquad::cosine_transform([](double x) { return std::exp(-x); }, {.tol =
//   1e-10}); const std::vector<double> values = F(trigquad::Frequencies::omega(omegas));
//
// f may have jumps, kinks, singularities and slow or oscillating tails. The error is an estimate.
// Results and plans are immutable and cheap to copy, and any number of threads may use one at once.
// Arrays of results have the shape (components, frequencies).
#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "trigquad/adaptive_types.hpp"
#include "trigquad/integrand.hpp"
#include "trigquad/plan.hpp"
#include "trigquad/types.hpp"

namespace trigquad {

namespace detail {
class FunctionTransform;
}  // namespace detail

class Transform {
 public:
  Transform(Kind kind, const Integrand& f, const TransformOptions& options = {});

  Kind kind() const { return kind_; }
  std::size_t components() const;
  // Whether the values are: those of a complex f, or of Kind::fourier.
  bool is_complex() const;

  // Limits the error of every component up to max_frequency(). It is infinite if the error grows
  // past the tolerance near some frequencies: see error_at.
  double error() const;
  double max_frequency() const;
  std::size_t evaluations() const;
  // The least and the greatest |x| between which the resolution held.
  std::optional<Range> probed() const;
  // Where an expansion stood in for values of f that were invalid or untrusted.
  std::span<const Range> extrapolated() const;

  // From the same values of f, for Kind::fourier: F = C − iS.
  Transform cosine() const;
  Transform sine() const;

  // It throws std::domain_error at the frequency 0 if ∫f diverges at infinity, except for a sine.
  void evaluate(Frequencies frequencies, std::span<double> values, int workers = 1) const;
  void evaluate(Frequencies frequencies, std::span<std::complex<double>> values,
                int workers = 1) const;

  template <class Number = double>
  std::vector<Number> values(Frequencies frequencies, int workers = 1) const {
    std::vector<Number> result(components() * frequencies.size());
    evaluate(frequencies, result, workers);
    return result;
  }
  std::vector<double> operator()(Frequencies frequencies) const { return values(frequencies); }

  std::vector<double> error_at(Frequencies frequencies) const;
  // The first of these frequencies at which that passes the tolerance. Evaluation does not check.
  std::optional<Miss> first_miss(Frequencies frequencies) const;

  Plan plan(Frequencies frequencies) const;

 private:
  Transform(Kind kind, std::shared_ptr<const detail::FunctionTransform> impl)
      : kind_(kind), impl_(std::move(impl)) {}

  Kind kind_;
  std::shared_ptr<const detail::FunctionTransform> impl_;
};

using ConvergenceError = MissedBy<Transform>;

inline Transform cosine_transform(const Integrand& f, const TransformOptions& options = {}) {
  return {Kind::cosine, f, options};
}

inline Transform sine_transform(const Integrand& f, const TransformOptions& options = {}) {
  return {Kind::sine, f, options};
}

inline Transform fourier_transform(const Integrand& f, const TransformOptions& options = {}) {
  return {Kind::fourier, f, options};
}

}  // namespace trigquad
