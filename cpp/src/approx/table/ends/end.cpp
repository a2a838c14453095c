#include "approx/table/ends/end.hpp"

#include <algorithm>
#include <cmath>

#include "approx/table/ends/contradiction.hpp"
#include "approx/table/ends/scatter.hpp"
#include "base/checks.hpp"

namespace trigquad::detail::table {
namespace {

constexpr double bytes_per_sample = 160;
constexpr double max_exponent = 100;
// In the choice of the stretch to fit, no sample counts as more precise than this.
constexpr double best_precision = 1e-9;
// On the bend. x^−0.3 under an exponential head, which is just allowed, needs 5, and more in noise.
// Under a constant tail, 1 + x^−p needs 1/p.
constexpr double bend_safety = 7, bend_safety_of_given_law = 3;
// Without σ, there is no standard deviation for the user to add to the error.
constexpr double unknown_noise_safety = 2;
constexpr double max_head_ratio = 2;

Law law_of(const EndRequest& request, const Grid& grid) {
  const auto [kind, exponent] = request.end;
  const double end = request.is_tail ? grid.ends.upper : grid.ends.lower;
  const bool is_level = kind == EndLaw::constant || kind == EndLaw::linear;
  const Law law{kind,
                is_level ? 0.0 : exponent,
                request.is_tail,
                grid.origin + end,
                grid.ends.upper - grid.ends.lower,
                -1.0 - request.kernel_zeros};
  if (exponent && kind != EndLaw::power) reject(name_of(law), " takes no exponent");
  if (exponent && !(std::abs(*exponent) <= max_exponent)) {
    reject(name_of(law), " needs an exponent from ", -max_exponent, " to ", max_exponent);
  }
  if (law.is_tail) return law;
  if (kind == EndLaw::linear)
    reject("head cannot be 'linear'; 'exponential' has a level and a slope");
  if (law.edge() < 0)
    reject("head continues the data down to x = 0, but they begin at ", law.edge());
  if (exponent && *exponent <= law.steepest + nearly_divergent) {
    reject(name_of(law), " makes the integral diverge at 0, or nearly; the exponent must be above ",
           law.steepest + nearly_divergent);
  }
  return law;
}

// `precision` is the share of the fit's noise that counts.
std::array<double, 3> errors_of(const Law& law, const LawFits& fits, std::span<const double> u,
                                double precision) {
  const LawFit& widest = fits.widest;
  double bend = (law.given_slope ? bend_safety_of_given_law : bend_safety) *
                    std::max(std::abs(widest.bend), fits.least_bend) +
                error_deviations * precision * widest.bend_deviation;
  if (law.kind == EndLaw::exponential && !law.is_tail) {
    // If y is singular at 0, it bends more at the edge than where that was measured.
    bend *= std::pow(std::min(1 + u[widest.samples / 2] / law.edge(), max_head_ratio), 2);
  }
  std::array<double, 3> errors;
  for (std::size_t k = 0; k < 3; ++k) {
    // The bend is a share of the law on the widest stretch, where it was measured.
    const double of_bend = bend * std::abs(widest.level * fits.used.bent[k]);
    errors[k] = (std::isnan(of_bend) ? 0 : of_bend) +
                (k < 2 ? error_deviations * precision * fits.used.deviations[k] : 0);
  }
  return errors;
}

EndFit describe(const Law& law, const LawFits& fits, std::span<const double> noise) {
  const LawFit& fit = fits.used;
  // The u at which y is the amplitude: x = 1 for a power, and otherwise x = 0.
  const double u = law.is_in_logs() ? -std::log(law.edge()) : -law.edge();
  const double factor = std::exp(fit.slope * u);
  EndFit result{law.edge(), fit.value, {}, {}, fit.samples};
  auto &numbers = result.parameters, &deviations = result.standard_deviations;
  numbers.amplitude = (fit.value + fit.tilt * u) * factor;
  for (std::size_t j = 0; j < fit.samples; ++j) {
    const double gain = fits.gains[0][j] + u * fits.gains[1][j];
    deviations.amplitude = std::hypot(deviations.amplitude, gain * noise[j]);
  }
  deviations.amplitude *= factor;
  const double of_slope = fit.deviations[1] / std::abs(fit.value);
  if (law.kind == EndLaw::power) numbers.exponent = fit.slope, deviations.exponent = of_slope;
  if (law.kind == EndLaw::exponential) numbers.rate = -fit.slope, deviations.rate = of_slope;
  if (law.kind == EndLaw::linear) numbers.slope = fit.tilt, deviations.slope = fit.deviations[1];
  return result;
}

std::vector<double> no_finer_than(double precision, std::span<const double> y,
                                  std::vector<double> noise) {
  for (std::size_t j = 0; j < y.size(); ++j)
    noise[j] = std::max(noise[j], precision * std::abs(y[j]));
  return noise;
}

class EndFitter {
 public:
  EndFitter(const EndRequest& request, const Grid& grid)
      : end{law_of(request, grid), 0}, weights_(grid.weights()) {
    const Law& law = end.law;
    const double edge = law.is_tail ? grid.ends.upper : grid.ends.lower;
    for (std::size_t steps = 0; steps < grid.size(); ++steps) {
      const std::size_t j = law.is_tail ? grid.size() - 1 - steps : steps;
      const double point = grid.points[j];
      if (point < grid.ends.lower || point > grid.ends.upper) continue;
      if (law.is_in_logs() && grid.x(point) <= 0) continue;
      if (u_.empty()) end.outermost = j;
      offsets_.push_back(point - edge);
      u_.push_back(law.u(grid.x(point), point - edge));
    }
    if (u_.size() < min_end_samples) {
      reject(name_of(law), " needs ", min_end_samples, " samples to fit",
             law.is_in_logs() ? " at x > 0" : "", ", but has ", u_.size(), "; give the ",
             law.is_tail ? "tail" : "head", " as a function");
    }
  }

  // `sigma` may be null.
  Verdict add_signal(const double* all_y, const double* sigma) {
    const Law& law = end.law;
    const std::vector<double> y = from_the_end(all_y);
    const std::vector<double> shown = noise_of(offsets_, u_, y, from_the_end(sigma));
    const std::vector<double> noise = no_finer_than(best_precision, y, shown);
    const EndSamples samples{offsets_, u_, y, noise};
    LawFits fits = fit_law(law, samples);
    double norm = 0;
    for (std::size_t j = 0; j < weights_.size(); ++j) norm += weights_[j] * std::abs(all_y[j]);
    const Verdict verdict = judge(law, samples, fits, norm);

    const LawFit& fit = fits.used;
    if (verdict.is_zero || (fit.value == 0 && fit.tilt == 0)) {
      // Any slope that can be integrated will do.
      const double harmless = -law.outward() * (law.is_in_logs() ? 2 : 1 / law.extent);
      end.signals.push_back({.slope = law.given_slope.value_or(harmless),
                             .description = {law.edge(), 0, {}, {}, fit.samples}});
      // With a given slope, the law is linear in the samples, and so has their noise.
      if (law.given_slope) end.signals.back().gains = std::move(fits.gains);
      return verdict;
    }
    double precision = std::sqrt(fit.squares / double(fit.samples));
    for (std::size_t j = 0; j < fit.samples; ++j)
      precision = std::max(precision, shown[j] / noise[j]);
    const EndFit description = describe(law, fits, noise);
    end.signals.push_back(
        {fit.value, fit.slope, fit.tilt,
         errors_of(law, fits, u_, std::min(precision, 1.0) * (sigma ? 1 : unknown_noise_safety)),
         slower_term(law, samples), fit.deviations[1], std::move(fits.gains), description});
    if (verdict.contradiction != Contradiction::none) end.signals.back().errors[0] = HUGE_VAL;
    return verdict;
  }

  FittedEnd end;

 private:
  std::vector<double> from_the_end(const double* all) const {
    std::vector<double> some(all ? u_.size() : 0);
    for (std::size_t j = 0; j < some.size(); ++j) some[j] = all[end.sample(j)];
    return some;
  }

  Buffer<double> weights_;
  std::vector<double> offsets_, u_;
};

}  // namespace

bool may_diverge(const Law& law, const SignalEnd& signal, double power) {
  if (!law.is_tail || law.kind == EndLaw::exponential) return false;
  return (signal.slope + power + 1 + nearly_divergent) * std::abs(signal.value) >
         -error_deviations * signal.deviation_of_tilt;
}

// The data that a constant or a line is asked for settle down. So the next term of a constant fades
// like 1/x, and the slope of a line changes no further than the data's own extent.
double error_of_law(const Law& law, const SignalEnd& signal, double x, double power) {
  const auto [plain, first, second] = signal.errors;
  const double u = law.u(x, x - law.edge()), size = std::abs(u);
  const auto along = [&](double factor, double slope) {
    const double shape = std::exp(slope * u + (power == 0 ? 0 : power * std::log(x)));
    return factor == 0 || shape == 0 ? 0 : factor * shape;
  };
  if (law.kind == EndLaw::constant)
    return along(plain + first * (law.is_tail ? -std::expm1(-u) : std::min(size, 2.0)), 0);
  if (law.kind == EndLaw::linear)
    return along(plain + (first + 2 * second * std::min(size, law.extent)) * size, 0);
  const double error = along(plain + (first + second * size) * size, signal.slope);
  if (!signal.slower) return error;
  // The law has the value and the slope of the sum of the two terms, and misses the rest.
  const auto [share, slope] = *signal.slower;
  const double missed = along(1, slope) - along(1 + (slope - signal.slope) * u, signal.slope);
  return error + slower_term_safety * share * std::abs(signal.value * missed);
}

FittedEnd fit_end(const EndRequest& request, const Grid& grid, View<const double> y,
                  View<const double> sigma) {
  require_memory(double(y.length) * (bytes_per_sample + 16.0 * double(y.signals)),
                 request.is_tail ? "fitting the tail" : "fitting the head");
  EndFitter fitter(request, grid);
  std::vector<Contradiction> found{Contradiction::none};
  bool has_integrals = true;
  for (std::size_t signal = 0; signal < y.signals; ++signal) {
    const Verdict verdict = fitter.add_signal(y[signal], sigma.empty() ? nullptr : sigma[signal]);
    found.push_back(verdict.contradiction);
    has_integrals &= verdict.has_integral;
  }
  if (const Contradiction first = std::ranges::min(found); first != Contradiction::none) {
    fitter.end.objection =
        objection(fitter.end.law, first, std::size_t(std::ranges::count(found, first)), y.signals);
  }
  if (!has_integrals) reject(fitter.end.objection);
  return std::move(fitter.end);
}

}  // namespace trigquad::detail::table
