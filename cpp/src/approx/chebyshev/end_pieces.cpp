// An expansion over its leading power is a smooth function of the logarithm of the distance. Pieces
// follow it until it is constant, or the doubles end. One term then serves the rest of the way.

#include <algorithm>
#include <cmath>
#include <limits>

#include "approx/chebyshev/expanded_ends.hpp"
#include "approx/ends/expansion/error.hpp"
#include "kernels/chebyshev/piece_values.hpp"

namespace trigquad::detail::series {
namespace {

constexpr std::size_t degree = 128;
// The expansion is watched at distances this ratio apart. A piece is cut if its error grows by as
// much, and it spans more than that.
constexpr double watch_ratio = 16;
// No logarithmic piece reaches farther from 1, or from the edge, than this ratio.
constexpr double farthest_ratio = 0x1p1000;

// Divides by (distance/edge)^exponent.
Expansion over_power(Expansion expansion, double edge, double exponent) {
  for (Term& term : expansion.terms) {
    term.exponent -= exponent;
    for (Complex& coefficient : term.coefficients)
      coefficient *= std::pow(edge / expansion.unit, exponent);
  }
  return expansion;
}

struct Residual {
  double distance, size;  // which is relative
};

class Tabulator {
 public:
  Tabulator(const End& end, const Known& scouts, Batch batch, double exponent)
      : end_(end), batch_(batch), exponent_(exponent), fits_(end.expansions) {
    for (std::optional<FittedExpansion>& fitted : fits_) {
      if (!fitted) continue;
      fitted->expansion = over_power(fitted->expansion, end.edge, exponent);
      for (Alternative& other : fitted->alternatives)
        other.expansion = over_power(other.expansion, end.edge, exponent);
    }
    measure_residuals(scouts);
  }

  std::vector<Piece> run() {
    const std::vector<double> watched = watched_distances();
    const double last = end_.outward ? farthest_ratio * std::min(end_.edge, 1.0)
                                     : std::max(end_.edge, 1.0) / farthest_ratio;
    const auto is_constant_from = [&](double distance) {
      return gap(distance, watched.back()) <= eps * size_at(end_.edge);
    };
    auto start = std::find_if_not(watched.rbegin(), watched.rend(), is_constant_from).base();
    const bool has_settled = start + 1 < watched.end();
    while (start != watched.begin() && (*start > last) == end_.outward) --start;
    if (start != watched.begin()) add_pieces(end_.edge, *start);
    add_terminal({start, watched.end()},
                 has_settled ? exponent_ : exponent_ + slope_beyond(*start));
    std::ranges::sort(pieces_, {}, &Piece::lower);
    return std::move(pieces_);
  }

 private:
  // These three are over the power.
  Complex value(std::size_t c, double distance) const {
    return fits_[c] ? fits_[c]->expansion(distance) : 0;
  }

  double size_at(double distance) const {
    double most = 0;
    for (const auto& fitted : fits_)
      most = std::max(most, fitted ? fitted->expansion.envelope(distance) : 0);
    return most;
  }

  double error_of_fit(double distance) const {
    double most = 0;
    for (const auto& fitted : fits_)
      most = std::max(most, fitted ? error_at(*fitted, distance) : 0);
    const double of_exponent =
        rounding * std::abs(exponent_ * (std::log(distance) - std::log(end_.edge)));
    return most + (residual_at(distance) + offset_ / distance + of_exponent) * size_at(distance);
  }

  // Between the values at two distances, of which the second is multiplied by `factor`.
  double gap(double distance, double other, double factor = 1) const {
    double most = 0;
    for (std::size_t c = 0; c < fits_.size(); ++c)
      most = std::max(most, std::abs(value(c, distance) - factor * value(c, other)));
    return most;
  }

  // Where h is about as accurate as it ever is, and at the last doubles before a singularity, which
  // may lie a little off its breakpoint.
  void measure_residuals(const Known& scouts) {
    const bool is_singular = end_.cause == Cause::singular_end;
    const auto [first, last] = scouts.between(
        std::nextafter(end_.place(end_.edge), (end_.outward ? -end_.sign : end_.sign) * infinity),
        end_.place(end_.outward ? infinity : 0));
    const bool ascends = (end_.sign > 0) == end_.outward;
    Residual worst{end_.edge, 0};
    for (std::size_t k = first; k < last; ++k) {
      const std::size_t j = ascends ? k : first + last - 1 - k;
      const double distance = end_.distance(scouts.x[j]);
      double most = 0;
      bool is_past_data = true;
      for (std::size_t c = 0; c < fits_.size() && scouts.is_finite(j); ++c) {
        if (!fits_[c]) continue;
        const auto& [expansion, alternatives, limit, noise, extrapolates] = *end_.expansions[c];
        // The envelope of a logarithm has a zero.
        const double beside =
            std::min(expansion.envelope(2 * distance), expansion.envelope(distance / 2));
        const double residual = check_point_safety *
                                std::abs(scouts.value(c, j) - expansion(distance)) /
                                std::max(expansion.envelope(distance), beside);
        is_past_data &= (distance > limit) == end_.outward;
        if (is_singular && distance <= watch_ratio * ulp(end_.breakpoint)) {
          offset_ = std::fmax(offset_, 2 * residual * distance);
        } else if (is_singular ||
                   (!is_past_data && noise.at(distance) <= 2 * noise.at(end_.edge))) {
          most = std::fmax(most, residual);
        }
      }
      // No integrable term grows so fast, so there the formula underflows.
      if (is_past_data && end_.breakpoint == 0 &&
          most > check_ratio * (worst.size + noise_margin * rounding))
        return;
      residuals_.push_back(worst = {distance, std::max(worst.size, most)});
    }
  }

  // The largest up to the first scout that is well past this distance.
  double residual_at(double distance) const {
    const auto past = std::ranges::partition_point(residuals_, [&](Residual own) {
      return end_.outward ? own.distance < distance * watch_ratio
                          : own.distance > distance / watch_ratio;
    });
    return residuals_.empty() ? 0 : past == residuals_.end() ? residuals_.back().size : past->size;
  }

  // From the edge to the last double, each the distance of a double.
  std::vector<double> watched_distances() const {
    const double last =
        end_.outward
            ? std::min(std::numeric_limits<double>::max() / watch_ratio * end_.edge,
                       std::numeric_limits<double>::max()) /
                  2
            : std::max(end_.distance(std::nextafter(end_.breakpoint, end_.sign * infinity)),
                       std::numeric_limits<double>::denorm_min() * watch_ratio * end_.edge);
    std::vector<double> distances{end_.edge};
    while (distances.back() != last) {
      const double next = end_.distance(
          end_.place(distances.back() * (end_.outward ? watch_ratio : 1 / watch_ratio)));
      // A damped term's power may overflow long after it has died.
      const auto overflows = [&](const auto& fitted) {
        return fitted && std::isnan(fitted->expansion.envelope(next));
      };
      if (next < last && end_.outward && std::ranges::any_of(fits_, overflows)) break;
      distances.push_back(end_.outward ? std::min(next, last) : std::max(next, last));
    }
    return distances;
  }

  Piece shape_between(double from, double to, double exponent) const {
    const auto [lower, upper] = std::minmax({end_.place(from), end_.place(to)});
    return {lower, upper, end_.breakpoint, end_.sign * end_.edge, {}, 0, exponent};
  }

  // Of shape (components, distances, parts).
  std::vector<double> values_at(std::span<const double> distances) const {
    std::vector<double> numbers;
    for (std::size_t c = 0; c < fits_.size(); ++c) {
      for (const double distance : distances) {
        const Complex own = value(c, distance);
        numbers.push_back(own.real());
        if (batch_.inner == 2) numbers.push_back(own.imag());
      }
    }
    return numbers;
  }

  void add_pieces(double from, double to) {
    Piece piece = shape_between(from, to, exponent_);
    std::vector<double> distances = nodes_of(piece, degree);
    for (double& each : distances) each = end_.edge * std::exp(end_.sign * each);
    for (std::size_t j = 0; j <= degree; j += 4)
      piece.error = std::max(piece.error, error_of_fit(distances[j]));
    const double at_start = error_of_fit(from) + rounding * size_at(end_.edge);
    set_values(piece, batch_, values_at(distances), eps * size_at(end_.edge));
    const double span = std::abs(std::log(to) - std::log(from));
    const bool is_resolved = 4 * piece.coefficients.size() <= 3 * degree * batch_.count();
    // The corrections fade within 40 powers of e, and the rest is slow.
    const double part = std::min(span / 2, 40 + std::abs(std::log(from / end_.edge)));
    const double middle = end_.distance(end_.place(from * std::exp(end_.outward ? part : -part)));
    const bool is_uneven = piece.error > watch_ratio * at_start && span > std::log(watch_ratio);
    if ((is_uneven || !is_resolved) && middle != from && middle != to && span > 1.0 / degree) {
      add_pieces(from, middle);
      return add_pieces(middle, to);
    }
    if (!is_resolved) piece.error += weighted_sum(piece.coefficients, batch_, 0);
    pieces_.push_back(std::move(piece));
  }

  // ∫ of a component with its power, from the distance to the end, over distance·power there.
  Complex relative_integral(std::size_t c, double distance) const {
    if (!end_.expansions[c]) return 0;
    const Expansion& expansion = end_.expansions[c]->expansion;
    Complex sum = 0;
    for (const Term& term : expansion.terms) sum += expansion.integral(term, distance);
    return (expansion.is_real ? sum.real() : sum) /
           (distance * std::pow(distance / end_.edge, exponent_));
  }

  // What the last piece adds to the exponent. No double lies in a tip beside a breakpoint other
  // than 0, but much of the integral may, so there it is chosen to give that.
  double slope_beyond(double distance) const {
    if (has_no_doubles(distance)) {
      double integral = 0, size = 0;
      for (std::size_t c = 0; c < fits_.size(); ++c)
        integral += std::abs(relative_integral(c, distance)), size += std::abs(value(c, distance));
      return size / integral - 1 - exponent_;
    }
    const double slope =
        std::log(size_at(distance * watch_ratio) / size_at(distance)) / std::log(watch_ratio);
    return std::isfinite(slope) ? slope : 0;
  }

  bool has_no_doubles(double distance) const {
    return !end_.outward && distance <= ulp(end_.breakpoint);
  }

  void add_terminal(std::span<const double> distances, double exponent) {
    const double start = distances.front(), slope = exponent - exponent_;
    Piece piece = shape_between(start, end_.outward ? infinity : 0, exponent);
    piece.coefficients = values_at({&start, 1});
    for (const double distance : distances) {
      const double factor = std::pow(distance / start, slope);
      piece.error = std::max(piece.error,
                             (2 * gap(distance, start, factor) + error_of_fit(distance)) / factor);
    }
    for (std::size_t c = 0; c < fits_.size() && has_no_doubles(start); ++c) {
      const Complex mean = relative_integral(c, start) * (1 + exponent);
      piece.error = std::max(
          piece.error, std::abs(mean - value(c, start)) + 2 * error_of_fit(start) / (1 + exponent));
    }
    const double unit = std::pow(start / end_.edge, -slope);
    for (double& coefficient : piece.coefficients) coefficient *= unit;
    piece.error = piece.error * unit + rounding_of(piece, batch_);
    if (exponent == 0) piece.knot = piece.reach = 0;
    pieces_.push_back(std::move(piece));
  }

  const End& end_;
  Batch batch_;
  double exponent_;
  std::vector<Residual> residuals_;  // towards the end, each the largest so far
  double offset_ = 0;                // a relative error times the distance
  std::vector<std::optional<FittedExpansion>> fits_;
  std::vector<Piece> pieces_;
};

}  // namespace

std::vector<Piece> pieces_of(const End& end, const Known& scouts, Batch batch, bool is_pointwise) {
  const double exponent = leading_exponent(end);
  // A bounded head needs no power, unless its error is to be relative.
  const bool has_power = end.outward || exponent < 0 || is_pointwise;
  return Tabulator(end, scouts, batch, has_power ? exponent : 0).run();
}

}  // namespace trigquad::detail::series
