#include "transform/model/moments.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "approx/refine/panel.hpp"
#include "base/gauss.hpp"
#include "base/parallel.hpp"
#include "base/simd/dispatch.hpp"
#include "transform/fourier/engine/moments.hpp"
#include "transform/model/loops.hpp"

namespace trigquad::detail {
namespace {

using model::Complex;

// On half of a part, the last polynomial turns by at most so many radians: as many as Gauss's rules
// allow, or under a wave so few that its product with the amplitude is a panel's series again.
constexpr double plain_radians = 48, radians_under_wave = 1.5;
constexpr std::size_t nodes_per_batch = 1024;

// The short series of a table need few nodes on a narrow panel. Up to each of these radians, a wave
// is a polynomial of so many terms.
constexpr std::pair<double, std::size_t> terms_of_wave[] = {{1e-3, 5}, {1e-2, 7}, {0.1, 9},
                                                            {0.5, 13}, {1, 15},   {2, 19}};

const GaussRule& rule_for(std::size_t terms, double radians) {
  for (const auto& [most, own] : terms_of_wave) {
    const std::size_t nodes = (terms + own) / 2;
    if (radians <= most && nodes <= max_short_gauss_nodes) return short_gauss_rule(nodes);
  }
  return gauss_rule(radians);
}

// Turns parts of panels into masses at nodes, and those into moments.
class MomentSum {
 public:
  MomentSum(const model::Pieces& pieces, Range x, std::size_t terms, std::span<double> moments)
      : pieces_(pieces),
        series_(pieces.series),
        half_((x.upper - x.lower) / 2),
        centre_((x.lower - series_.origin) + half_),
        terms_(terms),
        moments_(moments),
        masses_(moments.size() / terms * nodes_per_batch) {}

  void add(std::size_t panel, Range part) {
    const auto angle = [&](double edge) {
      return std::acos(std::clamp((edge - centre_) / half_, -1.0, 1.0));
    };
    const double radians = double(terms_) * (angle(part.lower) - angle(part.upper)) / 2;
    const double middle = part.lower / 2 + part.upper / 2;
    const bool is_plain = pieces_.wavenumber == 0;
    const bool is_wide =
        (part.upper - part.lower) * parts_of_wave_panel > 2.1 * series_.half_width(panel);
    if ((is_plain ? radians > plain_radians : radians > radians_under_wave || is_wide) &&
        part.lower < middle && middle < part.upper)
      return add(panel, {part.lower, middle}), add(panel, {middle, part.upper});
    const GaussRule& rule =
        is_plain ? rule_for(series_.terms, std::min(radians, plain_radians)) : gauss_rule(0);
    if (count_ + rule.size > nodes_per_batch) flush();
    const double half = (part.upper - part.lower) / 2;
    for (std::size_t j = 0; j < rule.size; ++j)
      t_[count_ + j] = (((part.lower - centre_) + half) + half * rule.nodes[j]) / half_;
    masses_on(pieces_, panel, part, rule,
              {&masses_[count_], signals(), rule.size, nodes_per_batch});
    count_ += rule.size;
  }

  void flush() {
    poll_interrupt();
    for (std::size_t s = 0; s < signals() && count_ > 0; ++s) {
      simd::loops<ModelLoops>().add_moments(t_, &masses_[s * nodes_per_batch], count_, terms_,
                                            &moments_[s * terms_]);
    }
    count_ = 0;
  }

 private:
  std::size_t signals() const { return moments_.size() / terms_; }

  const model::Pieces& pieces_;
  const Piecewise& series_;
  double half_, centre_;
  std::size_t terms_, count_ = 0;
  std::span<double> moments_;
  double t_[nodes_per_batch];
  Buffer<double> masses_;
};

// The amplitudes of one wave on one panel, as model::Pieces has them.
void append_amplitudes(const model::Model& model, int sign, Range panel, model::Pieces& pieces) {
  const approx::Nodes nodes(panel.lower, panel.upper);
  const std::size_t signals = model.components * model.parts;
  std::vector<approx::PanelArray> values(pieces.series.signals);
  for (const model::Tail& tail : model.tails) {
    for (const model::Term& term : tail.expansion.terms) {
      if (tail.sign != sign || std::abs(term.wavenumber) != pieces.wavenumber) continue;
      const Complex phase = model::carrier(term, -sign * tail.breakpoint);
      const Complex of_sine(0, sign * term.wavenumber > 0 ? 1 : -1);
      for (std::size_t j = 0; j < panel_terms; ++j) {
        const Complex value =
            phase * tail.expansion.amplitude(term, sign * (nodes.x()[j] - tail.breakpoint));
        for (std::size_t s = tail.component * model.parts; s < values.size(); s += signals) {
          const Complex own = s < signals ? value : value * of_sine;
          values[s][j] += own.real();
          if (model.parts == 2) values[s + 1][j] += own.imag();
        }
      }
    }
  }
  std::vector<double> series(values.size() * panel_terms);
  for (std::size_t s = 0; s < values.size(); ++s) nodes.fit(values[s], &series[s * panel_terms]);
  pieces.series.append(panel.lower, panel.upper, series.data());
}

// From Chebyshev's moments to Legendre's coefficients.
const PanelMatrix moments_to_series = [] {
  PanelMatrix matrix{};
  for (const double t : chebyshev_nodes({-1, 1}, panel_terms)) {
    for (LegendreSequence<double> p(t); p.degree() < panel_terms; p.advance()) {
      for (std::size_t n = p.degree() % 2; n <= p.degree(); n += 2)
        matrix.rows[n][p.degree()] += (n == 0 ? 1 : 2) * std::cos(double(n) * std::acos(t)) *
                                      p.value() * double(2 * p.degree() + 1) / panel_terms;
    }
  }
  return matrix;
}();

}  // namespace

std::vector<double> chebyshev_nodes(Range range, std::size_t count) {
  std::vector<double> nodes(count);
  const double half = (range.upper - range.lower) / 2;
  for (std::size_t j = 0; j < count; ++j) {
    const double angle = std::numbers::pi * (double(2 * j + 1) - double(count)) / double(2 * count);
    nodes[j] = (range.lower + half) + half * std::sin(angle);
  }
  return nodes;
}

PanelRange panels_in(const Piecewise& series, Range x) {
  const auto begin = std::ranges::upper_bound(series.upper, x.lower - series.origin);
  const auto end = std::ranges::lower_bound(series.lower, x.upper - series.origin);
  const auto first = std::size_t(begin - series.upper.begin());
  return {first, std::max(first, std::size_t(end - series.lower.begin()))};
}

Range part_in(const Piecewise& series, std::size_t panel, Range x) {
  return {std::max(series.lower[panel], x.lower - series.origin),
          std::min(series.upper[panel], x.upper - series.origin)};
}

void values_on(const Piecewise& series, std::size_t panel, std::size_t signal, Range part,
               const GaussRule& rule, double* values) {
  const double width = series.upper[panel] - series.lower[panel];
  const double centre =
      ((part.lower - series.lower[panel]) - (series.upper[panel] - part.upper)) / width;
  const double half = (part.upper - part.lower) / width;
  for (std::size_t j = 0; j < rule.size; ++j) values[j] = centre + half * rule.nodes[j];
  const double* own = series.series(panel, signal);
  if (series.terms == panel_terms)
    return simd::loops<approx::ApproxLoops>().series(own, values, rule.size, values);
  // By Clenshaw's recurrence.
  double sums[max_gauss_nodes], before[max_gauss_nodes];
  for (std::size_t j = 0; j < rule.size; ++j) sums[j] = own[series.terms - 1], before[j] = 0;
  for (std::size_t n = series.terms - 1; n-- > 0;) {
    const double rise = double(2 * n + 1) / double(n + 1), fall = double(n + 1) / double(n + 2);
    for (std::size_t j = 0; j < rule.size; ++j)
      before[j] = std::exchange(sums[j], own[n] + rise * values[j] * sums[j] - fall * before[j]);
  }
  std::copy_n(sums, rule.size, values);
}

void masses_on(const model::Pieces& pieces, std::size_t panel, Range part, const GaussRule& rule,
               View<double> masses) {
  const Piecewise& series = pieces.series;
  if (pieces.wavenumber == 0) {
    const double half = (part.upper - part.lower) / 2;
    for (std::size_t s = 0; s < masses.signals; ++s) {
      double* own = masses[s];
      values_on(series, panel, s, part, rule, own);
      for (std::size_t j = 0; j < rule.size; ++j) own[j] *= half * rule.weights[j];
    }
    return;
  }
  approx::PanelArray integrals[2], weights, amplitude;
  const auto view = [&](int wave) {
    return View<double>::of(integrals[wave].data(), 1, {1, panel_terms});
  };
  panel_moments({series.origin, 0, panel_terms, {part.lower}, {part.upper}, {}},
                Frequencies::omega({&pieces.wavenumber, 1}), view(0), view(1));
  for (const std::size_t wave : {0u, 1u}) {
    for (std::size_t j = 0; j < panel_terms; ++j) {
      weights[j] = simd::loops<approx::ApproxLoops>().dot(legendre_tables().to_series.rows[j],
                                                          integrals[wave].data(), panel_terms);
    }
    for (std::size_t s = 0; s < masses.signals; ++s) {
      values_on(series, panel, wave * masses.signals + s, part, rule, amplitude.data());
      double* own = masses[s];
      for (std::size_t j = 0; j < panel_terms; ++j)
        own[j] = (wave ? own[j] : 0) + weights[j] * amplitude[j];
    }
  }
}

double value_at(const Piecewise& series, std::size_t panel, std::size_t signal, double x) {
  double value =
      ((x - series.lower[panel]) - (series.upper[panel] - x)) / (2 * series.half_width(panel));
  simd::loops<approx::ApproxLoops>().series(series.series(panel, signal), &value, 1, &value);
  return value;
}

double height_of(const Piecewise& series, std::size_t panel, std::size_t signal) {
  double sum = 0;
  for (std::size_t n = 0; n < series.terms; ++n) sum += std::abs(series.series(panel, signal)[n]);
  return sum;
}

void add_moments(const model::Pieces& pieces, Range x, std::size_t terms,
                 std::span<double> moments) {
  const auto [begin, end] = panels_in(pieces.series, x);
  if (begin == end) return;
  MomentSum sum(pieces, x, terms, moments);
  for (std::size_t i = begin; i < end; ++i) sum.add(i, part_in(pieces.series, i, x));
  sum.flush();
}

void append_projection(const model::Pieces& pieces, Range x, Piecewise& result) {
  std::vector<double> moments(result.signals * panel_terms), series(moments.size());
  add_moments(pieces, x, panel_terms, moments);
  for (double& moment : moments) moment /= x.upper - x.lower;
  for (std::size_t first = 0; first < moments.size(); first += panel_terms)
    simd::loops<approx::ApproxLoops>().apply(moments_to_series, &moments[first], &series[first]);
  result.append(x.lower, x.upper, series.data());
}

std::vector<model::Pieces> tabulated_tails(const model::Model& model, int sign, Range x) {
  const auto first = std::ranges::find(model.tails, sign, &model::Tail::sign);
  if (first == model.tails.end()) return {};
  std::vector<Range> panels;
  const double farthest = sign * ((sign > 0 ? x.upper : x.lower) - first->breakpoint);
  const double nearest = sign * ((sign > 0 ? x.lower : x.upper) - first->breakpoint);
  for (double distance = first->edge; distance < farthest; distance *= std::numbers::sqrt2) {
    const double next = distance * std::numbers::sqrt2;
    const auto [lower, upper] =
        std::minmax({first->breakpoint + sign * distance, first->breakpoint + sign * next});
    if (next > nearest && lower < upper) panels.push_back({lower, upper});
  }
  if (sign < 0) std::ranges::reverse(panels);
  std::vector<model::Pieces> all;
  for (const model::Tail& tail : model.tails) {
    for (const model::Term& term : tail.expansion.terms) {
      const double wavenumber = std::abs(term.wavenumber);
      if (tail.sign != sign || std::ranges::count(all, wavenumber, &model::Pieces::wavenumber) > 0)
        continue;
      const std::size_t signals = model.components * model.parts * (wavenumber == 0 ? 1 : 2);
      all.push_back({{0, signals, panel_terms, {}, {}, {}}, wavenumber});
      for (const Range panel : panels) append_amplitudes(model, sign, panel, all.back());
    }
  }
  return all;
}

}  // namespace trigquad::detail
