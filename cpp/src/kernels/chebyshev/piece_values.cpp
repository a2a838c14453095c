#include "kernels/chebyshev/piece_values.hpp"

#include <algorithm>
#include <cmath>

#include "base/double_double.hpp"
#include "base/memory.hpp"
#include "kernels/chebyshev/piece_table.hpp"
#include "kernels/chebyshev/resolution.hpp"
#include "kernels/dct/sizes.hpp"

namespace trigquad::detail {

using chebyshev::Interval;
using chebyshev::Piece;

namespace {

// No narrower range of a variable can be mapped onto [−1, 1].
constexpr double narrowest_domain = 0x1p-1010;

double modulus_factor(Batch batch) { return std::sqrt(double(batch.inner)); }

}  // namespace

std::vector<double> nodes_of(const Piece& piece, std::size_t P) {
  std::vector<double> nodes(P + 1);
  chebyshev::points(nodes, piece.domain());
  return nodes;
}

std::vector<double> values_at(const Piece& piece, Batch batch, std::span<const double> variables,
                              int workers) {
  std::vector<double> values(variables.size() * batch.count());
  chebyshev::evaluate(piece.coefficients, variables, values,
                      {piece.domain(), true, chebyshev::Method::automatic, batch, workers});
  return values;
}

std::vector<double> truncated(const std::vector<double>& coefficients, Batch batch,
                              std::size_t terms) {
  std::vector<double> kept;
  kept.reserve(terms * batch.count());
  for (std::size_t row = 0; row < batch.outer; ++row) {
    const double* first = &coefficients[row * (coefficients.size() / batch.outer)];
    kept.insert(kept.end(), first, first + terms * batch.inner);
  }
  return kept;
}

double weighted_sum(const std::vector<double>& coefficients, Batch batch, int power) {
  const View<const double> c = signals_of(coefficients, batch);
  double most = 0;
  for (std::size_t signal = 0; signal < c.signals; ++signal) {
    const double* row = c[signal];
    double sum = 0;
    for (std::size_t k = 0; k < c.length; ++k) {
      sum += std::abs(row[k * c.inner]) * (power ? double(k) : 1);
    }
    most = std::max(most, sum);
  }
  return most;
}

double rounding_of(const Piece& piece, Batch batch) {
  const double size = weighted_sum(piece.coefficients, batch, 0);
  const double steepness = weighted_sum(piece.coefficients, batch, 1);
  // A logarithm errs by a few roundings, and by one of its own size.
  const double of_logarithm = piece.is_logarithmic() ? 4 * unit_roundoff * steepness : 0;
  const double of_power =
      piece.exponent == 0 ? 0 : (3 + 2 * std::abs(piece.exponent)) * unit_roundoff * size;
  return modulus_factor(batch) * (evaluation_estimate(size, steepness) + of_logarithm + of_power);
}

void set_values(Piece& piece, Batch batch, const std::vector<double>& values, double negligible) {
  std::vector<double> coefficients(values.size());
  chebyshev::interpolate(values, coefficients, batch);
  const double plateau = unit_roundoff * weighted_sum(coefficients, batch, 0);
  const Chop cut = chop(coefficients, batch, plateau, negligible, 1);
  piece.coefficients = truncated(coefficients, batch, cut.terms);
  piece.error += 1.5 * modulus_factor(batch) * cut.dropped + rounding_of(piece, batch);
}

// d_k = 2·Σ j·c_j over j = k + 1, k + 3, ..., with d_0 halved.
Piece slope_with_power(const Piece& piece, Batch batch) {
  const View<const double> c = signals_of(piece.coefficients, batch);
  Piece result = piece;
  const std::size_t terms = piece.exponent != 0 ? c.length : std::max<std::size_t>(c.length - 1, 1);
  result.coefficients.assign(terms * batch.count(), 0.0);
  const View<double> d = signals_of(result.coefficients, batch);
  const auto [first, last] = piece.domain();
  const double scale = 2 / (last - first),
               rate = piece.reach > 0 ? piece.exponent : -piece.exponent;
  for (std::size_t s = 0; s < c.signals; ++s) {
    double sums[2] = {};
    for (std::size_t k = c.length - 1; k > 0; --k) {
      sums[k % 2] += 2 * double(k) * c(s, k);
      d(s, k - 1) = sums[k % 2] * (k > 1 ? scale : scale / 2);
    }
    for (std::size_t k = 0; k < c.length && rate != 0; ++k) d(s, k) += rate * c(s, k);
  }
  // Markov's inequality, for an error that has terms above the degree as well.
  result.error =
      piece.error * (4 * double((c.length + 1) * (c.length + 1)) * scale + std::abs(rate));
  result.error += rounding_of(result, batch);
  return result;
}

Piece restricted(const Piece& piece, Batch batch, double lower, double upper) {
  Piece part = piece;
  part.lower = lower;
  part.upper = upper;
  const std::size_t terms = piece.coefficients.size() / batch.count();
  if (lower == piece.lower && upper == piece.upper) return part;
  if (terms == 1 && piece.exponent != 0) return part;
  if (terms == 1) return Piece{lower, upper, 0, 0, piece.coefficients, piece.error};
  const auto [first, last] = part.domain();
  if (!(last - first > narrowest_domain)) {
    Piece constant{lower,
                   upper,
                   0,
                   0,
                   values_at(piece, batch, {&first, 1}),
                   piece.error * piece.factor(lower)};
    for (double& value : constant.coefficients) value *= piece.factor(lower);
    return constant;
  }
  require_memory(64.0 * double(piece.coefficients.size()), "a part of a series this long");
  // On a domain shifted to 0, so that the nodes' rounding is small beside the piece's own width.
  const Interval whole = piece.domain();
  const double shift = std::clamp(0.0, whole.lower, whole.upper);
  const Piece moved{whole.lower - shift, whole.upper - shift, 0, 0, piece.coefficients};
  const std::vector<double> nodes = nodes_of({first - shift, last - shift}, next_smooth(terms));
  const double rounding = rounding_of(piece, batch);
  part.error += 2 * rounding;  // of the values and the nodes, as interpolation amplifies it
  set_values(part, batch, values_at(moved, batch, nodes), rounding / 16);
  return part;
}

}  // namespace trigquad::detail
