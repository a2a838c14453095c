#include "trigquad/samples.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "base/checks.hpp"
#include "base/matrix.hpp"
#include "kernels/type3/type3.hpp"
#include "transform/fourier/engine/engine.hpp"
#include "transform/fourier/table/interpolant.hpp"
#include "transform/fourier/table/spline.hpp"

namespace trigquad {
namespace detail {
namespace {

constexpr double max_angle = 1e280;  // and the largest x and ω

// Returns whether x descends.
bool check_positions(std::span<const double> x) {
  if (x.size() < 2) reject("x needs at least 2 samples, but has ", x.size());
  check_finite("x", x);
  const bool descends = x.back() < x.front();
  for (std::size_t j = 1; j < x.size(); ++j) {
    if (descends ? x[j] < x[j - 1] : x[j] > x[j - 1]) continue;
    reject("x must strictly ascend or descend, but x[", j, "] = ", x[j], " follows ", x[j - 1]);
  }
  if (std::max(std::abs(x.front()), std::abs(x.back())) >= max_angle) {
    reject("x runs from ", x.front(), " to ", x.back(), ", past the limit of ", max_angle);
  }
  return descends;
}

void copy(View<const double> source, View<double> target) {
  for (std::size_t signal = 0; signal < source.signals; ++signal) {
    const double* from = source[signal];
    double* to = target[signal];
    for (std::size_t j = 0; j < source.length; ++j) to[j * target.inner] = from[j * source.inner];
  }
}

}  // namespace

class SampledIntegrals {
 public:
  SampledIntegrals(std::span<const double> y, std::span<const double> x,
                   const SampleOptions& options)
      : batch(options.batch) {
    const bool descends = check_positions(x);
    check_size("y", y.size(), x.size(), batch);
    check_finite("y", y);
    require_memory(16.0 * double(x.size() + y.size()), "the samples");
    x_.assign(x.begin(), x.end());
    Matrix values(batch.count(), x.size(), Matrix::unset);
    copy(View<const double>::of(y.data(), x.size(), batch), values.view());
    if (descends) {
      std::ranges::reverse(x_);
      for (std::size_t s = 0; s < batch.count(); ++s) {
        std::reverse(values.view()[s], values.view()[s] + x.size());
      }
    }
    if (options.method == SampleMethod::trapezoid) {
      weigh(std::move(values));
    } else {
      interpolate(values.view(), options.method == SampleMethod::spline);
    }
  }

  // A span that is to hold results, as a view.
  View<double> view_of(const char* name, std::span<double> values, Frequencies frequencies) const {
    check_size(name, values.size(), frequencies.size(), batch);
    check_apart("frequencies and results", frequencies.values, values);
    return View<double>::of(values.data(), frequencies.size(), batch);
  }

  void evaluate(Frequencies frequencies, View<double> cosines, View<double> sines,
                int workers) const {
    check_workers(workers);
    check_frequencies(frequencies);
    if (engine_) {
      engine_->evaluate(frequencies, cosines, sines, workers);
    } else {
      Matrix cosine_sums(cosines.signals, cosines.length), sine_sums(sines.signals, sines.length);
      add_scattered(
          {x_, weighted_.view(), frequencies, cosine_sums.view(), sine_sums.view(), workers});
      copy(cosine_sums.view(), cosines);
      copy(sine_sums.view(), sines);
    }
    for (const View<double> results : {cosines, sines}) {
      const std::size_t size = results.signals * results.length;
      if (first_non_finite({results.data, size}) < size) {
        reject("the result overflows; rescale x or y toward 1");
      }
    }
  }

  const Batch batch;

 private:
  void weigh(Matrix values) {
    weighted_ = std::move(values);
    for (std::size_t s = 0; s < batch.count(); ++s) {
      double* row = weighted_.view()[s];
      for (std::size_t j = 0; j < x_.size(); ++j) {
        row[j] *= (x_[std::min(j + 1, x_.size() - 1)] - x_[j == 0 ? 0 : j - 1]) / 2;
      }
    }
  }

  void interpolate(View<const double> values, bool is_cubic) {
    // Within a factor of two, differences are exact, and a distant grid keeps its digits.
    const bool is_distant =
        x_.back() - x_.front() <= std::min(std::abs(x_.front()), std::abs(x_.back()));
    const double origin = is_distant ? x_.front() : 0;
    std::vector<double> offsets(x_.size()), widths(x_.size() - 1);
    for (std::size_t j = 0; j < x_.size(); ++j) offsets[j] = x_[j] - origin;
    for (std::size_t j = 0; j < widths.size(); ++j) widths[j] = x_[j + 1] - x_[j];
    Matrix curvatures(is_cubic ? values.signals : 0, x_.size(), Matrix::unset);
    if (is_cubic) Curvatures(widths).apply(values, curvatures.view());
    engine_.emplace(interpolant({origin, offsets}, values, curvatures.view()));
  }

  void check_frequencies(Frequencies frequencies) const {
    check_finite("frequencies", frequencies.values);
    const double reach = std::max({-x_.front(), x_.back(), 1.0});
    const double limit = max_angle / reach / frequencies.to_radians();
    for (const double value : frequencies.values) {
      if (std::abs(value) <= limit) continue;
      reject("the frequency ", value, " is too large: ω and ω·x must stay below ", max_angle);
    }
  }

  std::vector<double> x_;         // ascending
  Matrix weighted_;               // for the trapezoid rule
  std::optional<Engine> engine_;  // for an interpolant
};

}  // namespace detail

SampledTransform::SampledTransform(std::shared_ptr<const detail::SampledIntegrals> integrals,
                                   Parity parity)
    : integrals_(std::move(integrals)), parity_(parity) {}

void SampledTransform::evaluate(Frequencies frequencies, std::span<double> values,
                                int workers) const {
  const detail::View<double> results = integrals_->view_of("values", values, frequencies), none;
  const bool is_sine = parity_ == Parity::sine;
  integrals_->evaluate(frequencies, is_sine ? none : results, is_sine ? results : none, workers);
}

SampledFourierTransform::SampledFourierTransform(std::span<const double> y,
                                                 std::span<const double> x,
                                                 const SampleOptions& options)
    : integrals_(std::make_shared<const detail::SampledIntegrals>(y, x, options)) {}

void SampledFourierTransform::evaluate(Frequencies frequencies, std::span<double> cosines,
                                       std::span<double> sines, int workers) const {
  detail::check_apart<double>("cosines and sines", cosines, sines);
  integrals_->evaluate(frequencies, integrals_->view_of("cosines", cosines, frequencies),
                       integrals_->view_of("sines", sines, frequencies), workers);
}

void SampledFourierTransform::evaluate(Frequencies frequencies,
                                       std::span<std::complex<double>> values, int workers) const {
  detail::check_size("values", values.size(), frequencies.size(), integrals_->batch);
  detail::Buffer<double> cosines(values.size()), sines(values.size());
  evaluate(frequencies, cosines.span(), sines.span(), workers);
  for (std::size_t j = 0; j < values.size(); ++j) values[j] = {cosines[j], -sines[j]};
}

}  // namespace trigquad
