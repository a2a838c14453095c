// The constants are empirical, and tests/samples/test_ends.py has the cases that set them.

#include "approx/table/ends/fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/memory.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::table {
namespace {

constexpr std::size_t min_fitted = 3;
constexpr double significant = 4;  // standard deviations
// Of χ². They are lenient, as the noise may be an estimate.
constexpr double max_squares_per_sample = 2, spare_squares = 20;
// If σ is stated too low, the residuals may raise it by up to this factor.
constexpr double max_excess_scatter = 1.5;
// The relative deviation of the slope up to which errors propagate linearly.
constexpr double sharp_enough = 0.03;
// The growth of a bend must be known to this part of the law's fall, from data within so many
// times the law's reach.
constexpr double sharp_growth = 0.1, deepest_stretch = 3;
constexpr double gap_safety = 1.03;  // for the terms after the bend
constexpr int bisections = 7, max_steps = 40;
// A step counts as none below this change of log y, or this share of a standard deviation.
constexpr double converged = 1e-11, far_below_noise = 1e-7;

// A fit is hopeless if its χ² is this many times what a step gains, what noise gives, and rounding.
constexpr double hopeless = 1e3;

// Up to this |u| from the edge, the data of a power bend more. This part of that is left at least.
constexpr double inner_stretch = 0.5, fading_bend = 0.3;

double finite_or(double number, double otherwise) {
  return std::isfinite(number) ? number : otherwise;
}

// Samples and laws are in units of the noise here.
class Fitter {
 public:
  Fitter(const Law& law, const EndSamples& samples)
      : law_(law),
        has_two_(law.parameters() == 2),
        end_(samples),
        data_(samples.y.size()),
        log_weights_(data_.size()),
        shape_(data_.size()) {
    for (std::size_t j = 0; j < data_.size(); ++j) {
      data_[j] = end_.y[j] / end_.noise[j];
      log_weights_[j] = -std::log(end_.noise[j]);
    }
  }

  // On the first `count` samples, by Gauss and Newton's method in the slope alone. If it is only
  // asked whether the law fits, it stops once no further step could make it.
  LawFit fit(std::size_t count, bool is_only_a_test = false) {
    poll_interrupt();
    count_ = count;
    double slope = law_.given_slope ? *law_.given_slope : first_slope();
    set_shape(slope);
    const double total = sum([&](std::size_t j) { return data_[j] * data_[j]; });
    for (int step = 0; !law_.given_slope && step < max_steps; ++step) {
      const double width = std::sqrt(spread_);
      // The change of log y across the stretch. It is kept short.
      const double change = std::clamp(finite_or(lean() / (size_ * width), 0), -1.0, 1.0);
      if (std::abs(change) <= std::max(converged, far_below_noise / std::abs(size_))) break;
      const double left = total - size_ * size_, gain = std::pow(change * size_, 2);
      if (is_only_a_test && left > hopeless * std::max({gain, double(count), converged * total}))
        break;
      set_shape(slope += change / width);
    }
    return describe(slope);
  }

  // Of the last fit.
  std::array<std::vector<double>, 2> gains() const {
    std::vector<double> of_a(count_), of_b(count_);
    for (std::size_t j = 0; j < count_; ++j) {
      const double gain = shape_[j] * at_edge_ / end_.noise[j];
      of_b[j] = gain * offset(j) * inverse_spread();
      of_a[j] = gain - centre_ * of_b[j];
    }
    return {std::move(of_a), std::move(of_b)};
  }

 private:
  template <class Term>
  double sum(const Term& term) const {
    double total = 0;
    for (std::size_t j = 0; j < count_; ++j) total += term(j);
    return total;
  }

  double offset(std::size_t j) const { return end_.u[j] - centre_; }
  double lean() const {
    return sum([&](std::size_t j) { return shape_[j] * offset(j) * data_[j]; });
  }
  double inverse_spread() const { return has_two_ ? finite_or(1 / spread_, 0) : 0; }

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

  LawFit describe(double slope) const {
    const double skew = inverse_spread() * sum([&](std::size_t j) {
                          return std::pow(shape_[j] * offset(j), 2) * offset(j);
                        });
    const double tilt = law_.kind == EndLaw::linear ? lean() * inverse_spread() : 0;
    // It is orthogonal to the law, and to its derivative by the slope.
    const auto next_term = [&](std::size_t j) {
      const double d = offset(j);
      return shape_[j] * (has_two_ ? (d * d - skew * d - spread_) / 2 : d);
    };
    const auto residual = [&](std::size_t j) {
      return data_[j] - (size_ + tilt * offset(j)) * shape_[j];
    };
    const double squares = sum([&](std::size_t j) { return std::pow(residual(j), 2); });
    const double norm = std::sqrt(sum([&](std::size_t j) { return std::pow(next_term(j), 2); }));
    const double score = sum([&](std::size_t j) { return next_term(j) * residual(j); }) / norm;
    const double of_cube =
        sum([&](std::size_t j) { return next_term(j) * shape_[j] * std::pow(offset(j), 3) / 6; });
    const double freedom = std::max(double(count_) - 1 - law_.parameters(), 1.0);
    const double scatter = std::sqrt(std::max((squares - score * score) / freedom, 1.0));

    LawFit result{};
    result.samples = count_;
    result.level = size_ * at_edge_;
    result.tilt = tilt * at_edge_;
    result.value = result.level - result.tilt * centre_;
    result.slope = slope;
    result.strength = std::abs(size_);
    result.squares = squares;
    result.deviations[0] = at_edge_ * std::sqrt(1 + centre_ * centre_ * inverse_spread());
    result.deviations[1] = at_edge_ * std::sqrt(inverse_spread());
    result.bend = finite_or(score / (norm * size_), 0);
    result.bend_deviation =
        finite_or(std::min(scatter, max_excess_scatter) / (norm * std::abs(size_)), HUGE_VAL);
    result.bend_place = centre_ + of_cube / (norm * norm);
    result.bent = {-centre_, 1, 0};
    if (has_two_)
      result.bent = {(centre_ * (centre_ + skew) - spread_) / 2, -centre_ - skew / 2, 0.5};
    return result;
  }

  const Law& law_;
  bool has_two_;  // parameters
  const EndSamples& end_;
  Buffer<double> data_, log_weights_, shape_;
  std::size_t count_ = 0;
  double at_edge_ = 0, size_ = 0;   // the shape's value at u = 0, and the law over the shape
  double centre_ = 0, spread_ = 0;  // the mean and the variance of u, weighted by shape²
};

bool fits_roughly(const LawFit& fit) {
  return fit.squares <= max_squares_per_sample * double(fit.samples) + spare_squares;
}

// Whether the law stands out of the noise, and its slope is known in sign or else is harmless.
bool is_known(const LawFit& fit, const Law& law) {
  if (law.given_slope) return true;
  const double scale = std::max(std::abs(fit.slope), law.least_fall());
  const bool has_signal = fit.strength > min_end_strength;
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

// A sum of two terms, with slopes that are d₁ and d₂ to either side of its own, has the bend
// b = d₁·d₂, which grows at the rate d₁ − d₂. That gives the slower term, as in Prony's method. The
// growth comes from two stretches, the shortest that are long enough to show it in the noise.
std::optional<SlowerTerm> slower_term(const Law& law, const EndSamples& samples) {
  if (law.given_slope || (law.kind == EndLaw::exponential && !law.is_tail)) return {};
  Fitter fitter(law, samples);
  const std::span u = samples.u;
  LawFit outer = fitter.fit(min_end_samples);
  while (2 * outer.samples <= u.size()) {
    const double fall = law.fall(outer.slope);
    // The first pair counts however coarse the table is.
    if (outer.samples > min_end_samples && std::abs(u[outer.samples]) * fall > deepest_stretch)
      break;
    const LawFit inner = fitter.fit(2 * outer.samples);
    const double distance = law.outward() * (outer.bend_place - inner.bend_place);
    const double deviation =
        std::hypot(outer.bend_deviation / outer.bend, inner.bend_deviation / inner.bend) / distance;
    const bool is_convex = outer.bend > significant * outer.bend_deviation && inner.bend > 0;
    if (is_convex && distance > 0 && deviation <= sharp_growth * fall) {
      const double growth = std::log(outer.bend / inner.bend) / distance + 2 * deviation;
      const double gap = gap_safety * (growth + std::sqrt(growth * growth + 4 * outer.bend)) / 2;
      // The slower term keeps its slope all the way to the edge, but gains in share.
      const double odds = outer.bend / (gap * gap) *
                          std::exp((gap + outer.bend / gap) * std::abs(outer.bend_place));
      const double slope = outer.slope + law.outward() * gap;
      return SlowerTerm{1 / (1 + 1 / odds), law.is_tail
                                                ? std::min(slope, 0.0)
                                                : std::max(slope, law.steepest + nearly_divergent)};
    }
    outer = inner;
  }
  return {};
}

LawFits fit_law(const Law& law, const EndSamples& samples) {
  Fitter fitter(law, samples);
  const auto disagrees = [&](std::size_t count) {
    const LawFit fit = fitter.fit(count, true);
    return !(fits_roughly(fit) && std::abs(fit.bend) <= significant * fit.bend_deviation);
  };
  const auto is_sharp = [&](std::size_t count) {
    const LawFit fit = fitter.fit(count);
    return fit.deviations[1] <= sharp_enough * std::abs(fit.value) * law.fall(fit.slope);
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
  for (std::size_t count = used; count < total && !is_known(fitter.fit(count), law);) {
    count = std::min(count + (count + 3) / 4, total);
    const LawFit fit = fitter.fit(count);
    if (is_known(fit, law) && fits_roughly(fit)) used = count;
  }

  LawFits fits;
  fits.widest = fitter.fit(std::max(longest, used));
  if (law.kind == EndLaw::power && !law.given_slope) {
    const auto is_near = [](double u) { return std::abs(u) < inner_stretch; };
    const auto count = std::size_t(std::ranges::count_if(samples.u, is_near));
    if (count > fits.widest.samples) {
      const LawFit inner = fitter.fit(count);
      fits.least_bend = fading_bend * finite_or(std::abs(inner.bend), 0);
    }
  }
  fits.used = fitter.fit(used);
  fits.gains = fitter.gains();
  return fits;
}

}  // namespace trigquad::detail::table
