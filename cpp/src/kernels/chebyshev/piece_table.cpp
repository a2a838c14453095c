// Points in any order are sorted into their pieces, a chunk at a time, so that the SIMD recurrences
// run on whole vectors with one set of coefficients, and the sorting stays in the cache.

#include "kernels/chebyshev/piece_table.hpp"

#include <bit>
#include <cmath>
#include <numeric>

#include "base/checks.hpp"
#include "base/simd/dispatch.hpp"
#include "base/view.hpp"
#include "kernels/chebyshev/methods.hpp"

namespace trigquad::detail {
namespace {

// Set by the stand-in for K in benchmarks/test_chebyshev.py.
constexpr std::size_t least_chunk = 4096, points_per_piece = 64;
// A longer series may be faster by another method than the recurrence.
constexpr std::size_t most_recurrence_terms = 400;
// Searches that run side by side, to hide the latency of their steps.
constexpr std::size_t searches = 8;

void check_pieces(const std::vector<chebyshev::Piece>& pieces, Batch batch) {
  if (pieces.empty() || batch.count() == 0) reject("a series needs a piece and a signal");
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const chebyshev::Piece& piece = pieces[i];
    if (!(piece.lower < piece.upper) || (i > 0 && piece.lower != pieces[i - 1].upper)) {
      reject("piece ", i, " must have lower < upper, and begin where the one before ends");
    }
    const std::size_t terms = signal_length("coefficients", piece.coefficients.size(), batch);
    if (terms == 0 || (piece.is_terminal() && terms > 1)) {
      reject("piece ", i, " needs a coefficient, and no more than one if it is terminal");
    }
    if (!std::isfinite(piece.exponent) || (piece.exponent != 0 && !piece.is_logarithmic()))
      reject("piece ", i, " must be logarithmic to have an exponent, and that must be finite");
    if (first_non_finite(piece.coefficients) < piece.coefficients.size()) {
      reject("the coefficients are so large that the series overflows; scale it down");
    }
  }
}

}  // namespace

PieceTable::PieceTable(std::vector<chebyshev::Piece> pieces, Batch batch)
    : pieces_(std::move(pieces)), batch_(batch), starts_(std::bit_ceil(pieces_.size()), NAN) {
  check_pieces(pieces_, batch);
  entries_.reserve(pieces_.size());
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const std::vector<double>& c = pieces_[i].coefficients;
    const std::size_t terms = c.size() / batch.count();
    starts_[i] = pieces_[i].lower;
    entries_.push_back({IntervalMap(pieces_[i].domain()), terms, rows_.size(), true});
    const auto signals = View<const double>::of(c.data(), terms, batch);
    for (std::size_t signal = 0; signal < batch.count(); ++signal) {
      for (std::size_t k = 0; k < terms; ++k) rows_.push_back(signals(signal, k));
      entries_[i].is_plain &= suits_plain_recurrence(row(i, signal));
    }
  }
}

std::size_t PieceTable::piece_of(double x) const {
  std::size_t piece = 0;
  for (std::size_t step = starts_.size() / 2; step > 0; step /= 2) {
    piece += x >= starts_[piece + step] ? step : 0;
  }
  return piece;
}

void PieceTable::locate(std::span<const double> x, unsigned* pieces) const {
  std::size_t j = 0;
  for (; j + searches <= x.size(); j += searches) {
    std::size_t found[searches] = {};
    for (std::size_t step = starts_.size() / 2; step > 0; step /= 2) {
      const double* ahead = starts_.data() + step;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < searches; ++i) {
        found[i] += step & -std::size_t(x[j + i] >= ahead[found[i]]);
      }
    }
    for (std::size_t i = 0; i < searches; ++i) pieces[j + i] = unsigned(found[i]);
  }
  for (; j < x.size(); ++j) pieces[j] = unsigned(piece_of(x[j]));
}

double PieceTable::at(double x) const {
  const std::size_t piece = piece_of(x);
  return scaled(series_at(piece, x), pieces_[piece].factor(x));
}

double PieceTable::series_at(std::size_t piece, double x) const {
  const Entry& entry = entries_[piece];
  const double* c = &rows_[entry.first];
  if (entry.terms == 1) return c[0];
  const double variable = pieces_[piece].variable(x);
  if (entry.terms > most_recurrence_terms) {
    double value;
    evaluate_piece(piece, 0, {&variable, 1}, &value);
    return value;
  }
  const auto& loops = simd::loops<ChebyshevLoops>();
  return (entry.is_plain ? loops.clenshaw_at : loops.reinsch_at)(c, entry.terms, entry.map,
                                                                 variable);
}

void PieceTable::evaluate_piece(std::size_t piece, std::size_t signal,
                                std::span<const double> variables, double* values) const {
  const Entry& entry = entries_[piece];
  const std::span<const double> c = row(piece, signal);
  if (entry.terms == 1) return void(std::fill_n(values, variables.size(), c[0]));
  if (entry.terms > most_recurrence_terms) {
    return chebyshev::evaluate(c, variables, {values, variables.size()},
                               {{entry.map.lower, entry.map.upper}, true});
  }
  const auto& loops = simd::loops<ChebyshevLoops>();
  const auto recurrence = entry.is_plain ? loops.clenshaw : loops.reinsch;
  recurrence(c.data(), c.size(), entry.map, variables.data(), variables.size(), values);
}

// `values` is where the first signal's value at x[0] goes.
void PieceTable::evaluate_chunk(std::span<const double> x, double* values,
                                std::size_t row_length) const {
  const std::size_t count = x.size();
  Buffer<unsigned> slots(count);
  Buffer<double> sorted(count), results(count);
  std::vector<double> factors;
  locate(x, slots.data());
  // A counting sort. Afterwards, ends[i] is where the points of piece i end.
  std::vector<unsigned> ends(pieces_.size() + 1);
  for (const unsigned piece : slots.span()) ++ends[piece + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for (std::size_t j = 0; j < count; ++j) {
    const unsigned slot = ends[slots[j]]++;
    slots[j] = slot;
    sorted[slot] = x[j];
  }
  const auto rows = View<double>::of(values, row_length, batch_);
  for (std::size_t signal = 0; signal < batch_.count(); ++signal) {
    for (std::size_t piece = 0, begin = 0; piece < pieces_.size(); begin = ends[piece++]) {
      const std::span<double> own = sorted.span().subspan(begin, ends[piece] - begin);
      if (own.empty()) continue;
      const bool has_power = pieces_[piece].exponent != 0;
      if (signal == 0 && has_power) {
        factors.resize(count);
        for (std::size_t j = 0; j < own.size(); ++j)
          factors[begin + j] = pieces_[piece].factor(own[j]);
      }
      if (signal == 0 && pieces_[piece].is_logarithmic()) {
        for (double& point : own) point = pieces_[piece].variable(point);
      }
      evaluate_piece(piece, signal, own, &results[begin]);
      for (std::size_t j = begin; j < ends[piece] && has_power; ++j)
        results[j] = scaled(results[j], factors[j]);
    }
    double* row = rows[signal];
    for (std::size_t j = 0; j < count; ++j) row[j * batch_.inner] = results[slots[j]];
  }
}

void PieceTable::evaluate(std::span<const double> x, std::span<double> values, int workers) const {
  const chebyshev::Piece& first = pieces_.front();
  if (pieces_.size() == 1 && !first.is_logarithmic() && !first.is_infinite()) {
    return chebyshev::evaluate(
        first.coefficients, x, values,
        {first.domain(), true, chebyshev::Method::automatic, batch_, workers});
  }
  const std::size_t chunk = std::max(least_chunk, points_per_piece * pieces_.size());
  parallel_for(workers, x.size(), chunk, [&](std::size_t begin, std::size_t end) {
    evaluate_chunk(x.subspan(begin, end - begin), &values[begin * batch_.inner], x.size());
  });
}

}  // namespace trigquad::detail
