// The estimate has two parts. The last coefficients show what the nodes themselves cannot resolve.
// Every other known value in the panel is a witness: it shows what falls between the nodes, such
// as a spike that a wider panel saw, or a jump between the last node and the edge.

#include "transform/panels/fit.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/checks.hpp"
#include "base/legendre.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/grid_loops.hpp"

namespace trigquad::detail {
namespace {

// With fewer, the coefficients of a jump or a kink can all be small by chance.
constexpr std::size_t tail_terms = 6;
constexpr double witness_safety = 2;
constexpr std::size_t panels_per_task = 256;

double node_at(double lower, double upper, double t) {
  const double half = (upper - lower) / 2;
  const double x = t < 0 ? lower + half * (1 + t) : upper - half * (1 - t);
  if (x <= lower) return std::nextafter(lower, upper);
  return x < upper ? x : std::nextafter(upper, lower);
}

double sum_of_sizes(const double* first, std::size_t count) {
  double sum = 0;
  for (std::size_t k = 0; k < count; ++k) sum += std::abs(first[k]);
  return sum;
}

class Fitter {
 public:
  explicit Fitter(const KnownValues& known) : known_(known) {}

  void move_to(double lower, double upper) {
    half_ = (upper - lower) / 2;
    const auto begin = known_.x.begin(), end = known_.x.end();
    const auto first = std::upper_bound(begin, end, lower);
    const auto last = std::lower_bound(first, end, upper);
    first_ = std::size_t(first - begin);
    t_.clear();
    for (auto x = first; x != last; ++x) t_.push_back(((*x - lower) - (upper - *x)) / (2 * half_));
    // Near an edge, t is too coarse for these.
    gaps_.clear();
    for (auto x = first; x != last; ++x) gaps_.push_back(*x - (x == first ? lower : x[-1]));
    gaps_.push_back(upper - (first == last ? lower : last[-1]));
    fitted_.resize(t_.size());

    largest_shift_ = 0;
    for (std::size_t j = 0; j < panel_terms; ++j) {
      const double t = rule_.nodes[j], x = node_at(lower, upper, t);
      const auto found = std::lower_bound(begin + std::ptrdiff_t(first_ - (first_ > 0)), end, x);
      if (found == end || *found != x) reject("f is not known at the node ", x);
      nodes_[j] = std::size_t(found - begin);
      shifts_[j] = t < 0 ? (x - lower) / half_ - (1 + t) : (1 - t) - (upper - x) / half_;
      largest_shift_ = std::max(largest_shift_, std::abs(shifts_[j]));
    }
  }

  // A node is rounded to a double, which far from 0 is a visible shift. The slope takes it back.
  void fit(std::size_t signal, double* coefficients) const {
    double values[panel_terms], slopes[panel_terms];
    for (std::size_t j = 0; j < panel_terms; ++j) values[j] = value(nodes_[j], signal);
    to_series(values, coefficients);
    if (largest_shift_ > 1e-3) return;  // the steps would diverge
    for (double left = largest_shift_; left > 4e-16; left *= 100 * largest_shift_) {
      tables_.to_slopes.apply(coefficients, slopes);
      for (std::size_t j = 0; j < panel_terms; ++j) {
        values[j] = value(nodes_[j], signal) - shifts_[j] * slopes[j];
      }
      to_series(values, coefficients);
    }
  }

  double error(std::size_t signal, const double* coefficients) {
    loops_.series(coefficients, t_.data(), t_.size(), fitted_.data());
    double upper_sum = 0, previous = 0, gap = 0;
    for (std::size_t i = 0; i < t_.size(); ++i) {
      gap += gaps_[i];
      if (!std::isfinite(value(first_ + i, signal))) continue;
      const double residual = std::abs(value(first_ + i, signal) - fitted_[i]);
      upper_sum += gap * std::max(previous, residual);
      previous = residual;
      gap = 0;
    }
    upper_sum += (gap + gaps_.back()) * previous;
    return half_ * sum_of_sizes(coefficients + panel_terms - tail_terms, tail_terms) +
           witness_safety * upper_sum;
  }

  double trend(const double* coefficients) const {
    const double early = sum_of_sizes(coefficients, tail_terms);
    const double middle = sum_of_sizes(coefficients + 2 * tail_terms, tail_terms);
    return early > 0 ? half_ * middle * std::sqrt(middle / early) : 0;
  }

  double mass(std::size_t component) const {
    double sum = 0;
    for (std::size_t j = 0; j < panel_terms; ++j) {
      const double first = value(nodes_[j], component * known_.parts);
      sum += rule_.weights[j] * (known_.parts == 1
                                     ? std::abs(first)
                                     : std::hypot(first, value(nodes_[j], 2 * component + 1)));
    }
    return half_ * sum;
  }

 private:
  double value(std::size_t point, std::size_t signal) const {
    return known_.values[point * known_.components * known_.parts + signal];
  }

  // Taking out one value first keeps the matrix's rounding away from a nearly constant f.
  void to_series(double* values, double* coefficients) const {
    const double level = values[panel_terms / 2];
    for (std::size_t j = 0; j < panel_terms; ++j) values[j] -= level;
    tables_.to_series.apply(values, coefficients);
    coefficients[0] += level;
  }

  const KnownValues& known_;
  const GaussRule& rule_ = gauss_rule(0);
  const LegendreTables& tables_ = legendre_tables();
  const PanelGridLoops& loops_ = simd::loops<PanelGridLoops>();
  double half_ = 0, largest_shift_ = 0;
  std::size_t first_ = 0;  // of the known points inside the panel
  std::size_t nodes_[panel_terms] = {};
  double shifts_[panel_terms] = {};
  std::vector<double> t_, gaps_, fitted_;
};

}  // namespace

void panel_nodes(std::span<const double> lower, std::span<const double> upper,
                 std::span<double> nodes) {
  const GaussRule& rule = gauss_rule(0);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    for (std::size_t j = 0; j < panel_terms; ++j) {
      nodes[i * panel_terms + j] = node_at(lower[i], upper[i], rule.nodes[j]);
    }
  }
}

void fit_panels(std::span<const double> lower, std::span<const double> upper,
                const KnownValues& known, const PanelFits& fits) {
  parallel_for(1, lower.size(), panels_per_task, [&](std::size_t begin, std::size_t end) {
    Fitter fitter(known);
    for (std::size_t i = begin; i < end; ++i) {
      fitter.move_to(lower[i], upper[i]);
      for (std::size_t component = 0; component < known.components; ++component) {
        const std::size_t slot = i * known.components + component;
        double error = 0, trend = 0;
        for (std::size_t part = 0; part < known.parts; ++part) {
          double* series = &fits.coefficients[(slot * known.parts + part) * panel_terms];
          fitter.fit(component * known.parts + part, series);
          error += fitter.error(component * known.parts + part, series);
          trend += fitter.trend(series);
        }
        fits.errors[slot] = std::isnan(error) ? HUGE_VAL : error;
        fits.masses[slot] = fitter.mass(component);
        fits.trends[slot] = trend;
      }
    }
  });
}

}  // namespace trigquad::detail
