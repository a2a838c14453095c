// Derivatives, integrals and parts of a piecewise series.
//
// On a logarithmic piece, dx is the distance from the knot times the step of the variable. The
// product or the quotient with that distance is formed on a grid.

#include "kernels/chebyshev/calculus.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "base/checks.hpp"
#include "kernels/chebyshev/piece_table.hpp"
#include "kernels/chebyshev/piece_values.hpp"
#include "kernels/dct/sizes.hpp"

namespace trigquad::detail {

using chebyshev::Piece;

double integral_of_factor(const Piece& piece) {
  if (piece.exponent == 0) return piece.upper - piece.lower;
  const double rise = piece.exponent + 1;
  const auto ratio = [&](double x) { return std::abs((x - piece.knot) / piece.reach); };
  const auto [near, far] = std::minmax({ratio(piece.lower), ratio(piece.upper)});
  if (rise == 0) return std::abs(piece.reach) * std::log(far / near);
  const double fall = -std::expm1(-std::abs(rise) * std::log(far / near));
  return std::abs(piece.reach / rise) * std::pow(rise > 0 ? far : near, rise) * fall;
}

// A tail like x^−1.1 has ten times its error times its distance left. One that has taken L powers
// of e to get there may be as slow as 1/(x·log^p x), which has L/(p − 1) times that much; the error
// is twice what was seen, so this covers p ≥ 9/8.
double error_beyond(const chebyshev::Series& series, const Piece& terminal) {
  if (terminal.exponent != 0) return scaled(terminal.error, integral_of_factor(terminal));
  const Piece& highest = *std::ranges::max_element(series.pieces(), {}, [&](const Piece& piece) {
    return weighted_sum(piece.coefficients, series.batch(), 0);
  });
  const double start = std::max(std::abs(highest.lower), std::abs(highest.upper));
  const double edge = std::abs(std::isinf(terminal.lower) ? terminal.upper : terminal.lower);
  return scaled(terminal.error, edge * std::fmax(10, 4 * std::log(edge / start)));
}

}  // namespace trigquad::detail

namespace trigquad::chebyshev {

using namespace detail;

namespace {

// Dividing by the distance amplifies the error near the knot, so a derivative is cut into parts
// that each span this many powers of e, and have errors of their own.
constexpr double part_length = 6;
// A derivative is taken to be bounded at a singularity if it settles to within this part of its
// size before the error swamps it.
constexpr double settled_part = 0.05;

double half_width(Interval domain) { return (domain.upper - domain.lower) / 2; }
std::size_t terms_of(const Piece& piece, Batch batch) {
  return piece.coefficients.size() / batch.count();
}

// The values on a grid of the piece times the distance from the knot to the power ±1.
std::vector<double> times_distance(const Piece& piece, Batch batch, int power) {
  const double rate = power + piece.exponent, unit = std::pow(std::abs(piece.reach), power);
  // exp(r·t) needs about √(72·r) terms for a large r.
  const auto extra = std::size_t(16 + 9 * std::sqrt(std::abs(rate) * half_width(piece.domain())));
  const std::vector<double> nodes = nodes_of(piece, next_smooth(terms_of(piece, batch) + extra));
  std::vector<double> values(nodes.size() * batch.count());
  evaluate_on_grid(piece.coefficients, values, batch);
  const View<double> rows = signals_of(values, batch);
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    const double factor = unit * std::exp(rate * (piece.reach > 0 ? nodes[j] : -nodes[j]));
    for (std::size_t s = 0; s < rows.signals; ++s) rows(s, j) *= factor;
  }
  return values;
}

// A terminal power gives way to a logarithmic piece for as long as its integral matters, and as
// doubles allow. An antiderivative is constant on the rest.
std::vector<Piece> with_short_terminals(const std::vector<Piece>& pieces) {
  constexpr double negligible_rest = 0x1p-60, nearest = 0x1p-1000;
  std::vector<Piece> result;
  for (const Piece& piece : pieces) {
    Piece& first = result.emplace_back(piece);
    if (!piece.is_terminal() || piece.exponent == 0) continue;
    const bool begins_at_end = std::isinf(piece.lower) || piece.lower == piece.knot;
    const double ratio =
        std::clamp(std::pow(negligible_rest, 1 / (piece.exponent + 1)), nearest, 1 / nearest);
    const double length = std::abs((begins_at_end ? piece.upper : piece.lower) - piece.knot);
    const double next = std::nextafter(piece.knot, piece.reach * INFINITY);
    const double least = std::max(nearest, std::abs(next - piece.knot));
    const double cut =
        piece.knot + std::copysign(std::clamp(length * ratio, least, 1 / nearest), piece.reach);
    if (!(piece.lower < cut && cut < piece.upper)) continue;
    first.upper = cut;
    result.emplace_back(piece).lower = cut;
  }
  return result;
}

std::vector<double> line_through(const std::vector<double>& first, const std::vector<double>& last,
                                 Batch batch) {
  std::vector<double> coefficients(2 * batch.count());
  const View<double> c = signals_of(coefficients, batch);
  for (std::size_t s = 0; s < c.signals; ++s)
    c(s, 0) = last[s] / 2 + first[s] / 2, c(s, 1) = last[s] / 2 - first[s] / 2;
  return coefficients;
}

// The series whose integral over the piece's variable is that of the piece over x.
Piece integrand(const Piece& piece, Batch batch) {
  const bool is_zero = weighted_sum(piece.coefficients, batch, 0) == 0;
  if (piece.is_terminal() && !is_zero && std::isinf(integral_of_factor(piece)))
    reject("the integral diverges at an end, where the series is like the power ", piece.exponent);
  Piece result = piece;
  result.error = result.exponent = 0;
  if (piece.is_terminal()) {
    for (double& value : result.coefficients) value = scaled(value, integral_of_factor(piece) / 2);
  } else if (piece.is_logarithmic()) {
    set_values(result, batch, times_distance(piece, batch, 1));
  }
  return result;
}

// Dividing by the distance lowers the exponent.
Piece derivative_with_power(const Piece& piece, Batch batch) {
  Piece result = slope_with_power(piece, batch);
  for (double& coefficient : result.coefficients) coefficient /= std::abs(piece.reach);
  result.error /= std::abs(piece.reach);
  result.exponent -= 1;
  if (result.exponent == 0 && piece.is_terminal()) result.knot = result.reach = 0;
  return result;
}

void add_logarithmic_derivative(const Piece& piece, Batch batch, std::vector<Piece>& pieces) {
  const Piece slope = slope_with_power(piece, batch);
  const auto [first, last] = piece.domain();
  const double parts = std::ceil((last - first) / part_length);
  double lower = piece.lower;
  for (double i = 1; i <= parts; ++i) {
    const double upper = i == parts ? piece.upper : piece.place(first + (last - first) * i / parts);
    if (upper == lower) continue;
    Piece part = restricted(slope, batch, lower, upper);
    part.knot = piece.knot;
    part.reach = piece.reach;
    part.error /= std::min(std::abs(lower - piece.knot), std::abs(upper - piece.knot));
    set_values(part, batch, times_distance(part, batch, -1));
    pieces.push_back(std::move(part));
    lower = upper;
  }
}

// `parts` run from far to near a singularity, and the last of them touches it. Where the error has
// swamped all change, the last sound value is a better guess than the noise.
void settle_at_knot(const std::vector<Piece*>& parts, Batch batch) {
  const double size = weighted_sum(parts.front()->coefficients, batch, 0);
  for (std::size_t i = 0; i + 1 < parts.size() && parts[i]->error < settled_part * size; ++i) {
    const Piece& sound = *parts[i];
    if (weighted_sum(sound.coefficients, batch, 1) > sound.error) continue;
    const Interval domain = sound.domain();
    const double middle = domain.lower + half_width(domain);
    for (Piece* inner : std::span(parts).subspan(i + 1)) {
      *inner = {inner->lower,   inner->upper, 0, 0, values_at(sound, batch, {&middle, 1}),
                4 * sound.error};
    }
    return;
  }
  parts.back()->error = INFINITY;
}

void settle_at_knots(std::vector<Piece>& pieces, Batch batch) {
  for (std::ptrdiff_t tip = 0; tip < std::ssize(pieces); ++tip) {
    for (const int side : {-1, 1}) {
      const double knot = side > 0 ? pieces[tip].lower : pieces[tip].upper;
      std::vector<Piece*> parts{&pieces[tip]};
      for (auto i = tip + side; i >= 0 && i < std::ssize(pieces); i += side) {
        if (!pieces[i].is_logarithmic() || pieces[i].knot != knot || pieces[i].exponent != 0) break;
        parts.insert(parts.begin(), &pieces[i]);
      }
      const bool is_tip = parts.size() > 1 && pieces[tip].exponent == 0 &&
                          pieces[tip].upper - pieces[tip].lower <
                              1e-3 * (parts.front()->upper - parts.front()->lower);
      if (is_tip) settle_at_knot(parts, batch);
    }
  }
}

}  // namespace

Series Series::derivative() const {
  std::vector<Piece> result;
  for (const Piece& piece : pieces()) {
    if (piece.exponent != 0) {
      result.push_back(derivative_with_power(piece, batch()));
    } else if (piece.is_logarithmic()) {
      add_logarithmic_derivative(piece, batch(), result);
    } else {
      result.push_back(slope_with_power(piece, batch()));
    }
  }
  settle_at_knots(result, batch());
  // Nothing tells how fast a tail varies but the piece before it.
  if (result.size() > 1) {
    const auto is_limit = [](const Piece& piece) {
      return piece.is_infinite() && piece.exponent == 0;
    };
    if (is_limit(pieces().front())) result.front().error = result[1].error;
    if (is_limit(pieces().back())) result.back().error = result.end()[-2].error;
  }
  return Series(std::move(result), batch());
}

std::vector<double> Series::integrals() const {
  std::vector<double> totals(batch().count());
  for (const Piece& piece : pieces()) {
    const Piece own = integrand(piece, batch());
    const View<const double> c = signals_of(own.coefficients, batch());
    for (std::size_t s = 0; s < c.signals; ++s) {
      double sum = 0;
      for (std::size_t k = (c.length + 1) / 2; k-- > 0;)
        sum += c(s, 2 * k) / (1 - 4 * double(k * k));
      totals[s] += 2 * sum * half_width(piece.domain());
    }
  }
  return totals;
}

Series Series::antiderivative() const {
  std::vector<Piece> result;
  std::vector<double> totals(batch().count());
  double error = 0;
  for (const Piece& piece : with_short_terminals(pieces())) {
    const Piece source = integrand(piece, batch());
    const View<const double> c = signals_of(source.coefficients, batch());
    Piece& own = result.emplace_back(piece);
    own.exponent = 0;
    if (piece.is_terminal()) {
      own = {piece.lower, piece.upper, 0, 0, totals};
      for (std::size_t s = 0; s < c.signals; ++s) totals[s] += 2 * c(s, 0);
      if (piece.upper == INFINITY) own.coefficients = totals;
      own.error = error += error_beyond(*this, piece);
      if (std::nextafter(piece.lower, INFINITY) == piece.upper) {
        own.coefficients = line_through(own.coefficients, totals, batch());
      } else {
        own.error += 4 * weighted_sum(source.coefficients, batch(), 0);
      }
      continue;
    }
    own.coefficients.assign((c.length + 1) * batch().count(), 0.0);
    const View<double> b = signals_of(own.coefficients, batch());
    const double scale = half_width(piece.domain());
    for (std::size_t s = 0; s < c.signals; ++s) {
      double odd = 0, even = 0;
      for (std::size_t k = c.length; k > 0; --k) {
        const double before = c(s, k - 1) * (k == 1 ? 2 : 1),
                     after = k + 1 < c.length ? c(s, k + 1) : 0;
        (k % 2 ? odd : even) += b(s, k) = (before - after) * (scale / double(2 * k));
      }
      b(s, 0) = totals[s] + (odd - even);
      totals[s] += 2 * odd;
    }
    error += piece.error * integral_of_factor(piece) + source.error * 2 * scale;
    own.error = error += rounding_of(own, batch());
  }
  return Series(std::move(result), batch());
}

Series Series::restrict(Interval part) const {
  const auto [lower, upper] = interval();
  if (!(lower <= part.lower && part.lower < part.upper && part.upper <= upper)) {
    reject(std::setprecision(17), "[", part.lower, ", ", part.upper,
           "] is no part of the interval [", lower, ", ", upper, "]");
  }
  std::vector<Piece> result;
  for (const Piece& piece : pieces()) {
    const double from = std::max(piece.lower, part.lower), to = std::min(piece.upper, part.upper);
    if (from < to) result.push_back(restricted(piece, batch(), from, to));
  }
  return Series(std::move(result), batch());
}

}  // namespace trigquad::chebyshev
