// Fourier integrals of a table of samples y(x) on any grid, from the first x to the last.
//
//   const auto F = trigquad::cosine_from_samples(y, x, {.method = SampleMethod::spline});
//   F.evaluate(Frequencies::omega(omega), values);
//
// Evaluation adds an error of about 1e-13·∫|y| to that of the method.
#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <span>

#include "trigquad/types.hpp"

namespace trigquad {

enum class SampleMethod {
  trapezoid,  // the plain sum, which aliases past Nyquist's frequency ω = π/(widest step)
  linear,     // the exact integral of the lines through the samples, at any frequency
  spline      // the same for the not-a-knot cubic spline
};

struct SampleOptions {
  SampleMethod method = SampleMethod::trapezoid;
  Batch batch = {};  // of y and of all results; the signals share x
};

namespace detail {
class SampledIntegrals;
}

// ∫y·cos(ωx) dx or ∫y·sin(ωx) dx. Immutable and cheap to copy; any number of threads may use one at
// once. It keeps no reference to the table.
class SampledTransform {
 public:
  void evaluate(Frequencies frequencies, std::span<double> values, int workers = 1) const;

 private:
  friend class SampledFourierTransform;
  SampledTransform(std::shared_ptr<const detail::SampledIntegrals> integrals, Parity parity);

  std::shared_ptr<const detail::SampledIntegrals> integrals_;
  Parity parity_;
};

// ∫y·exp(−iωx) dx = C − iS, with both parities from one pass.
class SampledFourierTransform {
 public:
  // x has at least two values, and strictly ascends or descends.
  SampledFourierTransform(std::span<const double> y, std::span<const double> x,
                          const SampleOptions& options = {});

  void evaluate(Frequencies frequencies, std::span<std::complex<double>> values,
                int workers = 1) const;
  void evaluate(Frequencies frequencies, std::span<double> cosines, std::span<double> sines,
                int workers = 1) const;

  SampledTransform cosine() const { return {integrals_, Parity::cosine}; }
  SampledTransform sine() const { return {integrals_, Parity::sine}; }

 private:
  std::shared_ptr<const detail::SampledIntegrals> integrals_;
};

inline SampledFourierTransform fourier_from_samples(std::span<const double> y,
                                                    std::span<const double> x,
                                                    const SampleOptions& options = {}) {
  return {y, x, options};
}

inline SampledTransform cosine_from_samples(std::span<const double> y, std::span<const double> x,
                                            const SampleOptions& options = {}) {
  return fourier_from_samples(y, x, options).cosine();
}

inline SampledTransform sine_from_samples(std::span<const double> y, std::span<const double> x,
                                          const SampleOptions& options = {}) {
  return fourier_from_samples(y, x, options).sine();
}

}  // namespace trigquad
