// Derivatives, integrals and parts of a piecewise series.
//
// On a logarithmic piece, dx is the distance from the knot times the step of the variable. The
// product or the quotient with that distance is formed on a grid.

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "base/checks.hpp"
#include "kernels/chebyshev/piece_values.hpp"
#include "kernels/dct/sizes.hpp"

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

// The values on a grid of the series times the distance from the knot to the power ±1.
std::vector<double> times_distance(const Piece& piece, Batch batch, int power) {
  // exp(r·t) needs about √(72·r) terms for a large r.
  const auto extra = std::size_t(16 + 9 * std::sqrt(half_width(piece.domain())));
  const std::vector<double> nodes = nodes_of(piece, next_smooth(terms_of(piece, batch) + extra));
  std::vector<double> values(nodes.size() * batch.count());
  evaluate_on_grid(piece.coefficients, values, batch);
  const View<double> rows = signals_of(values, batch);
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    const double distance =
        std::abs(piece.reach) * std::exp(piece.reach > 0 ? nodes[j] : -nodes[j]);
    for (std::size_t s = 0; s < rows.signals; ++s)
      rows(s, j) *= power > 0 ? distance : 1 / distance;
  }
  return values;
}

// ∫|h| over an infinite piece, in units of its error times its distance. A tail like x^−1.1 has ten
// times that much left. One that has taken L powers of e to get there may be as slow as 1/(x·log^p
// x), which has L/(p − 1) times that much; the error is twice what was seen, so this covers p ≥
// 9/8.
double tail_factor(std::span<const Piece> pieces, Batch batch, double edge) {
  const Piece& highest = *std::ranges::max_element(
      pieces, {}, [&](const Piece& piece) { return weighted_sum(piece.coefficients, batch, 0); });
  const double start = std::max(std::abs(highest.lower), std::abs(highest.upper));
  return std::fmax(10, 4 * std::log(std::abs(edge) / start));
}

// The series whose integral over the piece's variable is that of the piece over x.
Piece integrand(const Piece& piece, Batch batch) {
  if (piece.is_infinite() && weighted_sum(piece.coefficients, batch, 0) > 0) {
    reject("the integral diverges: the series does not tend to 0 at infinity");
  }
  Piece result = piece;
  result.error = 0;
  if (piece.is_logarithmic()) set_values(result, batch, times_distance(piece, batch, 1));
  return result;
}

// With respect to the variable: d_k = 2·Σ j·c_j over j = k + 1, k + 3, ..., with d_0 halved.
Piece differentiated(const Piece& piece, Batch batch) {
  const View<const double> c = signals_of(piece.coefficients, batch);
  Piece result = piece;
  result.coefficients.assign(std::max<std::size_t>(c.length - 1, 1) * batch.count(), 0.0);
  const View<double> d = signals_of(result.coefficients, batch);
  const double scale = 1 / half_width(piece.domain());
  for (std::size_t s = 0; s < c.signals; ++s) {
    double sums[2] = {};
    for (std::size_t k = c.length - 1; k > 0; --k) {
      sums[k % 2] += 2 * double(k) * c(s, k);
      d(s, k - 1) = sums[k % 2] * (k > 1 ? scale : scale / 2);
    }
  }
  // Markov's inequality, for an error that has terms above the degree as well.
  result.error = piece.error * 4 * double((c.length + 1) * (c.length + 1)) * scale;
  result.error += rounding_of(result, batch);
  return result;
}

void add_logarithmic_derivative(const Piece& piece, Batch batch, std::vector<Piece>& pieces) {
  const Piece slope = differentiated(piece, batch);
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
        if (!pieces[i].is_logarithmic() || pieces[i].knot != knot) break;
        parts.insert(parts.begin(), &pieces[i]);
      }
      const bool is_tip =
          parts.size() > 1 && pieces[tip].upper - pieces[tip].lower <
                                  1e-3 * (parts.front()->upper - parts.front()->lower);
      if (is_tip) settle_at_knot(parts, batch);
    }
  }
}

}  // namespace

Series Series::derivative() const {
  std::vector<Piece> result;
  for (const Piece& piece : pieces()) {
    if (piece.is_logarithmic()) {
      add_logarithmic_derivative(piece, batch(), result);
    } else {
      result.push_back(differentiated(piece, batch()));
    }
  }
  settle_at_knots(result, batch());
  // Nothing tells how fast a tail varies but the piece before it.
  if (result.size() > 1) {
    if (result.front().is_infinite()) result.front().error = result[1].error;
    if (result.back().is_infinite()) result.back().error = result.end()[-2].error;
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
  for (const Piece& piece : pieces()) {
    const Piece source = integrand(piece, batch());
    const View<const double> c = signals_of(source.coefficients, batch());
    Piece& own = result.emplace_back(piece);
    if (piece.is_infinite()) {
      const double edge = std::isinf(piece.lower) ? piece.upper : piece.lower;
      own.coefficients = totals;
      own.error = error +=
          piece.error > 0 ? tail_factor(pieces(), batch(), edge) * piece.error * std::abs(edge) : 0;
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
    error += piece.error * (piece.upper - piece.lower) + source.error * 2 * scale;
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
