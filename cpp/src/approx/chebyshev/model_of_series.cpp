#include "approx/chebyshev/model_of_series.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "approx/chebyshev/request.hpp"
#include "approx/ends/expansion/error.hpp"
#include "approx/ends/waves/fading.hpp"
#include "base/legendre.hpp"
#include "base/parallel.hpp"
#include "kernels/chebyshev/calculus.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::series {
namespace {

// A panel spans this many radians of the highest term, which leaves 1e-17 of it to the 25th of
// Legendre's.
constexpr double radians_of_highest_term = 8;
// Panels end at these ratios to the distance at which a piece with a power begins.
constexpr double nearest_panel = 0x1p-900, farthest_panel = 0x1p128;

class Converter {
 public:
  explicit Converter(const chebyshev::Series& series)
      : series_(series), batch_(series.batch()), model_{batch_.outer, batch_.inner} {
    model_.errors.resize(batch_.outer);
    model_.norm = model_.allowance = PerComponent(batch_.outer);
    model_.pieces.push_back(no_panels(0));
  }

  Model run() {
    for (const Piece& piece : series_.pieces()) {
      const bool is_far =
          is_tail(piece) && near_and_far(piece).upper > farthest_panel * std::abs(piece.reach);
      if (is_far && near_and_far(piece).lower >= farthest_panel * std::abs(piece.reach)) continue;
      if (piece.is_infinite()) {
        add_tail(piece);
      } else if (piece.is_terminal()) {
        add_head(piece);
      } else if (is_far) {
        add_faded(piece);
      } else {
        add_panels(piece, 0, {piece.lower, piece.upper}, model_.pieces[0]);
      }
    }
    for (std::size_t c = 0; c < batch_.outer; ++c) {
      double rough = model_.errors[c].l1;
      for (const Pieces& pieces : model_.pieces) {
        for (std::size_t i = c; i < pieces.errors.size(); i += batch_.outer)
          rough += pieces.errors[i].shape == PieceError::Shape::rough ? pieces.errors[i].l1 : 0;
      }
      model_.allowance[c] = share * rough;
    }
    return std::move(model_);
  }

 private:
  static Range near_and_far(const Piece& piece) {
    const auto [near, far] =
        std::minmax({std::abs(piece.lower - piece.knot), std::abs(piece.upper - piece.knot)});
    return {near, far};
  }

  // Whether it holds the expansion of a tail that goes on, and so has a smooth error.
  bool is_tail(const Piece& piece) const {
    const Piece& last = piece.reach > 0 ? series_.pieces().back() : series_.pieces().front();
    return last.is_infinite() && last.exponent != 0 && piece.knot == last.knot &&
           piece.reach == last.reach;
  }

  Pieces no_panels(double origin) const {
    return {{origin, batch_.count(), panel_terms, {}, {}, {}}};
  }

  Complex coefficient(const Piece& terminal, std::size_t c) const {
    const double* real = &terminal.coefficients[c * batch_.inner];
    return {*real, batch_.inner == 2 ? real[1] : 0};
  }

  // Ascending offsets from the origin. On a logarithmic piece, no panel spans more than a doubling.
  std::vector<double> edges_of(const Piece& piece, double origin, Range range) const {
    const std::size_t terms = piece.coefficients.size() / batch_.count();
    std::vector<double> edges{range.lower, range.upper};
    if (terms > 1 && (terms > panel_terms || piece.is_logarithmic())) {
      const auto count =
          std::size_t(std::ceil(double(terms) * std::numbers::pi / radians_of_highest_term));
      for (const double variable : nodes_of(piece, count)) edges.push_back(piece.place(variable));
    }
    if (piece.is_logarithmic()) {
      const double breakpoint = piece.knot - origin;
      const auto [near, far] =
          std::minmax({std::abs(range.lower - breakpoint), std::abs(range.upper - breakpoint)});
      for (double distance = 2 * near; distance < far; distance *= 2)
        edges.push_back(breakpoint + std::copysign(distance, piece.reach));
    }
    std::erase_if(edges, [&](double edge) { return edge < range.lower || edge > range.upper; });
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
  }

  // The nodes are never rounded to an x, which would move them far on a narrow panel.
  void add_panels(const Piece& piece, double origin, Range range, Pieces& pieces) {
    const std::vector<double> edges = edges_of(piece, origin, range);
    const std::size_t count = edges.size() - 1;
    require_memory(24.0 * double(count * panel_terms * (batch_.count() + 1)),
                   "the panels of a series this long");
    const bool is_straight = !piece.is_logarithmic();
    const double start = (is_straight ? piece.lower : piece.knot) - origin;
    std::vector<double> variables, factors;
    for (std::size_t i = 0; i < count; ++i) {
      for (const double t : std::span(gauss_rule(0).nodes).first(panel_terms)) {
        const double offset = (edges[i] - start) + (edges[i + 1] - edges[i]) * (1 + t) / 2;
        variables.push_back(is_straight
                                ? offset
                                : std::copysign(1.0, piece.reach) * std::log(offset / piece.reach));
        factors.push_back(piece.exponent == 0 ? 1 : std::pow(offset / piece.reach, piece.exponent));
      }
    }
    const Piece moved{0, piece.upper - piece.lower, 0, 0, piece.coefficients};
    const std::vector<double> values = values_at(is_straight ? moved : piece, batch_, variables);
    const bool is_exact = is_straight && piece.coefficients.size() <= panel_terms * batch_.count();
    for (std::size_t i = 0; i < count; ++i) {
      poll_interrupt();
      const auto own = std::span(factors).subspan(i * panel_terms, panel_terms);
      add_panel({edges[i], edges[i + 1]},
                signals_of(values, batch_).columns(i * panel_terms, panel_terms), own,
                piece.error * std::ranges::max(own), is_exact, is_tail(piece), pieces);
    }
  }

  void add_panel(Range range, View<const double> values, std::span<const double> factors,
                 double error, bool is_exact, bool is_smooth, Pieces& pieces) {
    const double width = range.upper - range.lower;
    std::vector<double> series(batch_.count() * panel_terms);
    for (std::size_t c = 0; c < batch_.outer; ++c) {
      double largest = error, size = 0;
      for (std::size_t s = c * batch_.inner; s < (c + 1) * batch_.inner; ++s) {
        PanelArray y;
        for (std::size_t j = 0; j < panel_terms; ++j) y[j] = values(s, j) * factors[j];
        double* own = &series[s * panel_terms];
        to_series(y, own);
        if (!is_exact) largest += std::abs(own[panel_terms - 1]) + std::abs(own[panel_terms - 2]);
        for (std::size_t n = 0; n < panel_terms; ++n)
          size += std::abs(own[n]) / std::sqrt(2 * n + 1);
      }
      largest += rounding * size;
      if (!is_smooth) model_.norm[c] += size * width;
      pieces.errors.push_back(is_smooth
                                  ? PieceError{largest * width / (1 - kernel_part_of_smooth_error),
                                               largest, PieceError::Shape::smooth}
                                  : PieceError{largest * width, largest});
    }
    pieces.series.append(range.lower, range.upper, series.data());
  }

  // Panels follow the power for as long as its integral matters, and the rest is a point mass.
  void add_head(const Piece& piece) {
    const double rise = piece.exponent + 1, length = piece.upper - piece.lower,
                 sign = std::copysign(1.0, piece.reach);
    if (!(rise > 0)) return add_error(infinity);
    const double ratio = std::max(std::pow(eps * eps, 1 / rise), nearest_panel / length),
                 least = std::min(ratio, 1.0) * length;
    const auto [lower, upper] = std::minmax({sign * least, sign * length});
    if (least < length)
      add_panels(piece, piece.knot, {lower, upper},
                 model_.pieces.emplace_back(no_panels(piece.knot)));
    const double rest = integral_of_factor(piece) * std::pow(least / length, rise);
    PointMass point{piece.knot, piece.coefficients, std::vector<double>(batch_.count())};
    for (double& monopole : point.monopoles) monopole *= rest;
    model_.points.push_back(std::move(point));
    model_.point_width = std::max(model_.point_width, least);
    add_error(piece.error * rest);
  }

  void add_tail(const Piece& piece) {
    const int sign = std::isinf(piece.upper) ? 1 : -1;
    const double start = sign > 0 ? piece.lower : piece.upper;
    // A constant is a power about any breakpoint.
    const double breakpoint =
        piece.is_logarithmic() ? piece.knot : start - sign * std::max(std::abs(start), 1.0);
    const End end{.outward = true,
                  .breakpoint = breakpoint,
                  .sign = sign,
                  .edge = sign * (start - breakpoint)};
    const auto power_with = [&](Complex factor) {
      const double unit = piece.is_logarithmic() ? std::abs(piece.reach) : end.edge;
      return Expansion{
          true, batch_.inner == 1, unit, {{.exponent = piece.exponent, .coefficients = {factor}}}};
    };
    const bool is_integrable = integral_of_factor(piece) < infinity;
    for (std::size_t c = 0; c < batch_.outer; ++c) {
      if (piece.exponent == 0 && std::abs(coefficient(piece, c)) <= piece.error) {
        model_.errors[c].l1 += error_beyond(series_, piece);
        continue;
      }
      model_.has_integral &= is_integrable;
      model_.tails.push_back({breakpoint, sign, end.edge, c, power_with(coefficient(piece, c))});
      add_error_of({.expansion = power_with(piece.error), .noise = {.floor = 1}}, end, {},
                   model_.errors[c]);
    }
  }

  // A tail that is no plain power yet, so far out that only kernels that nobody asks for feel it.
  void add_faded(const Piece& piece) {
    const int sign = piece.reach > 0 ? 1 : -1;
    const OpenEnd& end = model_.open_ends.emplace_back(
        OpenEnd{true, piece.knot, sign, farthest_panel * std::abs(piece.reach)});
    const double last = end.place(end.edge);
    add_panels(piece, 0, sign > 0 ? Range{piece.lower, last} : Range{last, piece.upper},
               model_.pieces[0]);
    double rest = 0;
    for (Piece each : series_.pieces()) {
      if (!is_tail(each) || each.reach != piece.reach) continue;
      each.lower = sign > 0 ? std::max(each.lower, end.place(end.edge / 2)) : each.lower;
      each.upper = sign < 0 ? std::min(each.upper, end.place(end.edge / 2)) : each.upper;
      if (each.lower < each.upper)
        rest +=
            (weighted_sum(each.coefficients, batch_, 0) + each.error) * integral_of_factor(each);
    }
    model_.has_integral &= rest < infinity;
    for (EndErrors& errors : model_.errors)
      errors.envelopes.push_back(faded_wave(0, end.edge, rest));
  }

  void add_error(double error) {
    for (EndErrors& errors : model_.errors) errors.l1 += error;
  }

  const chebyshev::Series& series_;
  Batch batch_;
  Model model_;
};

}  // namespace

Model model_of(const chebyshev::Series& series) { return Converter(series).run(); }

}  // namespace trigquad::detail::series
