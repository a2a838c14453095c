// Fourier integrals of a table of samples y(x) on any grid, with their errors.
//
//   const auto F = trigquad::cosine_from_samples(y, x, {.sigma = sigma, .tail = {EndLaw::power}});
//   F.evaluate(Frequencies::omega(omega), values);
//   F.error_at(Frequencies::omega(omega), errors);
//   F.standard_deviation(Frequencies::omega(omega), deviations);
//
// Evaluation adds an error of about 1e-13·∫|y| to that of the method.
#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>

#include "trigquad/sample_types.hpp"
#include "trigquad/types.hpp"

namespace trigquad {

namespace detail::table {
class TableTransform;
}

// What the real and the complex transforms share. They are immutable and cheap to copy; any number
// of threads may use one at once. They keep no reference to the table.
class SampledIntegral {
 public:
  // An estimate of the error of each value: from the spacing of x, and from head and tail.
  void error_at(Frequencies frequencies, std::span<double> errors, int workers = 1) const;
  // An estimate of the largest of those, for any signal. For SampleMethod::trapezoid it holds up to
  // Nyquist's frequency. It is infinite if ∫y diverges.
  double error() const;

  // What `sigma` gives each value. For a complex one, the root mean square of its error's modulus.
  void standard_deviation(Frequencies frequencies, std::span<double> deviations,
                          int workers = 1) const;

  // The frequency v = 1/(2h) of the widest step h.
  double nyquist() const;

  std::optional<EndFit> head(std::size_t signal = 0) const;
  std::optional<EndFit> tail(std::size_t signal = 0) const;

 protected:
  using Core = std::shared_ptr<const detail::table::TableTransform>;

  // Without a parity, it has both.
  SampledIntegral(Core core, Batch batch, std::optional<Parity> parity);

  Core core_;
  Batch batch_;
  std::optional<Parity> parity_;
};

// ∫y·cos(ωx) dx or ∫y·sin(ωx) dx.
class SampledTransform : public SampledIntegral {
 public:
  // x has at least two values, and strictly ascends or descends.
  SampledTransform(Parity parity, std::span<const double> y, std::span<const double> x,
                   const SampleOptions& options = {});

  void evaluate(Frequencies frequencies, std::span<double> values, int workers = 1) const;

 private:
  friend class SampledFourierTransform;
  SampledTransform(Core core, Batch batch, Parity parity)
      : SampledIntegral(std::move(core), batch, parity) {}
};

// ∫y·exp(−iωx) dx = C − iS, with both parities from one pass.
class SampledFourierTransform : public SampledIntegral {
 public:
  SampledFourierTransform(std::span<const double> y, std::span<const double> x,
                          const SampleOptions& options = {});

  void evaluate(Frequencies frequencies, std::span<std::complex<double>> values,
                int workers = 1) const;
  void evaluate(Frequencies frequencies, std::span<double> cosines, std::span<double> sines,
                int workers = 1) const;

  SampledTransform cosine() const;
  SampledTransform sine() const;
};

inline SampledFourierTransform fourier_from_samples(std::span<const double> y,
                                                    std::span<const double> x,
                                                    const SampleOptions& options = {}) {
  return {y, x, options};
}

inline SampledTransform cosine_from_samples(std::span<const double> y, std::span<const double> x,
                                            const SampleOptions& options = {}) {
  return {Parity::cosine, y, x, options};
}

inline SampledTransform sine_from_samples(std::span<const double> y, std::span<const double> x,
                                          const SampleOptions& options = {}) {
  return {Parity::sine, y, x, options};
}

}  // namespace trigquad
