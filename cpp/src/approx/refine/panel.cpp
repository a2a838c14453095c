#include "approx/refine/panel.hpp"

#include <algorithm>
#include <cmath>

#include "approx/loops.hpp"
#include "base/simd/dispatch.hpp"

namespace trigquad::detail::approx {
namespace {

// Two such groups of the last coefficients count: those of a jump or a kink can all be small by
// chance in one. If they fall steeply from group to group, a multiple of the last is enough.
constexpr std::size_t group = 3;
constexpr double steep_fall = 16, last_group_safety = 4;
// Of a node by rounding, in half widths. Past the first, correcting for it would diverge.
constexpr double largest_correctable_shift = 1e-3, negligible_shift = 4e-16;
// A correction leaves the square of the shift, times a slope that is up to this much larger.
constexpr double slope_gain = 100;

// The estimated error of 1/x² on the panel [1, ratio].
constexpr struct {
  double ratio, error;
} errors_by_ratio[] = {{64, 2}, {32, 0.2}, {16, 1e-2}, {8, 2e-4}, {6, 1e-5}, {4, 4e-8}, {3, 4e-10}};

// Of ∫|f|: up to the first a series counts as converged. Up to the second, coefficients that have
// stopped falling are taken for noise, and not for a wave that the panel does not resolve.
constexpr double converged = 1e-4, faint_noise = 1e-8;
// The sum of two groups of coefficients of noise is about 20 standard deviations of the integral.
// This part of it also covers a jump, or a wave.
constexpr double part_of_level = 0.25;
// Coefficients go on falling if each group is less than this part of the one before.
constexpr double geometric_fall = 1.0 / 6;
// They are level if they fall by less than the first over two groups. Noise explains misfits of the
// second times that level.
constexpr double level_fall = 6, misfit_per_level = 3;

// The sums of the moduli in the last three groups, from the last one back.
struct LastTerms {
  double sums[3] = {};

  explicit LastTerms(const double* coefficients) {
    for (std::size_t k = 0; k < 3 * group; ++k)
      sums[k / group] += std::abs(coefficients[panel_terms - 1 - k]);
  }

  bool is_steep() const { return steep_fall * sums[0] < sums[1] && steep_fall * sums[1] < sums[2]; }
  bool is_level() const { return level_fall * sums[0] > sums[2]; }
  double unresolved() const { return is_steep() ? last_group_safety * sums[0] : sums[0] + sums[1]; }
  double fall() const { return std::max(sums[0] / sums[1], sums[1] / sums[2]); }
};

}  // namespace

// Taking out one value first keeps the matrix's rounding away from a nearly constant f.
void to_series(PanelArray values, double* coefficients) {
  const double level = values[panel_terms / 2];
  for (double& value : values) value -= level;
  simd::loops<ApproxLoops>().apply(legendre_tables().to_series, values.data(), coefficients);
  coefficients[0] += level;
}

Nodes::Nodes(double lower, double upper) : lower_(lower), upper_(upper) {
  const auto& t = gauss_rule(0).nodes;
  const double half = (upper - lower) / 2, inverse = 1 / half;
  // Each is measured from the nearer edge, which keeps its digits.
  constexpr std::size_t middle = panel_terms / 2;
  for (std::size_t j = 0; j < middle; ++j) x_[j] = lower + half * (1 + t[j]);
  for (std::size_t j = middle; j < panel_terms; ++j) x_[j] = upper - half * (1 - t[j]);
  if (x_.front() <= lower || x_.back() >= upper) {
    const double first = std::nextafter(lower, upper), last = std::nextafter(upper, lower);
    for (double& x : x_) x = std::min(std::max(x, first), last);
  }
  for (std::size_t j = 0; j < middle; ++j) shifts_[j] = (x_[j] - lower) * inverse - (1 + t[j]);
  for (std::size_t j = middle; j < panel_terms; ++j) {
    shifts_[j] = (1 - t[j]) - (upper - x_[j]) * inverse;
  }
  for (const double shift : shifts_) largest_shift_ = std::max(largest_shift_, std::abs(shift));
}

// A node is rounded to a double, which far from 0 is a visible shift. The slope takes it back.
void Nodes::fit(const PanelArray& values, double* coefficients) const {
  to_series(values, coefficients);
  if (largest_shift_ > largest_correctable_shift) return;
  for (double left = largest_shift_; left > negligible_shift; left *= slope_gain * largest_shift_) {
    PanelArray moved;
    simd::loops<ApproxLoops>().apply(legendre_tables().to_slopes, coefficients, moved.data());
    for (std::size_t j = 0; j < panel_terms; ++j) moved[j] = values[j] - shifts_[j] * moved[j];
    to_series(moved, coefficients);
  }
}

void append_nodes(double lower, double upper, std::vector<double>& points) {
  const Nodes nodes(lower, upper);
  points.insert(points.end(), nodes.x().begin(), nodes.x().end());
}

Placement::Placement(const Nodes& own, const Known& known)
    : nodes(own), check_points(known.between(own.lower(), own.upper())) {
  // In a panel of two adjacent doubles, the nodes are its edges.
  std::size_t index = known.index(nodes.x().front());
  for (std::size_t j = 0; j < panel_terms; ++j) {
    constexpr std::size_t stride = 16;
    while (index + stride < known.x.size() && known.x[index + stride] <= nodes.x()[j]) {
      index += stride;
    }
    while (known.x[index] < nodes.x()[j]) ++index;
    indices[j] = index;
  }
}

Panel::Panel(const Placement& placement, const Known& known)
    : lower_(placement.nodes.lower()),
      upper_(placement.nodes.upper()),
      components_(known.components),
      parts_(known.parts),
      values_seen_(placement.check_points.size()),
      data_(measures * known.components + known.signals() * panel_terms) {
  const auto misfit_of = simd::loops<ApproxLoops>().misfit;
  const auto& weights = gauss_rule(0).weights;
  const auto [first, end] = placement.check_points;
  const double half = width() / 2;
  for (std::size_t c = 0; c < components_; ++c) {
    double error = 0, largest = 0, norm = 0;
    for (std::size_t s = c * known.parts; s < (c + 1) * known.parts; ++s) {
      const double* signal = known.signal(s);
      double* series = &coefficients()[s * panel_terms];
      PanelArray values;
      for (std::size_t j = 0; j < panel_terms; ++j) values[j] = signal[placement.indices[j]];
      placement.nodes.fit(values, series);
      const Misfit seen =
          misfit_of(series, lower_, upper_, known.x.data() + first, signal + first, end - first);
      const double hidden = LastTerms(series).unresolved();
      error += half * hidden + check_point_safety * seen.l1;
      largest += hidden + check_point_safety * seen.largest;
    }
    for (std::size_t j = 0; j < panel_terms; ++j) {
      norm += weights[j] * known.sizes_of(c)[placement.indices[j]];
    }
    set_measures(c, error, largest, half * norm);
  }
}

void Panel::set_measures(std::size_t c, double error, double largest, double norm) {
  const bool is_number = !std::isnan(error);
  std::ranges::copy(std::array{is_number ? error : infinity, is_number ? largest : infinity, norm},
                    &data_[measures * c]);
}

Panel::Residual Panel::residual_if_smooth(std::size_t c) const {
  if (!(error(c) <= converged * norm(c))) return {error(c), false};
  double next = 0, seen = largest_error(c), level = 0;
  bool all_fall = true;
  for (std::size_t s = c * parts_; s < (c + 1) * parts_; ++s) {
    const LastTerms last(&coefficients()[s * panel_terms]);
    const bool falls = last.fall() < geometric_fall;
    next += falls ? last.sums[0] * last.fall() / (1 - last.fall())
                  : part_of_level * (last.sums[0] + last.sums[1]);
    seen -= last.unresolved();
    level += last.is_level() ? last.unresolved() : 0;
    all_fall &= falls || last.sums[1] == 0;
  }
  const double unexplained = part_of_level * (seen - misfit_per_level * level);
  return {width() / 2 * std::max(next, unexplained), all_fall || error(c) <= faint_noise * norm(c),
          2 * part_of_level * level > next && unexplained < next};
}

double Panel::misfit(const Known& known, std::size_t c) const {
  if (has_waves()) return misfits_of_waves(known)[c].l1;
  const auto [first, last] = known.between(lower_, upper_);
  double sum = 0;
  for (std::size_t s = c * parts_; s < (c + 1) * parts_; ++s) {
    sum += simd::loops<ApproxLoops>()
               .misfit(&coefficients()[s * panel_terms], lower_, upper_, known.x.data() + first,
                       known.signal(s) + first, last - first)
               .l1;
  }
  return sum;
}

Panel fit_alone(const Function& function, double lower, double upper) {
  const Nodes nodes(lower, upper);
  const View<const double> view = function(nodes.x()).view;
  Rows rows;
  rows.assign(view, view.inner);
  const Known known = rows.at(nodes.x());
  Placement placement(nodes, known);
  placement.check_points = {0, 0};
  return Panel(placement, known);
}

bool is_narrow(Range panel, std::span<const double> breakpoints, double least_part) {
  const auto above =
      std::ranges::upper_bound(breakpoints.begin() + 1, breakpoints.end() - 1, panel.lower);
  return panel.upper - panel.lower <
         least_part * std::min(*above - panel.upper, panel.lower - above[-1]);
}

double widest_ratio(double density, double budget) {
  for (const auto [ratio, error] : errors_by_ratio) {
    if (density * error <= budget) return ratio;
  }
  return 2;
}

}  // namespace trigquad::detail::approx
