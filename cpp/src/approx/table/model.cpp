#include "approx/table/model.hpp"

#include <algorithm>
#include <cmath>

#include "approx/refine/panel.hpp"
#include "approx/table/log_panel.hpp"
#include "approx/table/loglog.hpp"
#include "base/checks.hpp"
#include "base/parallel.hpp"

namespace trigquad::detail::table {
namespace {

// Towards a singularity at 0, panels are halved down to this part of their start.
constexpr double depth = 0x1p-64, least_x = 1e-300;
// The first panel of a law spans at most so many powers of e, and the last ends after so many.
constexpr double first_powers = 8, last_powers = 60;
// From this multiple of its edge on, a tail that is a power has no panels.
constexpr double start_of_expansion = 8;
// On what a series has left at 0 of a power that vanishes there. A pole feels its logarithm too.
constexpr double misfit_safety = 20;

// Appends a panel through function(x, signal).
template <class Function>
void append_fit(Range x, Piecewise& pieces, const Function& function) {
  const approx::Nodes nodes(x.lower, x.upper);
  std::vector<double> series(pieces.signals * panel_terms);
  for (std::size_t s = 0; s < pieces.signals; ++s) {
    approx::PanelArray values;
    for (std::size_t j = 0; j < panel_terms; ++j) values[j] = function(nodes.x()[j], s);
    nodes.fit(values, &series[s * panel_terms]);
  }
  pieces.append(x.lower, x.upper, series.data());
}

// By t·P_n = ((n + 1)·P_(n+1) + n·P_(n−1))/(2n + 1).
Piecewise times_x(Piecewise pieces) {
  require_memory(8.0 * double(pieces.size() * pieces.signals * (pieces.terms + 1)), "the model");
  std::vector<double> products(pieces.size() * pieces.signals * (pieces.terms + 1));
  for (std::size_t n = 0; n < pieces.terms; ++n) {
    const double down = double(n) / double(2 * n + 1), up = 1 - down;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const double half = pieces.half_width(i), middle = pieces.lower[i] + half;
      for (std::size_t s = 0; s < pieces.signals; ++s) {
        const double own = pieces.series(i, s)[n];
        double* target = &products[(i * pieces.signals + s) * (pieces.terms + 1) + n];
        target[0] += middle * own, target[1] += up * half * own;
        if (n > 0) target[-1] += down * half * own;
      }
    }
  }
  pieces.coefficients = std::move(products), ++pieces.terms;
  return pieces;
}

Piecewise times_power(Piecewise pieces, double power) {
  if (power == std::floor(power))
    return power == 0 ? pieces : times_power(times_x(std::move(pieces)), power - 1);
  require_memory(8.0 * double(pieces.size() * pieces.signals * panel_terms), "the model");
  Piecewise products{0, pieces.signals, panel_terms, {}, {}, {}};
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    poll_interrupt();
    const double start = pieces.lower[i], end = pieces.upper[i];
    const auto product = [&](double x, std::size_t s) {
      return std::pow(x, power) * legendre_sum({pieces.series(i, s), pieces.terms},
                                               ((x - start) - (end - x)) / (end - start));
    };
    for (double lower = start, upper; lower < end; lower = upper) {
      upper = std::min(lower > 0 ? 1.5 * lower : std::max(depth * end, least_x), end);
      append_fit({lower, upper}, products, product);
    }
  }
  return products;
}

// The last terms of a fitted series tell its error.
model::Pieces with_errors(Piecewise series) {
  if (first_non_finite(series.coefficients) < series.coefficients.size())
    reject("the result overflows; rescale x or y toward 1");
  require_memory(double(sizeof(model::PieceError) * series.size() * series.signals), "the model");
  model::Pieces pieces{std::move(series)};
  const Piecewise& own = pieces.series;
  pieces.errors.resize(own.size() * own.signals, {.shape = model::PieceError::Shape::smooth});
  for (std::size_t j = 0; j < pieces.errors.size() && own.terms == panel_terms; ++j) {
    const double* last = &own.coefficients[(j + 1) * panel_terms - 2];
    pieces.errors[j].largest = std::abs(last[0]) + std::abs(last[1]);
    pieces.errors[j].l1 = 2 * own.half_width(j / own.signals) * pieces.errors[j].largest;
  }
  return pieces;
}

// Ascending. From the edge the panels double, and none spans more than a factor of two in x where
// a power of that matters.
std::vector<double> edges_of(const Law& law, double step, std::span<const LawTerm> terms,
                             ModelWeight weight) {
  const double edge = law.edge();
  Range rates{infinity, 0};
  for (const LawTerm& term : terms)
    rates = {std::min(rates.lower, -term.slope), std::max(rates.upper, std::abs(term.slope))};
  const double first = std::min(step, first_powers * (law.is_in_logs() ? edge : 1) / rates.upper);
  const double last = !law.is_tail ? std::max(depth * edge, least_x)
                      : law.kind == EndLaw::exponential
                          ? edge + std::clamp(last_powers / rates.lower, 2 * step, max_angle)
                          : start_of_expansion * edge;
  std::vector<double> edges{edge};
  for (double x = edge; law.outward() * (last - x) > 0; edges.push_back(x)) {
    const double width = std::max({first, std::abs(x - edge), 64 * model::ulp(x)});
    const bool has_power = law.is_in_logs() || weight.power_of_x > 0;
    x = law.is_tail ? x + (has_power ? std::min(width, x) : width) : x - std::min(width, x / 2);
  }
  if (!law.is_tail) std::ranges::reverse(edges);
  return edges;
}

// What lies between 0 and `width` of a head that is a power.
void add_point(const Law& law, std::span<const LawTerm> terms, ModelWeight weight, double width,
               model::Model& model) {
  model::PointMass& point = model.points.emplace_back(model::PointMass{0, {}, {}});
  const double u = law.u(width, width - law.edge()), order = weight.order_at_zero;
  for (const auto [value, slope, tilt, bridge] : terms) {
    const auto moment = [=, value = value, slope = slope, tilt = tilt](double degree) {
      const double power = weight.power_of_x + degree + 1, rise = slope + power;
      return std::exp(slope * u + power * std::log(width)) * (value + tilt * (u - 1 / rise)) / rise;
    };
    point.monopoles.push_back(order == 0 ? moment(0) : 0);
    point.dipoles.push_back(moment(order == 0 ? 1 : order));
  }
  model.point_width = width;
}

void add_expansions(const Law& law, std::span<const LawTerm> terms, ModelWeight weight,
                    double start, model::Model& model) {
  const double edge = law.edge(), scale = std::pow(edge, weight.power_of_x);
  for (std::size_t c = 0; c < terms.size(); ++c) {
    const auto [value, slope, tilt, bridge] = terms[c];
    if (value == 0 && tilt == 0) continue;
    model::Term term{.exponent = slope + weight.power_of_x, .coefficients = {scale * value}};
    if (tilt != 0 && law.is_in_logs()) {
      term.logs = 1, term.coefficients.push_back(scale * tilt);
    } else if (tilt != 0) {
      term.exponent += 1, term.coefficients = {scale * tilt * edge, scale * (value - tilt * edge)};
    }
    model.has_integral &= term.exponent.real() < -1;
    model.tails.push_back({0, 1, start, c, {true, true, edge, {std::move(term)}}});
  }
}

}  // namespace

Piecewise interpolated(const Grid& grid, SampleMethod method, View<const double> y) {
  return method == SampleMethod::loglog
             ? LogLog(grid).pieces(y)
             : Interpolant(grid, method == SampleMethod::spline).pieces(y);
}

model::Model model_of(Piecewise pieces, ModelWeight weight) {
  for (std::size_t i = 0; i < pieces.size(); ++i)
    pieces.lower[i] += pieces.origin, pieces.upper[i] += pieces.origin;
  pieces.origin = 0;
  model::Model model{.components = pieces.signals, .order_at_zero = weight.order_at_zero};
  model.pieces.push_back(with_errors(times_power(std::move(pieces), weight.power_of_x)));
  model.errors.resize(model.components);
  model.allowance = model.norm = model::PerComponent(model.components);
  return model;
}

void add_end(const Grid& grid, const Law& law, std::span<const LawTerm> terms, ModelWeight weight,
             model::Model& model) {
  const double edge = law.edge();
  double step = grid.width(law.is_tail ? grid.panels.end - 1 : grid.panels.begin);
  if (law.is_in_logs() || !law.is_tail) step = std::min(step, edge / 2);
  const double end_of_bridge = edge + law.outward() * step;
  std::vector<double> edges = edges_of(law, step, terms, weight);
  if (weight.bridges_ends && !std::ranges::binary_search(edges, end_of_bridge))
    edges.insert(std::ranges::lower_bound(edges, end_of_bridge), end_of_bridge);
  const auto is_singular = [&](const LawTerm& term) { return term.slope + weight.power_of_x < 0; };
  if (law.is_tail) {
    if (law.kind != EndLaw::exponential) add_expansions(law, terms, weight, edges.back(), model);
  } else if (law.is_in_logs() && std::ranges::any_of(terms, is_singular)) {
    add_point(law, terms, weight, edges[0], model);
  } else {
    edges.insert(edges.begin(), 0);
  }
  require_memory(8.0 * double(edges.size() * terms.size() * panel_terms), "the model");
  Piecewise pieces{0, terms.size(), panel_terms, {}, {}, {}};
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    poll_interrupt();
    append_fit({edges[i], edges[i + 1]}, pieces, [&](double x, std::size_t c) {
      const auto [value, slope, tilt, bridge] = terms[c];
      const double u = law.u(x, x - edge), factor = value + tilt * u;
      return model::power(x, weight.power_of_x).real() *
             ((factor == 0 ? 0 : factor * std::exp(slope * u)) +
              bridge * std::max((end_of_bridge - x) / (end_of_bridge - edge), 0.0));
    });
  }
  model::Pieces& own = model.pieces.emplace_back(with_errors(std::move(pieces)));
  for (std::size_t c = 0; c < terms.size() && law.is_in_logs() && edges[0] == 0; ++c) {
    if (terms[c].slope + weight.power_of_x > 0)
      own.errors[c].largest += misfit_safety * std::abs(value_at_end(own.series, c, false));
  }
}

model::Model model_with_ends(const Table& table, std::size_t first, Piecewise pieces,
                             ModelWeight weight) {
  std::vector<std::vector<LawTerm>> terms;
  for (const FittedEnd& end : table.ends) {
    terms.emplace_back();
    for (std::size_t s = 0; s < pieces.signals; ++s) {
      const SignalEnd& own = end.signals[first + s];
      terms.back().push_back(
          {own.value, own.slope, own.tilt,
           weight.bridges_ends ? value_at_end(pieces, s, end.law.is_tail) - own.value : 0});
    }
  }
  model::Model model = model_of(std::move(pieces), weight);
  for (std::size_t j = 0; j < terms.size(); ++j)
    add_end(table.grid, table.ends[j].law, terms[j], weight, model);
  return model;
}

double value_at_end(const Piecewise& pieces, std::size_t signal, bool is_upper) {
  return legendre_sum({pieces.series(is_upper ? pieces.size() - 1 : 0, signal), pieces.terms},
                      is_upper ? 1 : -1);
}

}  // namespace trigquad::detail::table
