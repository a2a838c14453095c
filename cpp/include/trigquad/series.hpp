// A function as Chebyshev series on one or more pieces, with its error and its calculus.
// trigquad/approximate.hpp makes one from a lambda.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "trigquad/chebyshev.hpp"

namespace trigquad::detail {
class PieceTable;
}

namespace trigquad::chebyshev {

// A series on [lower, upper]. Its variable is x, unless `reach` is not 0. Then the piece is
// logarithmic: its variable is ±log((x − knot)/reach), with the sign that makes it rise with x.
// That suits a singularity at the knot, and a slow tail. Its values and its error are then
// multiplied by ((x − knot)/reach)^exponent, so that it may be unbounded.
struct Piece {
  double lower, upper;
  double knot = 0, reach = 0;
  std::vector<double> coefficients = {};  // of shape (batch.outer, terms, batch.inner)
  double error = 0;                       // the largest on the piece, with that of evaluation
  double exponent = 0;

  bool is_logarithmic() const { return reach != 0; }
  bool is_infinite() const;
  // It reaches infinity or its own knot, and so has a single term.
  bool is_terminal() const;
  double variable(double x) const;
  double place(double variable) const;
  double factor(double x) const;  // the power of the distance
  // Of the variable. That of a terminal piece is [−1, 1].
  Interval domain() const;
};

// It never changes, so any number of threads may use it. At a breakpoint it takes the value of the
// piece to the right. What gives one number needs a series of one real signal.
class Series {
 public:
  // Each piece begins where the one before ends. A complex function has batch.inner = 2.
  explicit Series(std::vector<Piece> pieces, Batch batch = {});

  const std::vector<Piece>& pieces() const;
  Batch batch() const;
  Interval interval() const;
  // The largest of the pieces' errors: an estimate, which does not hold at a jump itself. It is
  // infinite if the series is unbounded.
  double error() const;
  double error_at(double x) const;

  double operator()(double x) const;
  // At points in any order. `values` has the shape (batch.outer, x.size(), batch.inner).
  void evaluate(std::span<const double> x, std::span<double> values, bool extrapolate = false,
                int workers = 1) const;

  // On each piece: a jump leaves no trace. Its error assumes that the function less this series
  // varies no faster than a polynomial of twice the degree, and is infinite where it is unbounded.
  Series derivative() const;
  // From the lower end. This and the integrals need an infinite piece to be 0, or to fall faster
  // than 1/x.
  Series antiderivative() const;
  // Over the interval, for each signal.
  std::vector<double> integrals() const;
  double integral() const;
  double integral(double a, double b) const;
  // The same function on a part of the interval.
  Series restrict(Interval part) const;

  // Ascending: where a piece crosses 0 or comes within its error of it, and jumps across 0.
  std::vector<double> roots() const;
  // At a jump, both limits count.
  Extremes extremes(std::size_t signal = 0) const;

 private:
  std::shared_ptr<const detail::PieceTable> table_;
};

}  // namespace trigquad::chebyshev
