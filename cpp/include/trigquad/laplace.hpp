// The inverse Laplace transform, to a tolerance at given times:
//
//   const auto F = [](std::complex<double> s) { return 1.0 / (s * s + 1.0); };
//   const auto f = trigquad::inverse_laplace(F, t, {.tol = 1e-10});
//   const std::vector<double> values = f(t), errors = f.error_at(t);
//
// The result serves all times from the least to the greatest of those. It is real if F is real for
// real s. A missed tolerance throws MissedBy<KernelTransform>, and so does a singularity right of
// the abscissa, with Cause::not_causal.
#pragma once

#include <complex>
#include <concepts>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <utility>

#include "trigquad/kernel_transform.hpp"

namespace trigquad {

// F(s). Its exceptions pass through the library. It is called only on the caller's thread.
struct LaplaceImage {
  using Complex = std::complex<double>;
  // Fills `values`, of shape (components, s.size()).
  using Batched = std::function<void(std::span<const Complex> s, std::span<Complex> values)>;

  template <std::invocable<Complex> F>
  LaplaceImage(F f)
      : batched([f = std::move(f)](std::span<const Complex> s, std::span<Complex> values) mutable {
          for (std::size_t j = 0; j < s.size(); ++j) values[j] = f(s[j]);
        }) {}
  LaplaceImage(Batched f, std::size_t count) : batched(std::move(f)), components(count) {}

  Batched batched;
  std::size_t components = 1;
};

struct LaplaceOptions {
  // The error is at most the larger of tol and rtol times the largest |f| at the times, or with
  // `pointwise` each |f|. If both are 0, rtol is 1e-10.
  double tol = 0;
  double rtol = 0;
  bool pointwise = false;
  // F is analytic for Re s > abscissa, and is called only there.
  double abscissa = 0;
  // These are as in TransformOptions, along a line of constant Re s.
  std::optional<double> resolution = 0.01;
  std::size_t max_evaluations = 1'000'000;
  std::ostream* trace = nullptr;
};

// The times lie from 1e-30 to 1e30.
KernelTransform inverse_laplace(const LaplaceImage& F, std::span<const double> t,
                                const LaplaceOptions& options = {});

}  // namespace trigquad
