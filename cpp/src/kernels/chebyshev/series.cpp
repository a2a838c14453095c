// A piecewise series: its pieces' variables, its values, its roots and its extremes.

#include "trigquad/series.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "base/checks.hpp"
#include "kernels/chebyshev/piece_table.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::chebyshev {

using namespace detail;

namespace {

void check_one_signal(const char* what, Batch batch) {
  if (batch.count() != 1) reject(what, " needs one real signal, but there are ", batch.count());
}

void check_point(double x, Interval interval, bool extrapolate) {
  if (extrapolate ? std::isfinite(x) : interval.lower <= x && x <= interval.upper) return;
  reject(std::setprecision(17), "x = ", x, " is outside the interval [", interval.lower, ", ",
         interval.upper, "]");
}

// At the upper end if `side` is 1, and at the lower if it is −1.
double end_value(std::span<const double> coefficients, double side) {
  double sum = 0;
  for (std::size_t k = coefficients.size(); k-- > 0;) sum = sum * side + coefficients[k];
  return sum;
}

// The value of a piece at one of its ends, with its power.
double limit_at(const Piece& piece, std::span<const double> coefficients, double side) {
  return scaled(end_value(coefficients, side), piece.factor(side > 0 ? piece.upper : piece.lower));
}

// Of a piece with a power, they lie at its ends, or where the series of its derivative is 0.
Extremes extremes_with_power(const Piece& piece, std::span<const double> coefficients) {
  std::vector<Extremum> candidates{{piece.lower, limit_at(piece, coefficients, -1)},
                                   {piece.upper, limit_at(piece, coefficients, 1)}};
  Piece own = piece;
  own.coefficients.assign(coefficients.begin(), coefficients.end());
  for (const double v : chebyshev::roots(slope_with_power(own, {}).coefficients, piece.domain())) {
    const double x = piece.place(v);
    candidates.push_back({x, values_at(own, {}, {&v, 1})[0] * piece.factor(x)});
  }
  const auto [least, greatest] = std::ranges::minmax(candidates, {}, &Extremum::value);
  return {least, greatest};
}

Extremes extremes_of(const Piece& piece, std::span<const double> coefficients) {
  if (piece.exponent != 0) return extremes_with_power(piece, coefficients);
  Extremes own = chebyshev::extremes(coefficients, piece.domain());
  const double far_end = std::isinf(piece.lower) ? piece.lower : piece.upper;
  for (Extremum* found : {&own.least, &own.greatest})
    found->x = piece.is_infinite() ? far_end : piece.place(found->x);
  return own;
}

}  // namespace

bool Piece::is_infinite() const { return std::isinf(lower) || std::isinf(upper); }

bool Piece::is_terminal() const {
  return is_infinite() || (is_logarithmic() && (lower == knot || upper == knot));
}

double Piece::factor(double x) const {
  return exponent == 0 ? 1 : std::pow(std::abs((x - knot) / reach), exponent);
}

double Piece::variable(double x) const {
  return is_logarithmic() ? std::copysign(1.0, reach) * std::log((x - knot) / reach) : x;
}

double Piece::place(double v) const {
  if (!is_logarithmic()) return v;
  if (v <= variable(lower)) return lower;
  if (v >= variable(upper)) return upper;
  return std::clamp(knot + reach * std::exp(reach > 0 ? v : -v), lower, upper);
}

Interval Piece::domain() const {
  return is_terminal() ? Interval{} : Interval{variable(lower), variable(upper)};
}

Series::Series(std::vector<Piece> pieces, Batch batch)
    : table_(std::make_shared<const PieceTable>(std::move(pieces), batch)) {}

const std::vector<Piece>& Series::pieces() const { return table_->pieces(); }
Batch Series::batch() const { return table_->batch(); }
Interval Series::interval() const { return {pieces().front().lower, pieces().back().upper}; }
double Series::error() const {
  double largest = 0;
  for (const Piece& piece : pieces()) {
    const double factor = std::max(piece.factor(piece.lower), piece.factor(piece.upper));
    largest = std::max(largest, scaled(piece.error, factor));
  }
  return largest;
}

double Series::error_at(double x) const {
  check_point(x, interval(), false);
  const Piece& piece = pieces()[table_->piece_of(x)];
  return scaled(piece.error, piece.factor(x));
}

double Series::operator()(double x) const {
  check_one_signal("a single value", batch());
  check_point(x, interval(), false);
  return table_->at(x);
}

void Series::evaluate(std::span<const double> x, std::span<double> values, bool extrapolate,
                      int workers) const {
  check_size("values", values.size(), x.size(), batch());
  check_workers(workers);
  const Interval whole = interval();
  for (const double point : x) {
    if (!(whole.lower <= point && point <= whole.upper)) check_point(point, whole, extrapolate);
  }
  table_->evaluate(x, values, workers);
}

double Series::integral() const {
  check_one_signal("integral", batch());
  return integrals().front();
}

double Series::integral(double a, double b) const {
  check_one_signal("integral", batch());
  check_point(a, interval(), false);
  if (a == b) return 0;
  return a < b ? restrict({a, b}).integral() : -restrict({b, a}).integral();
}

std::vector<double> Series::roots() const {
  check_one_signal("roots", batch());
  std::vector<double> found;
  constexpr double tip_width = 1e-12;  // of the widest piece
  double extent = 0;
  for (const Piece& piece : pieces()) {
    const bool is_tail =
        piece.is_logarithmic() && std::abs(piece.reach) < (piece.upper - piece.lower) / 2;
    if (!piece.is_infinite() && !is_tail) extent = std::max(extent, piece.upper - piece.lower);
  }
  double before = 0, error_before = 0;  // at the end of the last piece
  for (const Piece& piece : pieces()) {
    const double first = end_value(piece.coefficients, -1);
    const bool is_first = &piece == &pieces().front();
    const bool was_zero = !is_first && std::abs(before) <= error_before;
    const bool is_singular = std::isinf(piece.factor(piece.lower));
    if (!is_first && !was_zero && !is_singular && std::abs(first) > piece.error &&
        (first > 0) != (before > 0)) {
      found.push_back(piece.lower);
    }
    // The tip of a cusp may be a constant, which has no roots of its own.
    const bool is_tip =
        piece.upper - piece.lower <= tip_width * extent && std::abs(first) <= piece.error;
    if (is_tip && !(was_zero && !found.empty())) found.push_back(piece.lower);
    const Interval domain = piece.domain();
    for (const double v : chebyshev::roots(piece.coefficients, domain, piece.error)) {
      // A stretch of zeros that goes on from the last piece is one root.
      const bool goes_on = was_zero && v == domain.lower && !found.empty();
      if (!goes_on && (found.empty() || piece.place(v) > found.back()))
        found.push_back(piece.place(v));
    }
    before = end_value(piece.coefficients, 1);
    error_before = piece.error;
  }
  return found;
}

Extremes Series::extremes(std::size_t signal) const {
  if (signal >= batch().count()) reject("signal must be below ", batch().count(), ", not ", signal);
  Extremes best{{0, INFINITY}, {0, -INFINITY}};
  // The ends of the pieces give levels that most pieces cannot beat.
  double least = INFINITY, greatest = -INFINITY;
  for (std::size_t i = 0; i < pieces().size(); ++i) {
    for (const double side : {-1, 1}) {
      const double value = limit_at(pieces()[i], table_->row(i, signal), side);
      least = std::min(least, value);
      greatest = std::max(greatest, value);
    }
  }
  for (std::size_t i = 0; i < pieces().size(); ++i) {
    const Piece& piece = pieces()[i];
    const std::span<const double> c = table_->row(i, signal);
    double swing = 0;
    for (const double term : c.subspan(1)) swing += std::abs(term);
    swing += 0x1p-50 * double(c.size()) * (swing + std::abs(c[0]));  // for the sums' rounding
    if (piece.exponent == 0 && c[0] - swing > least && c[0] + swing < greatest) continue;
    Extremes own = extremes_of(piece, c);
    for (Extremum* found : {&own.least, &own.greatest}) {
      // Where the piece still gives the values, which matters at a jump.
      if (found->x == piece.upper && i + 1 < pieces().size() && std::isfinite(found->value) &&
          std::abs(limit_at(pieces()[i + 1], table_->row(i + 1, signal), -1) - found->value) >
              piece.error * piece.factor(found->x) + error_at(found->x)) {
        found->x = std::nextafter(piece.upper, piece.lower);
      }
    }
    if (own.least.value < best.least.value) best.least = own.least;
    if (own.greatest.value > best.greatest.value) best.greatest = own.greatest;
    least = std::min(least, own.least.value);
    greatest = std::max(greatest, own.greatest.value);
  }
  return best;
}

}  // namespace trigquad::chebyshev
