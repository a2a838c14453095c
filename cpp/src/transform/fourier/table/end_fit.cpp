// The constants are empirical, and tests/samples/test_ends.py has the cases that set them.

#include "transform/fourier/table/end_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/memory.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail {
namespace {

constexpr std::size_t min_fitted = 3;
constexpr double significant = 4;  // standard deviations
// Of χ². They are lenient, as the noise may be an estimate.
constexpr double max_squares_per_sample = 2, spare_squares = 20;
// If σ is stated too low, the residuals may raise it by up to this factor.
constexpr double max_excess_scatter = 1.5;
// The relative doubt of the slope up to which errors propagate linearly.
constexpr double sharp_enough = 0.03;
constexpr int bisections = 7, max_steps = 40;
// A step counts as none below this change of log y, or this share of a standard deviation.
constexpr double converged = 1e-11, far_below_noise = 1e-7;

double finite_or(double number, double otherwise) {
  return std::isfinite(number) ? number : otherwise;
}

// Samples and laws are in units of the noise here.
class Fitter {
 public:
  explicit Fitter(const EndSamples& samples)
      : end_(samples), data_(samples.y.size()), log_weights_(data_.size()), shape_(data_.size()) {
    for (std::size_t j = 0; j < data_.size(); ++j) {
      data_[j] = end_.y[j] / end_.noise[j];
      log_weights_[j] = -std::log(end_.noise[j]);
    }
  }

  // On the first `count` samples, by Gauss and Newton's method in the slope alone.
  EndLawFit fit(std::size_t count) {
    poll_interrupt();
    count_ = count;
    double slope = end_.has_slope ? first_slope() : 0;
    set_shape(slope);
    for (int step = 0; end_.has_slope && step < max_steps; ++step) {
      const double tilt = sum([&](std::size_t j) { return shape_[j] * offset(j) * data_[j]; });
      const double width = std::sqrt(spread_);
      // The change of log y across the stretch. It is kept short.
      const double change = std::clamp(finite_or(tilt / (size_ * width), 0), -1.0, 1.0);
      if (std::abs(change) <= std::max(converged, far_below_noise / std::abs(size_))) break;
      set_shape(slope += change / width);
    }
    return describe(slope);
  }

  // Of the last fit.
  void write_gains(std::span<double> of_a, std::span<double> of_b) const {
    std::ranges::fill(of_a, 0.0);
    std::ranges::fill(of_b, 0.0);
    for (std::size_t j = 0; j < count_; ++j) {
      const double gain = shape_[j] * at_edge_ / end_.noise[j];
      of_b[j] = gain * offset(j) * inverse_spread();
      of_a[j] = gain - centre_ * of_b[j];
    }
  }

 private:
  template <class Term>
  double sum(const Term& term) const {
    double total = 0;
    for (std::size_t j = 0; j < count_; ++j) total += term(j);
    return total;
  }

  double offset(std::size_t j) const { return end_.u[j] - centre_; }
  double inverse_spread() const { return end_.has_slope ? finite_or(1 / spread_, 0) : 0; }

  // Of a line through log|y|, where the samples stand out of the noise.
  double first_slope() const {
    const auto weight = [&](std::size_t j) {
      return std::max(data_[j] * data_[j] - significant, 0.0);
    };
    const auto mean = [&, total = sum(weight)](const auto& term) {
      return sum([&](std::size_t j) { return weight(j) > 0 ? weight(j) * term(j) : 0; }) / total;
    };
    const auto log_size = [&](std::size_t j) { return std::log(std::abs(end_.y[j])); };
    const double u = mean([&](std::size_t j) { return end_.u[j]; }), level = mean(log_size);
    const double rise =
        mean([&](std::size_t j) { return (end_.u[j] - u) * (log_size(j) - level); });
    return finite_or(rise / mean([&](std::size_t j) { return std::pow(end_.u[j] - u, 2); }), 0);
  }

  // The law with the norm 1, and the best multiple of it.
  void set_shape(double slope) {
    double peak = -HUGE_VAL;
    for (std::size_t j = 0; j < count_; ++j) {
      peak = std::max(peak, shape_[j] = slope * end_.u[j] + log_weights_[j]);
    }
    for (std::size_t j = 0; j < count_; ++j) shape_[j] = std::exp(shape_[j] - peak);
    const double norm = std::sqrt(sum([&](std::size_t j) { return shape_[j] * shape_[j]; }));
    for (std::size_t j = 0; j < count_; ++j) shape_[j] /= norm;
    at_edge_ = std::exp(-peak) / norm;
    size_ = sum([&](std::size_t j) { return shape_[j] * data_[j]; });
    centre_ = sum([&](std::size_t j) { return shape_[j] * shape_[j] * end_.u[j]; });
    spread_ = sum([&](std::size_t j) { return std::pow(shape_[j] * offset(j), 2); });
  }

  EndLawFit describe(double slope) const {
    const double skew = inverse_spread() * sum([&](std::size_t j) {
                          return std::pow(shape_[j] * offset(j), 2) * offset(j);
                        });
    // It is orthogonal to the law, and to its derivative by the slope.
    const auto next_term = [&](std::size_t j) {
      const double d = offset(j);
      return shape_[j] * (end_.has_slope ? (d * d - skew * d - spread_) / 2 : d);
    };
    const auto residual = [&](std::size_t j) { return data_[j] - size_ * shape_[j]; };
    const double squares = sum([&](std::size_t j) { return std::pow(residual(j), 2); });
    const double norm = std::sqrt(sum([&](std::size_t j) { return std::pow(next_term(j), 2); }));
    const double score = sum([&](std::size_t j) { return next_term(j) * residual(j); }) / norm;
    const double freedom = std::max(double(count_) - 2 - end_.has_slope, 1.0);
    const double scatter = std::sqrt(std::max((squares - score * score) / freedom, 1.0));

    EndLawFit result{};
    result.samples = double(count_);
    result.value = size_ * at_edge_;
    result.slope = slope;
    result.strength = std::abs(size_);
    result.squares = squares;
    result.deviations[0] = at_edge_ * std::sqrt(1 + centre_ * centre_ * inverse_spread());
    result.deviations[1] = at_edge_ * std::sqrt(inverse_spread());
    result.bend = finite_or(score / (norm * size_), 0);
    result.bend_deviation =
        finite_or(std::min(scatter, max_excess_scatter) / (norm * std::abs(size_)), HUGE_VAL);
    result.bent[0] = end_.has_slope ? (centre_ * (centre_ + skew) - spread_) / 2 : -centre_;
    result.bent[1] = end_.has_slope ? -centre_ - skew / 2 : 1;
    result.bent[2] = end_.has_slope ? 0.5 : 0;
    return result;
  }

  const EndSamples& end_;
  Buffer<double> data_, log_weights_, shape_;
  std::size_t count_ = 0;
  double at_edge_ = 0, size_ = 0;   // the shape's value at u = 0, and the law over the shape
  double centre_ = 0, spread_ = 0;  // the mean and the variance of u, weighted by shape²
};

bool fits_roughly(const EndLawFit& fit) {
  return fit.squares <= max_squares_per_sample * fit.samples + spare_squares;
}

// Whether the law stands out of the noise, and its slope is known in sign or else is harmless.
bool is_known(const EndLawFit& fit, const EndSamples& samples) {
  const double scale = std::max(std::abs(fit.slope), samples.reach.least);
  const bool has_signal = fit.strength > min_end_strength || !samples.has_slope;
  return has_signal && significant * fit.deviations[1] <= std::abs(fit.value) * scale;
}

// Narrows the numbers of samples between which a test begins to hold.
template <class Test>
std::pair<std::size_t, std::size_t> bisect(std::size_t low, std::size_t high, const Test& holds) {
  for (int step = 0; step < bisections && low + 1 < high; ++step) {
    const auto middle = std::size_t(std::lround(std::sqrt(double(low) * double(high))));
    (holds(middle) ? high : low) = middle;
  }
  return {low, high};
}

}  // namespace

EndLawFits fit_end_law(const EndSamples& samples, std::span<double> gains_of_a,
                       std::span<double> gains_of_b) {
  Fitter fitter(samples);
  const auto disagrees = [&](std::size_t count) {
    const EndLawFit fit = fitter.fit(count);
    return !(fits_roughly(fit) && std::abs(fit.bend) <= significant * fit.bend_deviation);
  };
  const auto is_sharp = [&](std::size_t count) {
    const EndLawFit fit = fitter.fit(count);
    const auto [factor, offset, least] = samples.reach;
    const double fall = std::max(factor * fit.slope + offset, least);
    return fit.deviations[1] <= sharp_enough * std::abs(fit.value) * fall;
  };

  const std::size_t total = samples.y.size();
  std::size_t longest = total;
  if (disagrees(total)) {
    longest = bisect(min_end_samples, total, disagrees).first;
    // Noise may fail a short stretch by chance. Then one of twice the length passes.
    if (2 * longest < total && !disagrees(2 * longest)) {
      longest = bisect(2 * longest, total, disagrees).first;
    }
  }
  std::size_t used = std::max(longest / 2, min_fitted);
  if (!is_sharp(used)) used = bisect(used, longest, is_sharp).second;

  // Where the data have sunk into their noise, only those further in can tell the slope.
  for (std::size_t count = used; count < total && !is_known(fitter.fit(count), samples);) {
    count = std::min(count + (count + 3) / 4, total);
    const EndLawFit fit = fitter.fit(count);
    if (is_known(fit, samples) && fits_roughly(fit)) used = count;
  }

  EndLawFits fits;
  fits.widest = fitter.fit(std::max(longest, used));
  fits.used = fitter.fit(used);
  fitter.write_gains(gains_of_a, gains_of_b);
  return fits;
}

}  // namespace trigquad::detail
