#include "approx/ends/expansion/fit.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"

namespace trigquad::detail::approx {
namespace {

// A step changes no exponent by more than this, and no phase or logarithm within the data.
constexpr double largest_exponent_step = 0.25, largest_phase_step = 1;
// Steps end when they change the expansion by less than this many times the noise.
constexpr double negligible_step = 1, stalling = 0.7;

// In units of the expected noise, which is more a limit than a mean.
constexpr double typical_noise = 0.5;
constexpr double faintest_term = 0.5;

constexpr Complex i{0, 1};

// The rows of a real least-squares problem: the real parts, and for complex f the imaginary ones.
class Columns {
 public:
  Columns(const Expansion& expansion, const ExpansionData& data)
      : is_real_(expansion.is_real), weights_(data.weights) {}

  std::size_t rows() const { return weights_.size() * (is_real_ ? 1 : 2); }

  void add(const std::vector<Complex>& values, Complex factor = 1) {
    const std::size_t count = values.size(), first = matrix_.size();
    matrix_.resize(first + rows());
    double* column = &matrix_[first];
    for (std::size_t j = 0; j < count; ++j) {
      const double re = values[j].real() * weights_[j], im = values[j].imag() * weights_[j];
      column[j] = factor.real() * re - factor.imag() * im;
      if (!is_real_) column[count + j] = factor.real() * im + factor.imag() * re;
    }
  }

  std::vector<double> take() { return std::move(matrix_); }

 private:
  bool is_real_;
  const std::vector<double>& weights_;
  std::vector<double> matrix_;
};

bool has_real_coefficients(const Expansion& expansion, const Term& term) {
  return expansion.is_real && term.wavenumber == 0 && term.exponent.imag() == 0;
}

void add_coefficient_columns(const Expansion& expansion, const ExpansionData& data,
                             Columns& columns) {
  const std::size_t count = data.distances.size();
  std::vector<Complex> leading(count), values(count);
  std::vector<double> corrections(count);
  for (std::size_t j = 0; j < count; ++j) {
    corrections[j] =
        expansion.outward ? expansion.unit / data.distances[j] : data.distances[j] / expansion.unit;
  }
  for (const Term& term : expansion.terms) {
    // The fit magnifies the rounding of its columns, and `carriers` has a little more of that.
    for (std::size_t j = 0; j < count; ++j) {
      const double distance = data.distances[j];
      leading[j] = carrier(term, distance) * power(distance / expansion.unit, term.exponent);
    }
    for (int l = 0; l <= term.logs; ++l) {
      values = leading;
      for (std::size_t n = 0; n < term.orders(); ++n) {
        columns.add(values);
        if (!has_real_coefficients(expansion, term)) columns.add(values, i);
        for (std::size_t j = 0; j < count; ++j) values[j] *= corrections[j];
      }
      for (std::size_t j = 0; j < count && l < term.logs; ++j) {
        leading[j] *= std::log(data.distances[j] / expansion.unit);
      }
    }
  }
}

void set_coefficients(Expansion& expansion, std::span<const double> unknowns) {
  std::size_t next = 0;
  for (Term& term : expansion.terms) {
    for (Complex& coefficient : term.coefficients) {
      coefficient = unknowns[next++];
      if (!has_real_coefficients(expansion, term)) coefficient.imag(unknowns[next++]);
    }
  }
}

LeastSquares linear_solver(const Expansion& expansion, const ExpansionData& data) {
  Columns columns(expansion, data);
  add_coefficient_columns(expansion, data, columns);
  return {columns.take(), columns.rows()};
}

std::vector<double> right_side(const Expansion& expansion, const ExpansionData& data) {
  Columns columns(expansion, data);
  columns.add(data.values);
  return columns.take();
}

// A parameter of an expansion that is not linear.
struct Unknown {
  double* value;
  double largest_step;
  double effect;  // of a change by 1 on the expansion, in units of the noise
};

// Adds the derivatives by a term's parameters to the columns.
void add_unknowns(const Expansion& expansion, Term& term, const ExpansionData& data,
                  Freedom freedom, Columns& columns, std::vector<Unknown>& unknowns) {
  const std::size_t count = data.distances.size();
  std::vector<Complex> by_distance(count), by_log(count);
  const std::vector<Complex> waves = carriers(term, data.distances);
  double distance_effect = 0, log_effect = 0, farthest = data.distances.front();
  for (std::size_t j = 0; j < count; ++j) {
    const double distance = data.distances[j], log = std::log(distance / expansion.unit);
    const Complex value = waves[j] * expansion.amplitude(term, distance);
    const double strength = std::sqrt(std::norm(value * data.weights[j]));
    // Where a faint wave is lost in the noise, so is its phase.
    if (strength < faintest_term) continue;
    by_distance[j] = value * distance, by_log[j] = value * log, farthest = distance;
    distance_effect = std::max(distance_effect, strength * distance);
    log_effect = std::max(log_effect, strength * std::abs(log));
  }
  const auto add_rate = [&](double& value, Complex factor) {
    columns.add(by_distance, factor);
    unknowns.push_back({&value, largest_phase_step / farthest, distance_effect});
  };
  const auto add_exponent = [&](int part, Complex factor) {
    columns.add(by_log, factor);
    unknowns.push_back(
        {reinterpret_cast<double*>(&term.exponent) + part, largest_exponent_step, log_effect});
  };
  if (term.wavenumber != 0) add_rate(term.wavenumber, i);
  if (freedom.damping) add_rate(term.damping, -1);
  if (freedom.exponent) add_exponent(0, 1);
  if (freedom.drift && !has_real_coefficients(expansion, term)) add_exponent(1, i);
}

// The least-squares problem for the coefficients and the steps of the unknowns, which come last.
LeastSquares linearised(Expansion& expansion, const ExpansionData& data, Freedom freedom,
                        std::vector<Unknown>& unknowns) {
  Columns columns(expansion, data);
  add_coefficient_columns(expansion, data, columns);
  for (Term& term : expansion.terms)
    add_unknowns(expansion, term, data, freedom, columns, unknowns);
  return {columns.take(), columns.rows()};
}

// One step. Returns whether it was too small to matter.
bool improve(Expansion& expansion, const ExpansionData& data, Freedom freedom) {
  std::vector<Unknown> unknowns;
  const std::vector<double> solution =
      linearised(expansion, data, freedom, unknowns).solve(right_side(expansion, data));
  const auto steps = std::span(solution).last(unknowns.size());
  double effect = 0;
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    if (!std::isfinite(steps[j])) return true;
    effect = std::max(effect, std::abs(steps[j]) * unknowns[j].effect);
  }
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    *unknowns[j].value += std::clamp(steps[j], -unknowns[j].largest_step, unknowns[j].largest_step);
  }
  return effect < negligible_step;
}

}  // namespace

double Noise::at(double distance) const {
  return floor + growth.at(distance) + eps * wavenumber * (std::abs(breakpoint) + distance) +
         eps * std::abs(breakpoint) / distance;
}

LinearFit::LinearFit(const Expansion& shape, const ExpansionData& data)
    : shape_(shape), weights_(data.weights), solver_(linear_solver(shape, data)) {}

Expansion LinearFit::operator()(const std::vector<Complex>& values) const {
  Expansion expansion = shape_;
  set_coefficients(expansion, solver_.solve(right_side(expansion, {{}, values, weights_})));
  return expansion;
}

std::vector<Expansion> LinearFit::basis() const {
  std::vector<Expansion> expansions;
  for (const Term& term : shape_.terms) {
    for (std::size_t j = 0; j < term.coefficients.size(); ++j) {
      for (const Complex one : {Complex(1), i}) {
        if (one == i && has_real_coefficients(shape_, term)) continue;
        expansions.push_back({shape_.outward, shape_.is_real, shape_.unit, {term}});
        std::ranges::fill(expansions.back().terms[0].coefficients, 0.0);
        expansions.back().terms[0].coefficients[j] = one;
      }
    }
  }
  return expansions;
}

std::vector<double> LinearFit::weights_for(std::span<const double> y) const {
  std::vector<double> weights = solver_.solve_transposed(y);
  for (std::size_t j = 0; j < weights.size(); ++j) weights[j] *= weights_[j];
  return weights;
}

Expansion reshaped(Expansion expansion, double unit, std::size_t degree) {
  expansion.unit = unit;
  for (Term& term : expansion.terms)
    term.coefficients.assign((degree + 1) * std::size_t(term.logs + 1), 0);
  return expansion;
}

Expansion fit_expansion(Expansion expansion, const ExpansionData& data, Freedom freedom,
                        int steps) {
  const bool is_linear =
      !freedom.exponent && !freedom.damping &&
      std::ranges::all_of(expansion.terms, [](const Term& term) { return term.wavenumber == 0; });
  expansion = LinearFit(expansion, data)(data.values);
  if (is_linear || (steps > 1 && misfit(expansion, data) < 1)) return expansion;
  double last_residual = infinity;
  for (int step = 0, stalls = 0; step < steps; ++step) {
    poll_interrupt();
    const bool is_done = improve(expansion, data, freedom);
    expansion = LinearFit(expansion, data)(data.values);
    // Near an expansion that fits, each step squares the residual. A wrong family soon stalls.
    const double residual = step + 1 < steps ? misfit(expansion, data) : 0;
    stalls = residual > stalling * std::exchange(last_residual, residual) ? stalls + 1 : 0;
    if (is_done || residual < 1 || stalls == 2) break;
  }
  return expansion;
}

Expansion perturbed(Expansion expansion, const ExpansionData& data, Freedom freedom) {
  std::vector<Unknown> unknowns;
  const LeastSquares solver = linearised(expansion, data, freedom, unknowns);
  for (std::size_t j = 0; j < unknowns.size(); ++j) {
    std::vector<double> only(solver.unknowns());
    only[only.size() - unknowns.size() + j] = 1;
    double variance = 0;
    for (const double weight : solver.solve_transposed(only)) variance += weight * weight;
    // A parameter on which the data say nothing is left out of the fit, and has no variance.
    const double largest = unknowns[j].largest_step;
    *unknowns[j].value +=
        variance > 0 ? std::min(typical_noise * std::sqrt(variance), largest) : largest;
  }
  return LinearFit(expansion, data)(data.values);
}

double misfit(const Expansion& expansion, const ExpansionData& data) {
  const std::vector<Complex> values = expansion(data.distances);
  double largest = 0;
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double residual = modulus(data.values[j] - values[j]) * data.weights[j];
    if (!(residual <= largest)) largest = std::isnan(residual) ? infinity : residual;
  }
  return largest;
}

}  // namespace trigquad::detail::approx
