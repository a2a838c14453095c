#include "trigquad/samples.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "transform/fourier/table/noise/uncertainty.hpp"
#include "transform/fourier/table/transform.hpp"

namespace trigquad {
namespace {

using namespace detail::table;
using detail::View;

Parities parities_of(std::optional<Parity> parity) {
  return parity ? Parities::only(*parity) : both_parities;
}

Waves checked_waves(const TableTransform& core, Frequencies frequencies,
                    std::optional<Parity> parity, int workers) {
  detail::check_workers(workers);
  detail::check_finite("frequencies", frequencies.values);
  const Waves waves(frequencies, parities_of(parity), workers);
  core.check(waves);
  return waves;
}

void check_convergence(const TableTransform& core, const Waves& waves) {
  if (waves.parities.cosine && core.may_diverge() &&
      std::ranges::count(waves.frequencies.values, 0) > 0) {
    detail::reject(
        "the transform has no value at frequency 0: the tail falls like 1/x or slower, "
        "so ∫y diverges; leave that frequency out");
  }
}

// A span that is to hold results, as a view.
View<double> view_of(const char* name, std::span<double> values, Frequencies frequencies,
                     Batch batch) {
  detail::check_size(name, values.size(), frequencies.size(), batch);
  detail::check_apart("frequencies and results", frequencies.values, values);
  return View<double>::of(values.data(), frequencies.size(), batch);
}

}  // namespace

SampledIntegral::SampledIntegral(Core core, Batch batch, std::optional<Parity> parity)
    : core_(std::move(core)), batch_(batch), parity_(parity) {}

void SampledIntegral::error_at(Frequencies frequencies, std::span<double> errors,
                               int workers) const {
  core_->errors(checked_waves(*core_, frequencies, parity_, workers),
                view_of("errors", errors, frequencies, batch_));
}

double SampledIntegral::error() const {
  const std::vector<double> errors = core_->largest_errors(parities_of(parity_));
  return errors.empty() ? 0 : std::ranges::max(errors);
}

void SampledIntegral::standard_deviation(Frequencies frequencies, std::span<double> deviations,
                                         int workers) const {
  const View<double> results = view_of("deviations", deviations, frequencies, batch_);
  const Waves waves = checked_waves(*core_, frequencies, parity_, workers);
  check_convergence(*core_, waves);
  const std::vector<double> units = noise_units(core_->table);
  const Moments moments = core_->moments(waves, units);
  for (std::size_t signal = 0; signal < results.signals; ++signal) {
    const std::size_t row = units.size() == 1 ? 0 : signal;
    for (std::size_t j = 0; j < results.length; ++j) {
      const double variance = (waves.parities.cosine ? moments.cosine[row][j] : 0) +
                              (waves.parities.sine ? moments.sine[row][j] : 0);
      results(signal, j) = units[row] * std::sqrt(variance);
    }
  }
}

double SampledIntegral::nyquist() const { return 0.5 / core_->table.grid.widest; }

std::optional<EndFit> SampledIntegral::head(std::size_t signal) const {
  return core_->table.description(false, signal);
}

std::optional<EndFit> SampledIntegral::tail(std::size_t signal) const {
  return core_->table.description(true, signal);
}

SampledTransform::SampledTransform(Parity parity, std::span<const double> y,
                                   std::span<const double> x, const SampleOptions& options)
    : SampledIntegral(
          std::make_shared<const TableTransform>(make_table(y, x, options, parity == Parity::sine)),
          options.batch, parity) {}

void SampledTransform::evaluate(Frequencies frequencies, std::span<double> values,
                                int workers) const {
  const View<double> results = view_of("values", values, frequencies, batch_);
  const Waves waves = checked_waves(*core_, frequencies, parity_, workers);
  check_convergence(*core_, waves);
  core_->evaluate(waves, results, results);
}

SampledFourierTransform::SampledFourierTransform(std::span<const double> y,
                                                 std::span<const double> x,
                                                 const SampleOptions& options)
    : SampledIntegral(std::make_shared<const TableTransform>(make_table(y, x, options, 0)),
                      options.batch, {}) {}

void SampledFourierTransform::evaluate(Frequencies frequencies, std::span<double> cosines,
                                       std::span<double> sines, int workers) const {
  detail::check_apart<double>("cosines and sines", cosines, sines);
  const Waves waves = checked_waves(*core_, frequencies, parity_, workers);
  check_convergence(*core_, waves);
  core_->evaluate(waves, view_of("cosines", cosines, frequencies, batch_),
                  view_of("sines", sines, frequencies, batch_));
}

void SampledFourierTransform::evaluate(Frequencies frequencies,
                                       std::span<std::complex<double>> values, int workers) const {
  detail::check_size("values", values.size(), frequencies.size(), batch_);
  detail::Buffer<double> cosines(values.size()), sines(values.size());
  evaluate(frequencies, cosines.span(), sines.span(), workers);
  for (std::size_t j = 0; j < values.size(); ++j) values[j] = {cosines[j], -sines[j]};
}

SampledTransform SampledFourierTransform::cosine() const { return {core_, batch_, Parity::cosine}; }
SampledTransform SampledFourierTransform::sine() const { return {core_, batch_, Parity::sine}; }

}  // namespace trigquad
